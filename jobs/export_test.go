package jobs

// WorkWith is Work with a chosen solver, so that tests can inject faults.
var WorkWith = work
