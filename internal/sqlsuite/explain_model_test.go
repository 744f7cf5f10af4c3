package sqlsuite_test

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// An audit computes outcomes in Go from the round and the assignments alone, independently of the SQL under test.
type audit struct {
	place            map[string]string
	position         map[string]int
	choice, priority map[[2]string]int // by applicant and program
	admitted         map[string][]int  // by program: the ranks of those placed there
	seats            map[string]int
}

func newAudit(db *sqltest.DB, round testround.Round, run int) audit {
	a := audit{
		place: map[string]string{}, position: map[string]int{},
		choice: map[[2]string]int{}, priority: map[[2]string]int{},
		admitted: map[string][]int{}, seats: map[string]int{},
	}
	for _, entry := range round.Choices {
		a.choice[[2]string{entry.Applicant, entry.Program}] = entry.Rank
	}
	for _, entry := range round.Priorities {
		a.priority[[2]string{entry.Applicant, entry.Program}] = entry.Rank
	}
	for _, program := range round.Programs {
		a.seats[program.Name] = program.Capacity
	}
	for index, row := range db.Rows(`SELECT applicant, program FROM matchday.assignments WHERE run_id = $1
		ORDER BY lottery_position`, run) {
		applicant, program, _ := strings.Cut(row, " ")
		if a.position[applicant] = index; program != "-" {
			a.place[applicant] = program
			a.admitted[program] = append(a.admitted[program], a.priority[[2]string{applicant, program}])
		}
	}
	return a
}

func (a audit) cutoff(program string) string {
	if a.seats[program] == 0 || len(a.admitted[program]) < a.seats[program] {
		return "-"
	}
	return strconv.Itoa(slices.Max(a.admitted[program]))
}

func (a audit) outcome(choice testround.Entry) string {
	own, placed := a.place[choice.Applicant]
	rank, ranked := a.priority[[2]string{choice.Applicant, choice.Program}]
	switch {
	case own == choice.Program:
		return "placed"
	case placed && a.choice[[2]string{choice.Applicant, own}] <= choice.Rank:
		return "placed_elsewhere"
	case a.seats[choice.Program] == 0:
		return "no_seats"
	case !ranked:
		return "not_ranked"
	case slices.Contains(a.admitted[choice.Program], rank):
		return "lost_tie"
	default:
		return "below_cutoff"
	}
}

func requireAuditAgrees(t *testing.T, db *sqltest.DB, round testround.Round, run int) {
	a := newAudit(db, round, run)
	var explained, cutoffs, waitlists []string
	waiting, applications, tiedOut := map[string][]string{}, map[string]int{}, map[string]int{}
	for _, choice := range round.Choices {
		outcome := a.outcome(choice)
		explained = append(explained,
			strings.Join([]string{choice.Applicant, choice.Program, outcome, a.cutoff(choice.Program)}, " "))
		applications[choice.Program]++
		if _, ranked := a.priority[[2]string{choice.Applicant, choice.Program}]; ranked &&
			!strings.HasPrefix(outcome, "placed") {
			waiting[choice.Program] = append(waiting[choice.Program], choice.Applicant)
		}
		if outcome == "lost_tie" {
			tiedOut[choice.Program]++
		}
	}
	for program := range a.seats {
		cutoffs = append(cutoffs, fmt.Sprintf("%s %d %d %s %d", program, len(a.admitted[program]),
			applications[program], a.cutoff(program), tiedOut[program]))
		slices.SortFunc(waiting[program], func(x, y string) int {
			return cmp.Or(a.priority[[2]string{x, program}]-a.priority[[2]string{y, program}],
				a.position[x]-a.position[y])
		})
		for index, applicant := range waiting[program] {
			waitlists = append(waitlists, fmt.Sprintf("%s %d %s", program, index+1, applicant))
		}
	}
	for query, want := range map[string][]string{
		`SELECT applicant, e.program, outcome, cutoff FROM matchday.assignments, matchday.explain(run_id, applicant) e
			WHERE run_id = $1`: explained,
		`SELECT program, placed, applications, cutoff, tied_out FROM matchday.cutoffs WHERE run_id = $1`: cutoffs,
		`SELECT program, position, applicant FROM matchday.waitlists WHERE run_id = $1`:                  waitlists,
	} {
		requireSameRows(t, want, db.Rows(query, run), query)
	}
}

func TestOutcomesCutoffsAndWaitingListsAgreeWithAnIndependentAudit(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		round := testround.School.Generate(150, 1)
		round.Programs[0].Capacity, round.Priorities = 0, round.Priorities[:len(round.Priorities)-40]
		db.Load("r", round)
		requireAuditAgrees(t, db, round, run("r"))
	})
}

func TestAReferenceRoundAgreesWithAnIndependentAudit(t *testing.T) {
	t.Parallel()
	round := testround.Reference(t, "wpi-2017-2018")
	db := sqltest.WithWorker(t)
	db.Load("r", round)
	requireAuditAgrees(t, db, round, db.Run("'r'"))
}
