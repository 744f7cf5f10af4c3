//go:build soak

package jobs_test

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
)

func (s *soak) logTotals() {
	acts := map[string]int{}
	for name, notes := range s.acknowledged {
		acts[name] = len(notes)
	}
	s.t.Logf("faults %v; acknowledged %v; %s", s.faults, acts, s.Text(`
		SELECT format('%s runs, of which %s were interrupted and %s became official; %s offers', count(*),
		              count(*) FILTER (WHERE attempts > 1), (SELECT count(*) FROM matchday.publications),
		              (SELECT count(*) FROM matchday.offers)) FROM matchday.runs`))
}

func (s *soak) requireEveryRunSound() {
	for _, id := range s.Rows(`SELECT run_id FROM matchday.runs ORDER BY 1`) {
		run, err := strconv.Atoi(id)
		require.NoError(s.t, err)
		require.NoError(s.t, jobs.Replay(s.t.Context(), s.Pool, int64(s.Succeeds(run))))
	}
	require.Equal(s.t, s.Int(`SELECT sum(applicants) FROM matchday.runs`),
		s.Int(`SELECT count(*) FROM matchday_private.results`), "an interrupted attempt left results")
	require.Positive(s.t, s.Int(`SELECT count(*) FROM matchday.runs WHERE attempts > 1`))
}

func (s *soak) requireNothingAcknowledgedIsLost() {
	for _, act := range slices.Concat(sqltest.Answers, sqltest.Corrections) {
		notes := s.acknowledged[act.Name]
		assert.NotEmpty(s.t, notes, "never done: %s", act.Name)
		assert.Empty(s.t, s.Rows(`SELECT unnest($1::text[]) EXCEPT SELECT note FROM matchday.timeline`, notes),
			"lost: %s", act.Name)
	}
}

// requireEveryPromiseKept checks the offers against the seats, and against the timeline that families were told.
func (s *soak) requireEveryPromiseKept() {
	s.Exec(`CREATE TABLE history AS SELECT * FROM matchday.timeline;
		CREATE INDEX ON history (round, applicant); ANALYZE history`)
	for fault, query := range map[string]string{
		"a seat promised twice": `TABLE overbookings`,
		"two seats at once, without a move that awaits consent": `SELECT round, applicant FROM matchday.current_places
			JOIN matchday.season_rules USING (round) GROUP BY round, applicant, moves_need_consent
			HAVING count(*) > 1 + moves_need_consent::integer`,
		"an offer that is not on record": `SELECT offer_id FROM matchday.offers
			EXCEPT SELECT offer_id FROM history WHERE event LIKE 'offered%'`,
		// A withdrawal ends both a seat and a move that awaits consent, with one event.
		"an offer that changed off the record": `SELECT * FROM matchday.offers o
			WHERE state NOT IN ('open', 'expired') AND NOT EXISTS (
			    SELECT FROM history h WHERE (h.round, h.applicant, h.event) = (o.round, o.applicant, o.state)
			       AND (h.offer_id = o.offer_id OR h.event = 'withdrawn'))`,
		"an offer that ended, and stands again off the record": `SELECT * FROM matchday.offers o
			WHERE state IN ('open', 'accepted', 'accepted_waiting') AND (
			    SELECT event FROM history h
			    WHERE (h.round, h.applicant, h.offer_id) = (o.round, o.applicant, o.offer_id)
			    ORDER BY at DESC, event_id DESC LIMIT 1
			) IN ('declined', 'expired', 'replaced', 'withdrawn', 'rescinded', 'recalled')`,
		"a run replaced a seat by no better one": `SELECT old.offer_id FROM matchday_private.offers old
			JOIN matchday_private.offers new ON new.offer_id = old.replaced_by AND new.run_id IS NOT NULL
			WHERE matchday_private.choice_rank(old.round, old.applicant, new.program)
			      >= matchday_private.choice_rank(old.round, old.applicant, old.program)`,
		"a run's offers made twice": `SELECT run_id FROM matchday_private.offers
			WHERE run_id IS NOT NULL AND NOT joins_twin GROUP BY 1 HAVING count(DISTINCT offered_at) > 1`,
	} {
		assert.Empty(s.t, s.Rows(query), fault)
	}
}

// requireEveryRuleTookEffect guards against a soak that passes because nothing happened.
func (s *soak) requireEveryRuleTookEffect() {
	for effect, rows := range map[string]string{
		"a reserved seat":   `matchday.offers WHERE reserve IS NOT NULL`,
		"a priority group":  `matchday_private.results WHERE group_ranks IS NOT NULL`,
		"a full cap":        `matchday.cap_cutoffs WHERE cutoff IS NOT NULL`,
		"a closure":         `matchday.closures`,
		"an expiry":         `history WHERE event = 'expired'`,
		"a move by consent": `matchday_private.retained_seats`,
		"a twin's seat":     `matchday_private.offers WHERE joins_twin`,
		"the lists' closing": `matchday.season_rules JOIN matchday.runs USING (round)
			WHERE scheduled_for > lists_close_at`,
	} {
		assert.Equal(s.t, "t", s.Text(`SELECT EXISTS (SELECT FROM `+rows+`)`), "never seen: %s", effect)
	}
	assert.Equal(s.t, "t", s.Text(`
		SELECT bool_and(first_late > last_early) FROM (
		    SELECT min(lottery_position) FILTER (WHERE is_late) AS first_late,
		           max(lottery_position) FILTER (WHERE NOT is_late AND applicant ~ '^a\d{1,3}$') AS last_early
		    FROM matchday.assignments, starts_with(applicant, 'late') AS is_late
		    WHERE round = $1 GROUP BY run_id) AS draws`, fmt.Sprint(everyRuleRound)), "latecomers are drawn last")
	// Only automatic offers have a deadline when they are made, unless they replace one that had.
	const automatic = ` FROM history o JOIN matchday.season_rules USING (round)
		WHERE event = 'offered' AND respond_by IS NOT NULL AND NOT EXISTS (
		    SELECT FROM history h
		    WHERE (h.round, h.applicant, h.at, h.event) = (o.round, o.applicant, o.at, 'replaced'))`
	assert.Equal(s.t, "17:00:00", s.Text(`SELECT DISTINCT (respond_by AT TIME ZONE time_zone)::time`+automatic+
		` AND round = $1`, fmt.Sprint(deadlineTimeRound)))
	assert.Empty(s.t, s.Rows(`SELECT offer_id`+automatic+` AND at > lists_close_at + '5 seconds'`),
		"automatic offers after the lists had closed")
}
