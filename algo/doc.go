// Package algo finds large stable matchings when rankings have ties.
//
// A round has applicants, and programs with a capacity in seats. A pair is an applicant and a program that rank each
// other. A lower rank is better, and an equal rank is a tie. A matching is stable when there is no blocking pair: an
// applicant and a program that would both be strictly better off together. With ties, stable matchings differ in size,
// and finding the largest is NP-hard.
//
// [Options] adds further rules:
//
//   - [Options.Held] promises seats to some applicants, who are called holders.
//   - [Reserves] set seats aside for categories of applicants.
//   - [Caps] limit how many applicants several programs may take together.
//   - [Options.Minimums] close the programs that would have too few applicants.
//   - A [Policy] computes the programs' ranks from priority groups, and matches the programs in turns.
//
// [Solve] runs a sequence of steps, each of which is a package below internal. [TwoStage] is the algorithm of
// Koenemann, Pashkovich and Tofigzade, which these comments call "the paper"; see internal/twostage. Package check
// verifies a result independently of all the steps.
//
// The package does no I/O and reads no clock. Every arbitrary choice follows from the order of the [Round] and from
// [Options.Seed], in integer arithmetic, so a result is the same on any machine and any number of cores.
package algo
