package sqlsuite_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/jobs"
)

// An intakeSimulation is a season in which P0 to P2 share a cap, as do P3 and P4, and some programs have minimums.
type intakeSimulation struct{ *simulation }

func capOf(program string) string {
	return map[string]string{"P0": "A", "P1": "A", "P2": "A", "P3": "B", "P4": "B"}[program]
}

// rankAlike gives each applicant, under a cap, the best rank that any of its programs gave them.
func (s intakeSimulation) rankAlike() {
	s.Exec(`UPDATE matchday.program_preferences p SET rank = (
		    SELECT min(rank) FROM matchday.program_preferences JOIN matchday.shared_cap_programs USING (round, program)
		    WHERE (applicant, cap) = (p.applicant, u.cap))
		FROM matchday.shared_cap_programs u WHERE u.program = p.program`)
}

// offerAndCheck runs a method and makes its offers. It checks the result against the caps and the minimums, and updates
// the model.
func (s intakeSimulation) offerAndCheck(method string) {
	held, closedBefore := s.heldSeats(), s.Rows(`SELECT program FROM matchday_private.official_closures`)
	s.Offer(method)
	run := s.Int(`SELECT max(run_id) FROM matchday.runs`)
	require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(run)))
	at, closed := s.placesOf(run), s.Rows(`SELECT program FROM matchday.closures WHERE run_id = $1`, run)
	require.Subset(s.t, closed, closedBefore)
	under, entered := map[string]int{}, map[string]bool{}
	for _, f := range s.families {
		place, was := at[f.name], held[f.name]
		require.True(s.t, place == was || f.waitsFor(place, was), "%s is worse off, or did not wait", f.name)
		require.False(s.t, slices.Contains(closed, was) && !slices.Contains(closedBefore, was),
			"a program was closed where a seat is held")
		require.False(s.t, slices.Contains(closed, place) && place != was, "a newcomer was placed at a closed program")
		under[capOf(place)]++
		entered[capOf(place)] = entered[capOf(place)] || capOf(place) != capOf(was)
		if place != was && capOf(was) != "" && capOf(place) == capOf(was) {
			s.seen["a move within a cap"]++
		}
		if place != f.offer {
			f.receive(place)
		}
	}
	for _, shared := range []string{"A", "B"} {
		if under[shared] > s.Int(`SELECT seats FROM matchday.shared_caps WHERE cap = $1`, shared) {
			require.False(s.t, entered[shared], "a newcomer entered the overfull cap %s", shared)
			s.seen["above a cap"]++
		}
	}
	s.requireSameOffers()
	requireSameRows(s.t, s.Rows(`SELECT applicant, program, outcome FROM matchday.outcomes($1)`, run),
		s.Rows(`SELECT applicant, program, outcome`+everyStanding))
	for _, reason := range s.Rows(`SELECT program, reason` + everyStanding + ` AND reason ~ 'was (full|closed)'`) {
		program, _, _ := strings.Cut(reason, " ")
		if strings.Contains(reason, "was closed") {
			require.Contains(s.t, closed, program)
			s.seen["closed"]++
		} else {
			require.Equal(s.t, "0",
				s.Text(`SELECT free FROM matchday.current_caps WHERE round = 'r' AND cap = $1`, capOf(program)))
			s.seen["a full cap"]++
		}
	}
}

func TestARandomSeasonRespectsCapsAndMinimums(t *testing.T) {
	t.Parallel()
	for seed, first := range size.Of(methods[:1], methods) {
		t.Run(first, func(t *testing.T) {
			t.Parallel()
			s := intakeSimulation{newSimulation(t, uint64(30+seed), 24, 7)}
			s.Exec(`SET LOCAL search_path = matchday; INSERT INTO shared_caps VALUES ('r', 'A', 5), ('r', 'B', 3);
				INSERT INTO shared_cap_programs SELECT 'r', 'P' || n, chr(65 + n / 3) FROM generate_series(0, 4) AS n;
				INSERT INTO minimum_intakes VALUES ('r', 'P2', 2), ('r', 'P4', 3), ('r', 'P5', 2), ('r', 'P6', 9);
				DELETE FROM guaranteed_seats WHERE program = 'P6'`)
			for _, f := range s.families {
				f.guaranteed = strings.TrimPrefix(f.guaranteed, "P6")
			}
			for night := range size.Of(8, 30) {
				s.rankAlike()
				method := "waitlist"
				if night%6 == 0 {
					method = first
				}
				s.offerAndCheck(method)
				if night%3 == 0 {
					require.Zero(t, s.Offer("waitlist"), "a run with nothing changed must make no offers")
				}
				s.closed = s.Rows(`SELECT program FROM matchday_private.official_closures`)
				for range size.Of(12, 6) {
					s.applyRandomEvent()
				}
				s.Exec(`UPDATE matchday.shared_caps SET seats = $1 WHERE cap = $2`,
					2+s.random.IntN(5), fmt.Sprintf("%c", 'A'+s.random.IntN(2)))
				s.requireTrueBetweenRuns()
			}
			for _, happening := range []string{"a move within a cap", "above a cap", "closed", "a full cap"} {
				require.Positive(t, s.seen[happening], happening)
			}
		})
	}
}
