package sqlsuite_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/jobs"
)

var categories = []string{"faith", "income", "near"}

type reserve struct {
	category         string // "" for the open seats
	seats, position  int
	exclusive, onTop bool
}

type seat struct{ program, reserve string }

// A reservedSimulation is a season with reserves and categories that keep changing, in the model and in the database.
type reservedSimulation struct {
	*simulation
	reserves map[string][]reserve // by program
	members  map[[3]string]bool   // by applicant, category, and program or ""
}

// redrawReserves replaces a program's reserves by random ones.
func (s *reservedSimulation) redrawReserves(program string) {
	s.Exec(`DELETE FROM matchday.reserves WHERE (round, program) = ('r', $1)`, program)
	s.reserves[program] = nil
	left := s.capacity[program]
	for _, category := range categories {
		if s.random.IntN(2) == 0 {
			continue
		}
		r := reserve{
			category, min(left, s.random.IntN(3)), s.random.IntN(2), s.random.IntN(3) == 0, s.random.IntN(2) == 0,
		}
		left -= r.seats
		s.reserves[program] = append(s.reserves[program], r)
		s.Exec(`INSERT INTO matchday.reserves VALUES ('r', $1, $2, $3, $4, $5, $6)`,
			program, r.category, r.seats, r.exclusive, r.onTop, r.position)
	}
}

func (s *reservedSimulation) toggleCategory() {
	key := [3]string{s.families[s.random.IntN(len(s.families))].name, categories[s.random.IntN(len(categories))]}
	if s.random.IntN(4) == 0 {
		key[2] = s.anyProgram()
	}
	statement := `DELETE FROM matchday.applicant_categories
		WHERE (round, applicant, category, coalesce(program, '')) = ('r', $1, $2, $3)`
	if s.members[key] = !s.members[key]; s.members[key] {
		statement = `INSERT INTO matchday.applicant_categories VALUES ('r', $1, $2, nullif($3, ''))`
	}
	s.Exec(statement, key[0], key[1], key[2])
}

// pools returns a program's open seats, followed by its reserves.
func (s *reservedSimulation) pools(program string) []reserve {
	open := reserve{seats: s.capacity[program]}
	for _, r := range s.reserves[program] {
		open.seats -= r.seats
	}
	return append([]reserve{open}, s.reserves[program]...)
}

func (s *reservedSimulation) isMember(f *family, at seat) bool {
	return at.reserve == "" || s.members[[3]string{f.name, at.reserve}] ||
		s.members[[3]string{f.name, at.reserve, at.program}]
}

// The steps in which a program fills its seats, as in docs/reserves.md, and a last one for seats that are barred.
const (
	stepMinimum = 1 + iota
	stepOpen
	stepOnTop
	stepLeftOver
	stepBarred // an exclusive reserve, for someone outside its category
)

// stepOf returns the step in which a family could get a seat, and that seat's pool.
func (s *reservedSimulation) stepOf(f *family, at seat) (int, reserve) {
	pools := s.pools(at.program)
	r := pools[slices.IndexFunc(pools, func(r reserve) bool { return r.category == at.reserve })]
	switch {
	case at.reserve == "":
		return stepOpen, r
	case s.isMember(f, at) && r.onTop:
		return stepOnTop, r
	case s.isMember(f, at):
		return stepMinimum, r
	case r.exclusive:
		return stepBarred, r
	default:
		return stepLeftOver, r
	}
}

// poolKey sorts the pools of one program into the order in which a family is considered for them.
func (s *reservedSimulation) poolKey(f *family, at seat) string {
	step, r := s.stepOf(f, at)
	return fmt.Sprint(step, r.position, r.category)
}

// wants reports whether a family would move from its own seat to another: at a better program, or in an earlier pool of
// the same program.
func (s *reservedSimulation) wants(f *family, other, own seat) bool {
	if step, _ := s.stepOf(f, other); step == stepBarred {
		return false
	}
	return f.waitsFor(other.program, own.program) ||
		other.program == own.program && s.poolKey(f, other) < s.poolKey(f, own)
}

func (s *reservedSimulation) seatsIn(query string, args ...any) map[string]seat {
	at := map[string]seat{}
	for _, row := range s.Rows(`SELECT concat(applicant, '/', program, '/', reserve) FROM matchday.`+query, args...) {
		fields := strings.Split(row, "/")
		at[fields[0]] = seat{fields[1], fields[2]}
	}
	return at
}

// requireFairSeats checks a result against the rules in docs/reserves.md. If byDraw is true, ties must also follow the
// lottery order.
func (s *reservedSimulation) requireFairSeats(held, at map[string]seat, byDraw bool) {
	count := func(fits func(seat) bool) int {
		return len(slices.DeleteFunc(slices.Collect(maps.Values(at)), func(own seat) bool { return !fits(own) }))
	}
	for _, f := range s.families {
		require.Equal(s.t, f.held(), held[f.name].program)
		require.True(s.t, at[f.name] == held[f.name] || s.wants(f, at[f.name], held[f.name]), "%s is worse off", f.name)
	}
	for _, program := range s.programs {
		programRoom := s.capacity[program] - count(func(own seat) bool { return own.program == program })
		for _, pool := range s.pools(program) {
			here := seat{program, pool.category}
			room := pool.seats - count(func(own seat) bool { return own == here })
			s.seen["crowded"] += min(1, max(0, -room))
			line := s.inOrder(program, func(f *family) bool {
				return at[f.name] == here || s.wants(f, here, at[f.name])
			})
			slices.SortStableFunc(line, func(a, b *family) int {
				return strings.Compare(fmt.Sprint(s.isMember(b, here)), fmt.Sprint(s.isMember(a, here)))
			})
			var first *family // the first in line who did not get a seat here
			for _, f := range line {
				if at[f.name] != here {
					require.False(s.t, room > 0 && programRoom > 0, "%s waits for an empty seat at %v", f.name, here)
					first = cmp.Or(first, f)
				} else if held[f.name] != here {
					require.False(s.t, room < 0 || programRoom < 0 && held[f.name].program != program,
						"%v is overfull", here)
					require.True(s.t, first == nil || !byDraw && first.priorities[program] == f.priorities[program] &&
						s.isMember(first, here) == s.isMember(f, here), "%s passes someone over at %v", f.name, here)
				}
			}
		}
	}
}

func (s *reservedSimulation) requireTrueLists(at map[string]seat) {
	var want []string
	for _, program := range s.programs {
		for _, pool := range s.pools(program) {
			for index, f := range s.inOrder(program, func(f *family) bool {
				return f.waitsFor(program, at[f.name].program) && s.isMember(f, seat{program, pool.category})
			}) {
				want = append(want, fmt.Sprint(program, " ", pool.category, " ", index+1, " ", f.name))
			}
		}
	}
	requireSameRows(s.t, want, s.Rows(`
		SELECT program, '', position, applicant FROM matchday.current_waitlists WHERE round = 'r'
		UNION ALL
		SELECT program, category, position, applicant FROM matchday.current_reserve_waitlists WHERE round = 'r'`))
	for _, row := range s.Rows(`SELECT applicant, program, outcome, reason` + everyStanding) {
		fields := strings.Fields(row)
		s.seen[fields[2]]++
		for _, category := range categories {
			isTheirs := s.isMember(&family{name: fields[0]}, seat{fields[1], category})
			require.True(s.t, isTheirs || !strings.Contains(row, category), row)
		}
	}
}

// offerAndCheck runs a method and makes its offers. It checks the result, the waiting lists and the reasons, and
// updates the model.
func (s *reservedSimulation) offerAndCheck(method string) {
	before := s.seatsIn(`current_places`)
	s.Offer(method)
	run := s.Int(`SELECT run_id FROM matchday.publications WHERE is_current`)
	require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(run)))
	held, at := s.seatsIn(`run_holds WHERE run_id = $1`, run), s.seatsIn(`assignments WHERE run_id = $1`, run)
	s.requireFairSeats(held, at, method == "waitlist" || method == "lottery")
	today := s.seatsIn(`current_places`)
	for _, f := range s.families {
		offer, own := before[f.name], at[f.name]
		stillExists := slices.ContainsFunc(s.pools(offer.program), func(r reserve) bool {
			return r.category == offer.reserve
		})
		if offer.program == f.held() && stillExists {
			require.Equal(s.t, offer, held[f.name], "a seat is held in the reserve of its offer")
		}
		require.Equal(s.t, own, today[f.name])
		if own.program != f.offer {
			f.receive(own.program)
		} else if own != offer {
			s.seen["slide"]++
		}
	}
	s.requireSameOffers()
	s.requireTrueLists(at)
	require.Empty(s.t, s.Rows(`SELECT applicant, e.* FROM matchday.assignments, matchday.explain(run_id, applicant) e
		WHERE run_id = $1 AND (outcome = 'below_cutoff' AND e.program_rank > cutoff IS NOT TRUE
		                       OR outcome = 'lost_tie' AND e.program_rank = cutoff IS NOT TRUE)`, run))

	s.Exec(`SELECT matchday.copy_round($1, 'copy')`, run)
	if copied := s.Run("'copy', '" + method + "'"); copyAgrees(method) {
		require.Equal(s.t, at, s.seatsIn(`assignments WHERE run_id = $1`, copied), method)
	}
	s.Exec(`SELECT matchday.delete_round('copy')`)
}

func TestARandomSeasonWithChangingReservesAgreesWithTheModel(t *testing.T) {
	t.Parallel()
	for seed, first := range size.Of(methods[:1], methods) {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			s := &reservedSimulation{
				newSimulation(t, uint64(10+seed), 24, 5), map[string][]reserve{}, map[[3]string]bool{},
			}
			for _, program := range s.programs {
				s.redrawReserves(program)
			}
			for range 30 {
				s.toggleCategory()
			}
			s.offerAndCheck(first)
			for night := 1; night <= nights; night++ {
				for range eventsEachDay {
					s.applyRandomEvent()
				}
				s.toggleCategory()
				for _, program := range s.programs {
					if s.pools(program)[0].seats < 0 || s.random.IntN(10) == 0 {
						s.redrawReserves(program)
					}
				}
				s.requireTrueBetweenRuns()
				if night%5 > 0 {
					s.offerAndCheck("waitlist")
					continue
				}
				s.offerAndCheck(methods[night/5%len(methods)])
				settled := s.Text(placesToday)
				require.Zero(t, s.Offer("waitlist"), "a run with nothing changed must make no offers")
				require.Equal(t, settled, s.Text(placesToday))
			}
			for _, happening := range []string{"crowded", "slide", "seats_held", "lost_tie", "below_cutoff"} {
				require.Positive(t, s.seen[happening], happening)
			}
		})
	}
}
