package sqlsuite_test

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestExplainWordsEveryOutcome(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: Shut Closed Far Tied Near Last; b: Far; c: Tied; Shut[0]: a; Closed:; Far: b a; "+
		"Tied: (a c); Near: a; Last: a"))
	db.Exec(`UPDATE matchday.applicants SET lottery_number = -ascii(applicant);
		UPDATE matchday.program_preferences SET rank = rank * 412.5 WHERE program = 'Far'`)
	const tie = "Tied filled every seat with applicants it ranked 1 or better. It also ranked a at 1, " +
		"but more applicants shared that rank than there were seats left. "
	require.Equal(t, []string{
		"no_seats Shut had no seats in this round.",
		"not_ranked Closed did not rank a, and can admit only applicants whom it has ranked.",
		"below_cutoff Far filled every seat with applicants it ranked 412.5 or better. It ranked a at 825.0, " +
			"and a lower number comes first.",
		"lost_tie " + tie +
			"The lottery decided among them: a had position 3, and the last one admitted had position 1.",
		"placed a has a place at Near.",
		"placed_elsewhere a has a place at Near, which the application ranked above Last.",
	}, db.Rows(`SELECT outcome, reason FROM matchday.explain($1, 'a')`, db.Run("'r', 'lottery'")))

	for _, method := range []string{"two_stage", "largest"} {
		reason := db.Text(`SELECT reason FROM matchday.explain($1, 'a') WHERE outcome = 'lost_tie'`,
			db.Run("'r', '"+method+"'"))
		require.Contains(t, reason, tie)
		require.Regexp(t,
			"Two things can decide.*other choices, and the lottery order, in which a had position 3", reason)
	}
}

func TestAuditFunctionsRefuseWhatIsUnknown(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	require.ErrorContains(t, db.Try(`SELECT matchday.explain($1, 'A')`, db.Run("'r'")), "applicant 'A' is not in run 1")
	db.Exec(`SELECT matchday.cancel(matchday.submit('r'))`)
	for _, call := range []string{"explain($1, 'a')", "verify($1)", "compare(1, $1)", "compare($1, 1)", "publish($1)"} {
		require.ErrorContains(t, db.Try("SELECT matchday."+call, 9), "run 9 does not exist")
		require.ErrorContains(t, db.Try("SELECT matchday."+call, 2),
			"run 2 has no result, because its state is cancelled")
	}
}

// An audit works outcomes out in Go, from the round and the assignments alone.
type audit struct {
	place            map[string]string
	position         map[string]int
	choice, priority map[[2]string]int // by applicant and program
	admitted         map[string][]int  // by program: the ranks of those placed there
	seats            map[string]int
}

func newAudit(db *sqltest.DB, round testround.Round, run int) audit {
	a := audit{map[string]string{}, map[string]int{}, map[[2]string]int{}, map[[2]string]int{}, map[string][]int{},
		map[string]int{}}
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

func (a audit) outcome(wish testround.Entry) string {
	own, placed := a.place[wish.Applicant]
	rank, ranked := a.priority[[2]string{wish.Applicant, wish.Program}]
	switch {
	case own == wish.Program:
		return "placed"
	case placed && a.choice[[2]string{wish.Applicant, own}] <= wish.Rank:
		return "placed_elsewhere"
	case a.seats[wish.Program] == 0:
		return "no_seats"
	case !ranked:
		return "not_ranked"
	case slices.Contains(a.admitted[wish.Program], rank):
		return "lost_tie"
	default:
		return "below_cutoff"
	}
}

func requireAuditAgrees(t *testing.T, db *sqltest.DB, round testround.Round, run int) {
	a := newAudit(db, round, run)
	var explained, cutoffs, waitlists []string
	waiting, applications, tiedOut := map[string][]string{}, map[string]int{}, map[string]int{}
	for _, wish := range round.Choices {
		outcome := a.outcome(wish)
		explained = append(explained,
			strings.Join([]string{wish.Applicant, wish.Program, outcome, a.cutoff(wish.Program)}, " "))
		applications[wish.Program]++
		if _, ranked := a.priority[[2]string{wish.Applicant, wish.Program}]; ranked &&
			!strings.HasPrefix(outcome, "placed") {
			waiting[wish.Program] = append(waiting[wish.Program], wish.Applicant)
		}
		if outcome == "lost_tie" {
			tiedOut[wish.Program]++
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
		`SELECT program, placed, applications, cutoff, tied_out FROM matchday.cutoffs
			WHERE run_id = $1`: cutoffs,
		`SELECT program, position, applicant FROM matchday.waitlists
			WHERE run_id = $1`: waitlists,
	} {
		require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(db.Rows(query, run))), query)
	}
}

func TestTheAuditAgreesWithOneWorkedOutApart(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		round := testround.School.Generate(150, 1)
		round.Programs[0].Capacity, round.Priorities = 0, round.Priorities[:len(round.Priorities)-40]
		db.Load("r", round)
		requireAuditAgrees(t, db, round, run("r"))
	})
}

func TestTheAuditOfARealRound(t *testing.T) {
	t.Parallel()
	round := testround.Reference(t, "wpi-2017-2018")
	db := sqltest.WithWorker(t)
	db.Load("r", round)
	requireAuditAgrees(t, db, round, db.Run("'r'"))
}

func TestMovesAndProfilesLeadFromTheTwoStageResult(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Pairs.Generate(200, 1))
	plain, searched := db.Run("'r'"), db.Run("'r', 'largest'")
	require.Equal(t, "improvement t, search f",
		db.Text(`SELECT stage, bool_and(to_rank <= coalesce(from_rank, 'Infinity')) FROM matchday.moves
			WHERE run_id = $1 GROUP BY 1 ORDER BY 1`, searched))
	require.Equal(t,
		db.Rows(`SELECT applicant, program_a, program_b FROM matchday.compare($1, $2)`, plain, searched),
		db.Rows(`SELECT * FROM (SELECT applicant, (array_agg(from_program ORDER BY stage DESC))[1] AS a,
			(array_agg(to_program ORDER BY stage))[1] AS b
		                        FROM matchday.moves WHERE run_id = $1 GROUP BY 1) AS net WHERE a IS DISTINCT FROM b
		                          ORDER BY 1`, searched))
	const profile = `SELECT applicant_rank, count(*) FROM matchday.assignments WHERE run_id = $1 GROUP BY 1 ORDER BY 1`
	for column, run := range map[string]int{"after_two_stage": plain, "applicants": searched} {
		require.Equal(t, db.Rows(profile, run),
			db.Rows(fmt.Sprintf(`SELECT choice, %s FROM matchday.choice_profile WHERE run_id = $1 AND %[1]s > 0
				ORDER BY 1`, column), searched))
	}
	require.Equal(t, "2", db.Text(`SELECT DISTINCT count(*) FROM matchday.rejections
		GROUP BY step, applicant, program`), "stage 1 is stored as ever")
}
