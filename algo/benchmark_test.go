package algo_test

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/lottery"
	"example.com/matchday/algo/internal/twostage"
	"example.com/matchday/internal/testkit/testround"
)

var applicants = flag.Int("applicants", 100_000, "the size of generated rounds in benchmarks")

var shapes = []testround.Shape{testround.School, testround.Score, testround.Pairs}

// BenchmarkStages compares the time of stages 1 and 2 with that of the lottery's deferred acceptance. Each runs on one
// core, without the other steps of Solve.
func BenchmarkStages(b *testing.B) {
	for _, shape := range shapes {
		b.Run(string(shape), func(b *testing.B) {
			round := shape.Generate(*applicants, 1).Indexed()
			proposals := bruteforce.Solve(b, round, algo.Options{}).Proposals
			var drawing, stages time.Duration
			for b.Loop() {
				began := time.Now()
				_, _, err := lottery.Match(b.Context(), bruteforce.Inner(round), 0)
				require.NoError(b, err)
				between := time.Now()
				_, _, err = twostage.Match(b.Context(), bruteforce.Inner(round), proposals, 0)
				require.NoError(b, err)
				drawing, stages = drawing+between.Sub(began), stages+time.Since(between)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(drawing.Seconds()*1000/float64(b.N), "ms-lottery")
			b.ReportMetric(stages.Seconds()*1000/float64(b.N), "ms-stages")
			b.ReportMetric(float64(stages)/float64(drawing), "stages/lottery")
		})
	}
}

// BenchmarkPlaces reports the median of five lotteries for each method. It takes
// every round in the folder MATCHDAY_ROUNDS, or else generates the three shapes.
func BenchmarkPlaces(b *testing.B) {
	for _, name := range testround.References(b) {
		b.Run(name, func(b *testing.B) { reportPlaces(b, testround.Reference(b, name)) })
	}
	if len(testround.References(b)) > 0 {
		return
	}
	for _, shape := range shapes {
		b.Run(string(shape), func(b *testing.B) { reportPlaces(b, shape.Generate(*applicants, 1)) })
	}
}

func reportPlaces(b *testing.B, round testround.Round) {
	figures := map[string][]float64{}
	for seed := range uint64(5) {
		drawn, began := round.Shuffled(seed).Indexed(), time.Now()
		result := bruteforce.Solve(b, drawn, algo.Options{Method: algo.Largest, Seed: seed})
		figures["s-largest"] = append(figures["s-largest"], time.Since(began).Seconds())
		began = time.Now()
		best := bruteforce.Solve(b, drawn, algo.Options{Method: algo.BestChoices, Seed: seed})
		figures["s-best_choices"] = append(figures["s-best_choices"], time.Since(began).Seconds())
		lottery := bruteforce.Solve(b, drawn, algo.Options{Method: algo.Lottery})
		twoStage := bruteforce.Solve(b, drawn, algo.Options{})
		for name, figure := range map[string]int{
			"lottery":            lottery.Matching.Placed(),
			"two_stage":          twoStage.Matching.Placed(),
			"largest":            result.Matching.Placed(),
			"best_choices":       best.Matching.Placed(),
			"first-lottery":      firstChoices(drawn, lottery),
			"first-two_stage":    firstChoices(drawn, twoStage),
			"first-largest":      firstChoices(drawn, result),
			"first-best_choices": firstChoices(drawn, best),
			"sum-largest":        int(bruteforce.ChoiceSum(drawn, result.Matching)),
			"sum-best_choices":   int(best.ChoiceSum),
			"sum-bound":          int(best.LeastChoiceSum),
			"bound":              twoStage.UpperBound,
			"bound-largest":      result.UpperBound,
		} {
			figures[name] = append(figures[name], float64(figure))
		}
	}
	for name, values := range figures {
		slices.Sort(values)
		b.ReportMetric(values[len(values)/2], name)
	}
	b.ReportMetric(0, "ns/op")
}

// firstChoices counts the applicants who are placed at a first choice.
func firstChoices(round *algo.Round, result *algo.Result) (count int) {
	for applicant, pair := range result.Matching {
		if pair != algo.None && round.Pairs[pair].ApplicantRank == round.Pairs[round.First[applicant]].ApplicantRank {
			count++
		}
	}
	return count
}
