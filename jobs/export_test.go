package jobs

// WorkWith is Work with another solver, through which tests inject faults.
var WorkWith = work
