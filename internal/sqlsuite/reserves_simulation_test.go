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

// A reservedSimulation adds reserves to the model and to the database, and goes on changing them.
type reservedSimulation struct {
	*simulation
	reserves map[string][]reserve // by program
	members  map[[3]string]bool   // by applicant, category, and program or ""
}

func (s *reservedSimulation) reserveAnew(program string) {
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

func (s *reservedSimulation) parts(program string) []reserve {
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

// turn sorts a program's parts into a family's order. It begins with 5 for one that they may not have.
func (s *reservedSimulation) turn(f *family, at seat) string {
	parts := s.parts(at.program)
	r, step := parts[slices.IndexFunc(parts, func(r reserve) bool { return r.category == at.reserve })], 4
	switch {
	case at.reserve == "":
		step = 2
	case s.isMember(f, at):
		step = map[bool]int{false: 1, true: 3}[r.onTop]
	case r.exclusive:
		step = 5
	}
	return fmt.Sprint(step, r.position, r.category)
}

func (s *reservedSimulation) wants(f *family, wish, own seat) bool {
	if s.turn(f, wish) >= "5" {
		return false
	}
	return f.waitsFor(wish.program, own.program) || wish.program == own.program && s.turn(f, wish) < s.turn(f, own)
}

func (s *reservedSimulation) seatsIn(query string, args ...any) map[string]seat {
	at := map[string]seat{}
	for _, row := range s.Rows(`SELECT concat(applicant, '/', program, '/', reserve) FROM matchday.`+query, args...) {
		fields := strings.Split(row, "/")
		at[fields[0]] = seat{fields[1], fields[2]}
	}
	return at
}

// requireFairSeats holds a result to the rules of docs/reserves.md. With byDraw, ties must go by the lottery too.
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
		for _, part := range s.parts(program) {
			here := seat{program, part.category}
			room := part.seats - count(func(own seat) bool { return own == here })
			s.seen["crowded"] += min(1, max(0, -room))
			line := s.inOrder(program, func(f *family) bool {
				return at[f.name] == here || s.wants(f, here, at[f.name])
			})
			slices.SortStableFunc(line, func(a, b *family) int {
				return strings.Compare(fmt.Sprint(s.isMember(b, here)), fmt.Sprint(s.isMember(a, here)))
			})
			var first *family // of those who wait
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
		for _, part := range s.parts(program) {
			for index, f := range s.inOrder(program, func(f *family) bool {
				return f.waitsFor(program, at[f.name].program) && s.isMember(f, seat{program, part.category})
			}) {
				want = append(want, fmt.Sprint(program, " ", part.category, " ", index+1, " ", f.name))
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

// night makes a run's offers, checks all that is said of it, and brings the model up to it.
func (s *reservedSimulation) night(method string) {
	before := s.seatsIn(`current_places`)
	s.Offer(method)
	run := s.Int(`SELECT run_id FROM matchday.publications WHERE is_current`)
	require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(run)))
	held, at := s.seatsIn(`run_holds WHERE run_id = $1`, run), s.seatsIn(`assignments WHERE run_id = $1`, run)
	s.requireFairSeats(held, at, method == "waitlist" || method == "lottery")
	today := s.seatsIn(`current_places`)
	for _, f := range s.families {
		offer, own := before[f.name], at[f.name]
		stillExists := slices.ContainsFunc(s.parts(offer.program), func(r reserve) bool {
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

func TestThirtyNightsWithReservesThatChange(t *testing.T) {
	t.Parallel()
	for seed, first := range size.Of(methods[:1], methods) {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			s := &reservedSimulation{
				newSimulation(t, uint64(10+seed), 24, 5), map[string][]reserve{}, map[[3]string]bool{},
			}
			for _, program := range s.programs {
				s.reserveAnew(program)
			}
			for range 30 {
				s.toggleCategory()
			}
			s.night(first)
			for night := 1; night <= nights; night++ {
				for range eventsEachDay {
					s.happen()
				}
				s.toggleCategory()
				for _, program := range s.programs {
					if s.parts(program)[0].seats < 0 || s.random.IntN(10) == 0 {
						s.reserveAnew(program)
					}
				}
				s.requireTrueByDay()
				if night%5 > 0 {
					s.night("waitlist")
					continue
				}
				s.night(methods[night/5%len(methods)])
				settled := s.Text(placesToday)
				require.Zero(t, s.Offer("waitlist"), "a quiet night")
				require.Equal(t, settled, s.Text(placesToday))
			}
			for _, happening := range []string{"crowded", "slide", "seats_held", "lost_tie", "below_cutoff"} {
				require.Positive(t, s.seen[happening], happening)
			}
		})
	}
}
