// Package algo finds large stable matchings when rankings have ties.
//
// A round has applicants, and programs with a capacity in seats. A pair is an
// applicant and a program that rank each other; a lower rank is better and an
// equal one is a tie. A matching is stable when no pair would both be strictly
// better off together. With ties, stable matchings differ in size, and finding
// the largest is NP-hard.
//
// [Options] can promise seats to some applicants, and set [Reserves] aside for others.
//
// [Solve] is the list of steps, and each step is a package below internal. The
// paper behind [TwoStage], by Koenemann, Pashkovich and Tofigzade, is in
// internal/twostage. Package check judges a result apart from all of them.
//
// The package does no I/O and reads no clock. Every arbitrary choice follows
// from the order of the [Round] and from [Options.Seed], in integer
// arithmetic, so a result is the same on any machine and any number of cores.
package algo
