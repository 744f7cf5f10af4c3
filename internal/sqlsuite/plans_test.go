package sqlsuite_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// entries is the size of a round, in which work must be linear: its choices, counted once more for each reserve that a
// program has, plus its measure values.
func entries(round testround.Round) int {
	return len(round.Choices)*(1+len(round.Reserves)/len(round.Programs)) + len(round.Policy.Values)
}

// requireLinearWork loads a round, runs it and audits it, each with a bounded number of rows for each of its entries.
func requireLinearWork(t *testing.T, db *sqltest.DB, name string, round testround.Round) {
	db.Load(name, round)
	m, whole := newMeter(t, db), 60*entries(round)
	m.exec(whole, fmt.Sprintf(`SELECT * FROM matchday.check_round('%s')`, name))
	m.exec(whole, fmt.Sprintf(`SELECT matchday.submit('%s', proposals => 2)`, name))
	run := db.Succeeds(db.Int(`SELECT max(run_id) FROM matchday.runs`))
	require.NoError(t, jobs.Replay(t.Context(), m.pool, int64(run)))
	m.within(whole, "replay")
	for _, call := range []string{
		"verify(%d)", "outcomes(%d)", "compare(%d, %[1]d)", "copy_round(%d, 'copy of %[1]d')",
	} {
		m.exec(whole, "SELECT * FROM matchday."+fmt.Sprintf(call, run))
	}
	for _, view := range []string{"assignments", "cutoffs", "waitlists", "choice_profile", "rejections", "proposals",
		"run_program_preferences", "reserve_cutoffs", "reserve_waitlists", "priorities", "allocations",
		"cap_cutoffs", "closures"} {
		m.exec(whole, fmt.Sprintf(`SELECT * FROM matchday.%s WHERE run_id = %d`, view, run))
	}
	requireLinearSeason(m, db, name, round)
}

// requireLinearSeason continues after a round's first run: it bounds the rows for the offers, a waitlist run and the
// season's views.
func requireLinearSeason(m *meter, db *sqltest.DB, name string, round testround.Round) {
	whole := 100 * entries(round)
	latest := func() int { return db.Int(`SELECT max(run_id) FROM matchday.runs WHERE round = $1`, name) }
	m.exec(whole, fmt.Sprintf(`SELECT matchday.make_offers(%d)`, latest()))
	db.Exec(`SELECT matchday.respond(round, applicant, program, 'decline') FROM matchday.current_places
		WHERE round = $1 ORDER BY applicant LIMIT 3`, name)
	m.exec(whole, fmt.Sprintf(`SELECT * FROM matchday.check_round('%s')`, name))
	m.exec(whole, fmt.Sprintf(`SELECT matchday.submit('%s', 'waitlist')`, name))
	for _, call := range []string{"make_offers(%d)", "copy_round(%d, 'copy of %[1]d')", "cutoffs WHERE run_id = %d"} {
		m.exec(whole, "SELECT * FROM matchday."+fmt.Sprintf(call, db.Succeeds(latest())))
	}
	for _, view := range []string{"offers", "current_places", "current_seats", "current_waitlists", "timeline",
		"current_reserves", "current_reserve_waitlists", "current_holders", "split_twins", "current_caps"} {
		m.exec(whole, fmt.Sprintf(`SELECT * FROM matchday.%s WHERE round = '%s'`, view, name))
	}
}

func TestCorrectionsStayLinear(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: withoutAutovacuum(t)}
	round := testround.School.Generate(size.Of(500, 3000), 1).WithReserves(1)
	s.Load("r", round)
	s.Offer("lottery")
	s.Exec(`SELECT matchday.respond(round, applicant, program, (ARRAY['decline', 'accept_and_wait'])[1 + offer_id % 2])
		FROM matchday.offers WHERE offer_id % 3 > 0`)
	s.Exec(`UPDATE matchday_private.offers SET respond_by = now() WHERE state = 'open'`)
	night, m := s.Run("'r', 'waitlist'"), newMeter(t, s.DB)
	program := s.Text(`SELECT quote_literal(program) FROM matchday.current_seats ORDER BY capacity DESC LIMIT 1`)
	for _, call := range []string{
		"check_offers(2)", "compare_input(1, 2)", fmt.Sprintf("make_offers(%d)", night), "recall_offers(2, 'x')",
		"reopen_offers(1, NULL, 'x')", "rename_applicant('r', 'a100', 'new', 'x')",
		"rename_program('r', " + program + ", 'new', 'x')", "close_program('r', 'new', 'x')", "recall_offers(1, 'x')",
	} {
		m.exec(100*entries(round), "SELECT * FROM matchday."+call)
	}
}

// withoutAutovacuum returns a database with a worker, in which statistics change only when the test runs ANALYZE.
func withoutAutovacuum(t *testing.T) *sqltest.DB {
	db := sqltest.Fresh(t)
	db.Exec(db.Text(`SELECT string_agg(format('ALTER TABLE %s SET (autovacuum_enabled = off)', oid::regclass), '; ')
		FROM pg_class WHERE relkind = 'r' AND relnamespace::regnamespace::text LIKE 'matchday%'`))
	db.Work(jobs.Config{})
	return db
}

func TestQueriesStayLinearOnExtremeRoundsWithoutStatistics(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	for _, extreme := range testround.Extremes() {
		t.Run(extreme.Name, func(t *testing.T) {
			requireLinearWork(t, withoutAutovacuum(t), "r", extreme.Generate(4000))
		})
	}
}

func TestQueriesStayLinearWithAPolicy(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := withoutAutovacuum(t)
	round := testround.InTurns(3000, 2, 1)
	for index := range round.Policy.Families {
		round.Policy.Families[index].Together = true
	}
	requireLinearWork(t, db, "turns", round)
	db.Exec(`INSERT INTO matchday.season_rules (round, twins_exceed_capacity) VALUES ('turns', true)`)
	newMeter(t, db).exec(100*entries(round),
		fmt.Sprintf(`SELECT matchday.make_offers(%d)`, db.Run("'turns', 'waitlist'")))
}

func TestQueriesStayLinearWithCapsAndMinimums(t *testing.T) {
	t.Parallel()
	round := testround.Pairs.Generate(size.Of(400, 3000), 1).WithCaps(5).WithMinimums(3)
	requireLinearWork(t, withoutAutovacuum(t), "r", round)
}

func TestQueriesStayLinearWithReserves(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := withoutAutovacuum(t)
	requireLinearWork(t, db, "school", testround.School.Generate(2000, 1).WithReserves(1))
	for _, extreme := range testround.Extremes() {
		requireLinearWork(t, db, extreme.Name, extreme.Generate(2000).WithReserves(1))
	}
}

func TestQueriesIgnoreHundredsOfOtherRounds(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	db := withoutAutovacuum(t)
	db.Load("other", testround.School.Generate(40, 1))
	db.Exec(`SELECT matchday.submit(matchday.copy_round($1, 'other ' || copy)) FROM generate_series(1, $2) AS copy`,
		db.Run("'other'"), 300)
	db.Exec(`SELECT matchday.wait(run_id) FROM matchday.runs`)
	requireLinearWork(t, db, "small, before any statistics", testround.School.Generate(40, 2))
	db.Exec(`ANALYZE`)
	requireLinearWork(t, db, "small, unknown to the statistics", testround.School.Generate(40, 3))
	requireLinearWork(t, db, "large, unknown to the statistics", testround.Pairs.Generate(2000, 1))

	requireQuickLookUps(t, db, "large, unknown to the statistics")
	db.Exec(`ANALYZE`)
	requireQuickLookUps(t, db, "large, unknown to the statistics")
}

func TestThePlannerKnowsThatTheSettingsAreOneRow(t *testing.T) {
	t.Parallel()
	assert.Contains(t, sqltest.New(t).Text(`EXPLAIN SELECT FROM matchday_private.settings`), " rows=1 ")
}

func TestLookUpsStayQuickWithStatistics(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: withoutAutovacuum(t)}
	s.Load("r", testround.Pairs.Generate(size.Of(2000, 6000), 1))
	s.Offer("lottery")
	s.Offer("waitlist")
	s.Exec(`ANALYZE`)
	requireQuickLookUps(t, s.DB, "r")

	// Imitate a city-sized round. There, the index of offers by applicant is deeper than the index by id, and the
	// planner estimates the preference lists to be far larger than either.
	s.Exec(`INSERT INTO matchday_private.offers (round, applicant, program, state, offered_at, changed_at)
		SELECT 'r', repeat(md5(n::text), 6), 'P0', 'replaced', now(), now() FROM generate_series(1, 6000) AS n`)
	s.Exec(`ANALYZE matchday_private.offers`)
	s.Exec(`UPDATE pg_class SET reltuples = 100 * reltuples WHERE oid = 'matchday.applicant_preferences'::regclass`)
	requireQuickLookUps(t, s.DB, "r")
	decline := fmt.Sprintf(`SELECT matchday.respond('r', %s, 'decline')`, s.Text(`
		SELECT format('%L, %L', applicant, program) FROM matchday.offers
		WHERE state = 'open' ORDER BY offer_id LIMIT 1`))
	m := newMeter(t, s.DB)
	m.exec(2000, decline)
	m.exec(2000, decline)
}

// requireQuickLookUps bounds the rows for looking up one applicant, a100, whose offer is among the first. name must be
// the round of the latest run.
func requireQuickLookUps(t *testing.T, db *sqltest.DB, name string) {
	m, run := newMeter(t, db), db.Int(`SELECT max(run_id) FROM matchday.runs`)
	for _, view := range []string{"assignments", "rejections", "waitlists", "run_holds"} {
		m.exec(500, fmt.Sprintf("SELECT * FROM matchday.%s WHERE run_id = %d AND applicant = 'a100'", view, run))
	}
	m.exec(800, fmt.Sprintf("SELECT * FROM matchday.explain(%d, 'a100')", run))
	for _, view := range []string{"current_waitlists", "offers", "timeline", "current_holders"} {
		m.exec(500, fmt.Sprintf("SELECT * FROM matchday.%s WHERE round = '%s' AND applicant = 'a100'", view, name))
	}
	for _, function := range []string{"standing", "withdraw", "reinstate"} {
		m.exec(2000, fmt.Sprintf("SELECT * FROM matchday.%s('%s', 'a100')", function, name))
	}
}
