// Package algo finds large stable matchings when rankings have ties.
//
// A round has applicants, and programs with a capacity in seats. A pair is an
// applicant and a program that rank each other; a lower rank is better and an
// equal one is a tie. A matching is stable when no pair would both be strictly
// better off together. With ties, stable matchings differ in size, and finding
// the largest is NP-hard.
//
// [TwoStage] is the algorithm of Koenemann, Pashkovich and Tofigzade,
// "Approximating Stable Matchings with Ties of Bounded Size". It departs from
// the paper in three ways, which docs/algorithm.md justifies: the forward step
// counts the arriving proposal, it moves only the proposals of unpromoted
// applicants, and a program with c seats holds c·L proposals.
//
// The package does no I/O and reads no clock. Every arbitrary choice follows
// from the order of the [Round] and from [Options.Seed], in integer
// arithmetic, so a result is the same on any machine and any number of cores.
package algo
