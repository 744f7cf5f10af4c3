// Package sqlsuite tests the public SQL interface on a real Postgres, using it as an admissions office would.
//
// A topic with several files divides them in the same way. Its "cases" are small rounds with known answers. Its
// "checks" cover bad input and damaged results. Its "model" restates the documented rules in plain Go, and its
// "simulation" applies random events to both the database and the model. Its "races" interleave transactions.
package sqlsuite
