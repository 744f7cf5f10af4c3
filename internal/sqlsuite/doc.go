// Package sqlsuite is the tests of the public SQL interface. They drive it as an office would, on a real Postgres.
package sqlsuite
