package sqlsuite_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// withRandomPolicy replaces the lists of most programs by random priority groups, and gives applicants random
// categories and values. The first group requires the category firstNeeds, or "near" if none is given.
func withRandomPolicy(round testround.Round, random *rand.Rand, firstNeeds ...string) testround.Round {
	policy := &round.Policy
	policy.Measures = []testround.Measure{{Name: "distance"}, {Name: "score", HigherIsBetter: true}}
	addGroups := func(program string) {
		needs := [][]string{append(firstNeeds, "near")[:1], {"near", "staff"}, {"staff"}, nil}
		for index, position := range slices.Sorted(slices.Values(random.Perm(9)[:4-random.IntN(5)/4])) {
			policy.Groups = append(policy.Groups, testround.Group{
				Program: program, Name: fmt.Sprint("G", index), Position: position - 2, Categories: needs[index],
				OrderBy: [][]string{nil, {"distance"}, {"score", "distance"}}[random.IntN(3)],
			})
		}
	}
	addGroups("")
	for _, program := range round.Programs {
		if kind := random.IntN(5); kind > 0 {
			round.Priorities = slices.DeleteFunc(slices.Clone(round.Priorities),
				func(e testround.Entry) bool { return e.Program == program.Name })
			if kind > 2 {
				addGroups(program.Name)
			}
		}
	}
	places := slices.Clone(round.Choices)
	for _, applicant := range round.Applicants {
		places = append(places, testround.Entry{Applicant: applicant})
	}
	for _, at := range places {
		for index, category := range []string{"near", "staff"} {
			if random.IntN(6) == 0 {
				round.Members = append(round.Members,
					testround.Member{Applicant: at.Applicant, Category: category, Program: at.Program})
			}
			if random.IntN(2) == 0 {
				policy.Values = append(policy.Values, testround.Value{
					Applicant: at.Applicant, Program: at.Program, Measure: policy.Measures[index].Name,
					Value: float64(random.IntN(4))/2 - 0.5,
				})
			}
		}
	}
	return round
}

// sortKey returns the key by which the chosen program orders the applicant, following docs/policy.md. Lower keys come
// first. It returns nil if the applicant is not eligible.
func sortKey(round testround.Round, choice testround.Entry, hasSibling bool) []float64 {
	if slices.ContainsFunc(round.Priorities, func(e testround.Entry) bool { return e.Program == choice.Program }) {
		for _, entry := range round.Priorities {
			if entry.Applicant == choice.Applicant && entry.Program == choice.Program {
				return []float64{float64(entry.Rank)}
			}
		}
		return nil
	}
	has := map[string]bool{"sibling_placed": hasSibling}
	for _, m := range round.Members {
		has[m.Category] = has[m.Category] || m.Applicant == choice.Applicant &&
			cmp.Or(m.Program, choice.Program) == choice.Program
	}
	owner := ""
	if slices.ContainsFunc(round.Policy.Groups, func(g testround.Group) bool { return g.Program == choice.Program }) {
		owner = choice.Program
	}
	for _, group := range round.Policy.Groups { // these are already in order of position
		if group.Program != owner || slices.ContainsFunc(group.Categories, func(c string) bool { return !has[c] }) {
			continue
		}
		key := []float64{float64(group.Position)}
		for _, measure := range group.OrderBy {
			key = append(key, sortValue(round.Policy, choice, measure))
		}
		return key
	}
	return nil
}

func sortValue(policy testround.Policy, choice testround.Entry, measure string) float64 {
	for _, program := range []string{choice.Program, ""} {
		for _, v := range policy.Values {
			if v.Applicant == choice.Applicant && v.Measure == measure && v.Program == program {
				return map[string]float64{"distance": v.Value, "score": -v.Value}[measure]
			}
		}
	}
	return math.Inf(1)
}

// asRanks returns an equivalent round that has explicit ranks in place of priority groups.
func asRanks(round testround.Round) testround.Round {
	ranked := round
	ranked.Priorities, ranked.Policy = nil, testround.Policy{}
	keys := make([][]float64, len(round.Choices))
	for index, choice := range round.Choices {
		keys[index] = sortKey(round, choice, false)
	}
	for index, choice := range round.Choices {
		if choice.Rank = 1; keys[index] != nil {
			for other, key := range keys {
				if key != nil && round.Choices[other].Program == choice.Program &&
					slices.Compare(key, keys[index]) < 0 {
					choice.Rank++
				}
			}
			ranked.Priorities = append(ranked.Priorities, choice)
		}
	}
	return ranked
}

func TestAPolicyPlacesEveryoneAsItsRanksWould(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for seed := range size.Of[uint64](4, 60) {
		random := rand.New(rand.NewPCG(seed, 1))
		round := []testround.Shape{testround.School, testround.Score}[seed%2].Generate(60, seed)
		for index := range round.Programs {
			round.Programs[index].Capacity = random.IntN(6)
			if program := round.Programs[index]; seed%4 > 1 && program.Capacity > 1 {
				round.Reserves = append(round.Reserves,
					testround.Reserve{Program: program.Name, Category: "near", Seats: 1, OnTop: index%2 == 0})
			}
		}
		round = withRandomPolicy(round, random)
		db.Load("policy", round)
		db.Load("ranks", asRanks(round))
		db.Exec(`INSERT INTO matchday.guaranteed_seats SELECT round, applicant, program
			FROM matchday.applicant_preferences
			WHERE rank = 4 AND applicant LIKE '%1' AND $1 ON CONFLICT DO NOTHING`, seed%4 == 2)
		for _, method := range seasonMethods {
			effort := "NULL"
			if method == "largest" || method == "best_choices" {
				effort = "1000000"
			}
			results := [2][]string{}
			for index, name := range []string{"policy", "ranks"} {
				run := db.Run(fmt.Sprintf("'%s', '%s', effort => %s", name, method, effort))
				results[index] = slices.Concat(
					db.Rows(`SELECT result_hash, history_hash, pairs, largest_tie, guarantee, upper_bound,
						lottery_placed FROM matchday.runs WHERE run_id = $1`, run),
					db.Rows(`SELECT program, position, applicant FROM matchday.waitlists
						WHERE run_id = $1 ORDER BY 1, 2`, run),
					db.Rows(`SELECT applicant, program, outcome FROM matchday.outcomes($1)`, run))
			}
			require.Equal(t, results[1], results[0], "seed %d, %s", seed, method)
		}
		db.Exec(`SELECT matchday.delete_round(round) FROM matchday.rounds`)
	}
}

// inDrawOrder sorts applicants as the seed "test" draws them, with twins side by side.
func inDrawOrder(applicants []string, families []testround.Relative) []string {
	key := func(name string) string {
		earliest := drawKey(name)
		for _, own := range families {
			for _, twin := range families {
				if own.Applicant == name && own.Together && twin.Together && own.Family == twin.Family {
					earliest = min(earliest, drawKey(twin.Applicant))
				}
			}
		}
		return earliest + drawKey(name)
	}
	return slices.SortedFunc(slices.Values(applicants), func(a, b string) int { return cmp.Compare(key(a), key(b)) })
}

// lotteryByTurns runs deferred acceptance for one turn after another. The round's choices must be strict, and listed
// best first. lifted counts the choices whose priority a placed sibling improved.
func lotteryByTurns(round testround.Round, turns int) (placed seats, lifted int) {
	placed = seats{}
	order := inDrawOrder(round.Applicants, round.Policy.Families)
	site, family := map[string]testround.Institution{}, seats{}
	for _, institution := range round.Policy.Institutions {
		site[institution.Program] = institution
	}
	for _, member := range round.Policy.Families {
		family[member.Applicant] = member.Family
	}
	for turn := range turns {
		keys := map[testround.Entry][]float64{}
		var open []testround.Entry
		for _, choice := range round.Choices {
			hasSibling := slices.ContainsFunc(round.Policy.Families, func(m testround.Relative) bool {
				return m.Family == family[choice.Applicant] &&
					site[placed[m.Applicant]].Name == site[choice.Program].Name
			})
			if key := sortKey(round, choice, hasSibling); site[choice.Program].Turn == turn && key != nil {
				keys[choice], open = key, append(open, choice)
				if !slices.Equal(key, sortKey(round, choice, false)) {
					lifted++
				}
			}
		}
		for before := -1; before != len(open); {
			before = len(open)
			for _, program := range round.Programs {
				asking := slices.DeleteFunc(bestOfEach(open),
					func(e testround.Entry) bool { return e.Program != program.Name })
				slices.SortFunc(asking, func(a, b testround.Entry) int {
					return cmp.Or(slices.Compare(keys[a], keys[b]),
						slices.Index(order, a.Applicant)-slices.Index(order, b.Applicant))
				})
				refused := asking[min(len(asking), program.Capacity):]
				open = slices.DeleteFunc(open, func(e testround.Entry) bool { return slices.Contains(refused, e) })
			}
		}
		for _, choice := range bestOfEach(open) {
			placed[choice.Applicant] = choice.Program
		}
	}
	return placed, lifted
}

// bestOfEach returns each applicant's first remaining choice.
func bestOfEach(choices []testround.Entry) []testround.Entry {
	return slices.CompactFunc(slices.Clone(choices),
		func(a, b testround.Entry) bool { return a.Applicant == b.Applicant })
}

func TestTurnsUnderTheLotteryEqualAPlainModel(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	for seed := range size.Of[uint64](4, 60) {
		const turns = 3
		random, round := rand.New(rand.NewPCG(seed, 2)), testround.InTurns(60, turns, seed)
		round.Members, round.Policy = nil, testround.Policy{Institutions: round.Policy.Institutions}
		for index := range round.Policy.Institutions {
			round.Policy.Institutions[index].Name = fmt.Sprint("School ", random.IntN(6))
		}
		for _, applicant := range round.Applicants[5:] {
			round.Policy.Families = append(round.Policy.Families, testround.Relative{
				Applicant: applicant, Family: fmt.Sprint(random.IntN(25)), Together: random.IntN(2) == 0,
			})
		}
		round = withRandomPolicy(round, random, "sibling_placed")
		name := fmt.Sprint(seed)
		db.Load(name, round)
		run := db.Run("'" + name + "', 'lottery'")

		placed, lifted := lotteryByTurns(round, turns)
		require.Positive(t, lifted)
		var want []string
		for applicant, program := range placed {
			want = append(want, applicant+" "+program)
		}
		requireSameRows(t, want, db.Rows(`SELECT applicant, program FROM matchday.assignments
			WHERE run_id = $1 AND program IS NOT NULL`, run))
		run = db.Run("'" + name + "', 'largest', effort => 1000000")
		require.Equal(t, len(placed), db.Int(`SELECT lottery_placed FROM matchday.runs WHERE run_id = $1`, run))
		require.NoError(t, jobs.Replay(t.Context(), db.Pool, int64(run)))
	}
}
