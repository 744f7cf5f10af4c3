package sqlsuite_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/testround"
)

// A policySimulation is a season whose programs rank by groups. Programs P0 and P1 are one school, and so on.
type policySimulation struct {
	*simulation
	facts testround.Round
}

func newPolicySimulation(t *testing.T, seed uint64) *policySimulation {
	s := &policySimulation{simulation: newSimulation(t, seed, 30, 4)}
	distance := []string{"distance"}
	s.facts.Policy = testround.Policy{
		Measures: []testround.Measure{{Name: "distance", Unit: "metres"}},
		Groups: []testround.Group{
			{Position: 1, Name: "Siblings", Categories: []string{"sibling_placed", "eligible"}},
			{Position: 2, Name: "Near", Categories: []string{"near"}, OrderBy: distance},
			{Position: 3, Name: "Others", Categories: []string{"eligible"}, OrderBy: distance},
		},
	}
	for index, program := range s.programs {
		s.facts.Policy.Institutions = append(s.facts.Policy.Institutions,
			testround.Institution{Program: program, Name: fmt.Sprint("School ", index/2)})
		s.capacity[program] = 2 + 2*index
		s.Exec(`UPDATE matchday.programs SET capacity = $2 WHERE program = $1`, program, s.capacity[program])
	}
	for index, f := range s.families {
		s.move(f)
		if index < 14 {
			s.facts.Policy.Families = append(s.facts.Policy.Families,
				testround.Relative{Applicant: f.name, Family: fmt.Sprint(index % 7), Together: index%7 < 3})
		}
	}
	s.writeFacts()
	return s
}

// move gives a family a new address and new categories.
func (s *policySimulation) move(f *family) {
	policy := &s.facts.Policy
	policy.Values = slices.DeleteFunc(policy.Values, func(v testround.Value) bool { return v.Applicant == f.name })
	s.facts.Members = slices.DeleteFunc(s.facts.Members, func(m testround.Member) bool { return m.Applicant == f.name })
	if s.random.IntN(8) > 0 {
		s.facts.Members = append(s.facts.Members, testround.Member{Applicant: f.name, Category: "eligible"})
	}
	s.facts.Members = append(s.facts.Members,
		testround.Member{Applicant: f.name, Category: "near", Program: s.programs[s.random.IntN(2)]})
	for _, program := range s.programs {
		policy.Values = append(policy.Values, testround.Value{
			Applicant: f.name, Measure: "distance", Program: program, Value: float64(100 + 100*s.random.IntN(6)),
		})
	}
}

func (s *policySimulation) writeFacts() {
	s.Exec(`SET LOCAL search_path = matchday; DELETE FROM program_preferences; DELETE FROM priority_groups;
		DELETE FROM measures; DELETE FROM applicant_measures; DELETE FROM applicant_categories;
		DELETE FROM families; DELETE FROM institutions`)
	s.LoadRules("r", s.facts)
}

// keyOf returns an applicant's sort key at a program, given the current facts and held seats.
func (s *policySimulation) keyOf(f *family, program string) []float64 {
	school := func(program string) int { return (slices.Index(s.programs, program) + 2) / 2 }
	relatives := s.facts.Policy.Families
	own := slices.IndexFunc(relatives, func(r testround.Relative) bool { return r.Applicant == f.name })
	hasSibling := own >= 0 && slices.ContainsFunc(s.families, func(other *family) bool {
		return other != f && school(other.held()) == school(program) && slices.ContainsFunc(relatives,
			func(r testround.Relative) bool { return r.Applicant == other.name && r.Family == relatives[own].Family })
	})
	if f.choices[program] == 0 {
		return nil
	}
	return sortKey(s.facts, testround.Entry{Applicant: f.name, Program: program}, hasSibling)
}

// rank gives the model the ranks and the lottery order that the next run should compute.
func (s *policySimulation) rank() {
	var names []string
	for _, f := range s.families {
		names, f.priorities = append(names, f.name), map[string]int{}
		for _, program := range s.programs {
			for index, value := range s.keyOf(f, program) {
				f.priorities[program] += int(min(value, 999)) * []int{1000, 1}[index]
			}
		}
	}
	names = inDrawOrder(names, s.facts.Policy.Families)
	slices.SortFunc(s.families,
		func(a, b *family) int { return slices.Index(names, a.name) - slices.Index(names, b.name) })
}

var (
	ownGroup  = regexp.MustCompile(`(\w+) is in (?:that group|the group '(\w+)')(?: too)?(?:, at \D*(\d+) metres)?`)
	lastGroup = regexp.MustCompile(`last place went to the group '(\w+)'`)
)

// requireTrueReasons checks the reasons from matchday.standing. What they say about the family itself must match the
// current facts, and what they say about others must match the official run.
func (s *policySimulation) requireTrueReasons() {
	for _, row := range s.Rows(`SELECT program, reason` + everyStanding + ` AND reason LIKE '%group%'`) {
		program, reason, _ := strings.Cut(row, " ")
		named := ""
		if match := lastGroup.FindStringSubmatch(reason); match != nil {
			named = match[1]
			placedInGroup := s.Int(`SELECT placed FROM matchday.allocations
				WHERE (program, priority_group) = ($1, $2)
				  AND run_id = (SELECT run_id FROM matchday.publications WHERE is_current)`, program, named)
			require.GreaterOrEqual(s.t, placedInGroup, 5)
			s.seen["a group named"]++
		}
		if match := ownGroup.FindStringSubmatch(reason); match != nil {
			index := slices.IndexFunc(s.families, func(f *family) bool { return f.name == match[1] })
			key := s.keyOf(s.families[index], program)
			require.NotNil(s.t, key, reason)
			require.Equal(s.t, s.facts.Policy.Groups[int(key[0])-1].Name, cmp.Or(match[2], named), reason)
			if match[3] != "" {
				require.Equal(s.t, fmt.Sprint(key[1]), match[3], reason)
			}
			s.seen["in "+cmp.Or(match[2], named)]++
		} else if strings.Contains(reason, "have changed since") {
			s.seen["changed"]++
		}
	}
}

func TestARandomSeasonWithChangingAddressesAndCategoriesAgreesWithTheModel(t *testing.T) {
	t.Parallel()
	for seed, first := range size.Of(methods[:1], methods) {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			s := newPolicySimulation(t, uint64(20+seed))
			for night := range size.Of(6, 30) {
				method := "waitlist"
				if night%10 == 0 {
					method = first
				}
				s.rank()
				s.Offer(method)
				s.afterOffers(method)
				s.requireTrueReasons()
				for range 6 {
					s.applyRandomEvent()
				}
				for range 3 {
					s.move(s.families[s.random.IntN(len(s.families))])
				}
				s.writeFacts()
				s.requireTrueBetweenRuns()
				s.requireTrueReasons()
			}
			for _, happening := range []string{"a group named", "in Near", "in Others", "changed", "not_ranked"} {
				require.Positive(t, s.seen[happening], happening)
			}
		})
	}
}
