// Package bench holds the benchmarks that run the whole service: the real
// binary, on the embedded Postgres with its data on disk. docs/performance.md
// has the commands and the current figures.
package bench
