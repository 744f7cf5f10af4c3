package sqlsuite_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

// offices simulates two admissions offices, each with its own copy of one round, whose applicants act alike. The
// careful office makes no mistakes. The hasty office makes mistakes and corrects them, and must end in the same state.
type offices struct {
	*sqltest.DB
	t         *testing.T
	random    *rand.Rand
	night     int
	arrivals  int
	takenBack map[string]int // how many mistakes were corrected, by kind
}

const careful, hasty = "careful", "hasty"

// call runs a statement with the round's name in place of $r, and reports whether it succeeded. Any error other than an
// ordinary refusal fails the test.
func (o *offices) call(round, sql string) bool {
	err := o.Try(strings.ReplaceAll(sql, "$r", "'"+round+"'"))
	if err != nil {
		require.Regexp(o.t, `SQLSTATE (55000|P0002|22023)`, err, sql)
	}
	return err == nil
}

// must is like call, but any error fails the test.
func (o *offices) must(round, sql string) {
	o.t.Helper()
	o.Exec(strings.ReplaceAll(sql, "$r", "'"+round+"'"))
}

// pick returns a random row of a query about the careful round, as its columns.
func (o *offices) pick(query string) []string {
	rows := o.Rows(`SELECT * FROM (`+query+`) AS rows ORDER BY rows`, careful)
	if len(rows) == 0 {
		return []string{"none", "none"}
	}
	return strings.Fields(rows[o.random.IntN(len(rows))])
}

// anyEvent returns a random applicant, a call that affects them, and the timeline event that the call records.
func (o *offices) anyEvent() (applicant, sql, event string) {
	offer := o.pick(`SELECT applicant, program FROM matchday.current_places WHERE round = $1`)
	choice := o.pick(`SELECT applicant, program FROM matchday.applicant_preferences WHERE round = $1`)
	answer := func(word, event string) (string, string, string) {
		return offer[0], fmt.Sprintf(`SELECT matchday.respond($r, '%s', '%s', '%s')`, offer[0], offer[1], word), event
	}
	switch o.random.IntN(12) {
	case 0:
		return answer("accept", "accepted")
	case 1, 2, 3, 4:
		return answer("accept_and_wait", "accepted_waiting")
	case 5, 6:
		return answer("decline", "declined")
	case 7:
		return choice[0], fmt.Sprintf(`SELECT matchday.withdraw($r, '%s')`, choice[0]), "withdrawn"
	case 8:
		return choice[0], fmt.Sprintf(`SELECT matchday.leave_list($r, '%s', '%s')`, choice[0], choice[1]), "left_list"
	case 9:
		return offer[0], fmt.Sprintf(`SELECT matchday.extend_offer($r, '%s', '2200-01-%02d 12:00Z')`,
			offer[0], 1+o.night%28), "extended"
	case 10:
		return offer[0], fmt.Sprintf(`SELECT matchday.rescind($r, '%s', 'Night %d')`, offer[0], o.night), "rescinded"
	default:
		return choice[0], fmt.Sprintf(`SELECT matchday.offer_by_hand($r, '%s', '%s', 'Appeal')`, choice[0], choice[1]),
			"offered_by_hand"
	}
}

// applyRandomEvent records the same real event in both offices.
func (o *offices) applyRandomEvent() {
	applicant, sql, _ := o.anyEvent()
	switch o.random.IntN(12) {
	case 0:
		sql = fmt.Sprintf(`SELECT matchday.reinstate($r, '%s')`, applicant)
	case 1:
		sql = fmt.Sprintf(`UPDATE matchday_private.offers SET respond_by = '2001-01-01Z'
			WHERE (round, applicant, state) = ($r, '%s', 'open')`, applicant)
	case 2:
		o.arrivals++
		sql = fmt.Sprintf(`INSERT INTO matchday.applicant_preferences
			SELECT round, 'late%d', program, rank FROM matchday.applicant_preferences
			WHERE (round, applicant) = ($r, '%s');
			INSERT INTO matchday.program_preferences
			SELECT round, program, 'late%[1]d', rank FROM matchday.program_preferences
			WHERE (round, applicant) = ($r, '%[2]s')`, o.arrivals, applicant)
	}
	require.Equal(o.t, o.call(careful, sql), o.call(hasty, sql), sql)
}

func (o *offices) events() int {
	return o.Int(`SELECT count(event_id) FROM matchday.timeline WHERE round = $1`, hasty)
}

// makeAndCorrectMistake has the hasty office record something wrong, and then undo it.
func (o *offices) makeAndCorrectMistake() {
	applicant, sql, event := o.anyEvent()
	program := o.pick(`SELECT program FROM matchday.programs WHERE round = $1`)[0]
	switch o.random.IntN(12) {
	case 0:
		o.must(hasty, fmt.Sprintf(`SELECT matchday.rename_program($r, '%s', 'Typo', 'Slip'),
			matchday.rename_program($r, 'Typo', '%[1]s', 'Back')`, program))
		o.takenBack["program's name"]++
	case 1:
		o.must(hasty, fmt.Sprintf(`SELECT matchday.rename_applicant($r, '%s', 'Typo', 'Slip'),
			matchday.rename_applicant($r, 'Typo', '%[1]s', 'Back')`, applicant))
		o.takenBack["applicant's name"]++
	default:
		if before := o.events(); o.call(hasty, sql) && o.events() > before {
			require.Equal(o.t, "t", o.Text(`SELECT matchday.undo($1, $2, $3, $4)`, hasty, applicant, event,
				fmt.Sprint("Mistake ", before)), sql)
			o.takenBack[event]++
		}
	}
}

func (o *offices) deadline() string {
	return fmt.Sprintf("'2099-01-01 12:00Z'::timestamptz + '%d days'", o.night)
}

func (o *offices) offer(round, method, deadline string) (run int) {
	run = o.Run(fmt.Sprintf("'%s', '%s'", round, method))
	o.Exec(`SELECT matchday.make_offers($1, `+deadline+`)`, run)
	return run
}

// offerInBoth runs a method and makes its offers in both offices. The hasty office sometimes offers too many seats
// first, and recalls them. It also lets one offer expire early, and reopens it.
func (o *offices) offerInBoth(method string) {
	o.offer(careful, method, o.deadline())
	if o.night%3 == 0 {
		o.must(hasty, `UPDATE matchday.programs SET capacity = capacity * 10 WHERE round = $r`)
		run := o.offer(hasty, method, o.deadline())
		o.must(hasty, `UPDATE matchday.programs SET capacity = capacity / 10 WHERE round = $r`)
		o.takenBack["recalled"] += o.Int(`SELECT matchday.recall_offers($1, 'Typed a 0 too many')`, run)
	}
	run := o.offer(hasty, method, o.deadline())
	// Reopening sets this run's deadline. So skip offers that inherited a later deadline, which it would change.
	for _, applicant := range o.Rows(`SELECT applicant FROM matchday.offers
		WHERE run_id = $1 AND state = 'open' AND respond_by = `+o.deadline()+` ORDER BY 1 LIMIT 1`, run) {
		o.Exec(`UPDATE matchday_private.offers SET respond_by = now() WHERE (run_id, applicant) = ($1, $2)`,
			run, applicant)
		require.Equal(o.t, 1, o.Int(`SELECT matchday.reopen_offers($1, `+o.deadline()+`, 'Too soon', $2)`,
			run, applicant))
		o.takenBack["reopened"]++
	}
}

var sentenceEnd = regexp.MustCompile(`\.( |$)`)

func (o *offices) requireAlike() {
	for _, query := range []string{
		`SELECT applicant, program, state, reserve, respond_by FROM matchday.current_holders WHERE round = $1`,
		`SELECT program, position, applicant FROM matchday.current_waitlists WHERE round = $1`,
		`SELECT program, category, position, applicant FROM matchday.current_reserve_waitlists WHERE round = $1`,
	} {
		requireSameRows(o.t, o.Rows(query, careful), o.Rows(query, hasty))
	}
}

const standings = ` FROM (SELECT DISTINCT round, applicant FROM matchday.applicant_preferences WHERE round = $1) AS a,
	matchday.standing(round, applicant)`

func (o *offices) requireTrueStandings() {
	const outcomes = `SELECT applicant, program, outcome, waitlist_position` + standings
	requireSameRows(o.t, o.Rows(outcomes, careful), o.Rows(outcomes, hasty))
	for _, reason := range o.Rows(`SELECT reason`+standings, hasty) {
		require.Contains(o.t, []int{1, 2, 3, 4}, len(sentenceEnd.FindAllString(reason, -1)), reason)
		require.NotRegexp(o.t, `  | \.|\.\.`, reason)
	}
	require.Empty(o.t, o.Rows(`
		SELECT program FROM matchday.current_seats s WHERE round = $1 AND offered - (
		    SELECT count(*) FROM matchday.offers o WHERE (o.round, o.program) = (s.round, s.program) AND run_id IS NULL
		) - (SELECT count(*) FROM matchday.guaranteed_seats g WHERE (g.round, g.program) = (s.round, s.program))
		> capacity`, hasty), "a seat is offered twice")
}

func TestAnOfficeThatCorrectsItsMistakesEndsInTheSameStateAsACarefulOne(t *testing.T) {
	t.Parallel()
	const everyRule = "moves_need_consent = true, latecomers_last = true, decline_keeps_guarantee = true, " +
		"time_zone = 'Asia/Tokyo', deadline_time = '17:00', lists_close_at = '2300-01-01Z'"
	for name, rules := range size.Cases("every rule, with reserves", map[string]string{
		"no rule": "time_zone = NULL", "no rule, with reserves": "time_zone = NULL",
		"consent": "moves_need_consent = true", "consent, with reserves": "moves_need_consent = true",
		"latecomers": "latecomers_last = true", "guarantees": "decline_keeps_guarantee = true",
		"clocks":     "time_zone = 'Asia/Tokyo', deadline_time = '17:00', lists_close_at = '2300-01-01Z'",
		"every rule": everyRule, "every rule, with reserves": everyRule,
	}) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			seed := uint64(len(name) + len(rules))
			o := &offices{
				DB: sqltest.WithWorker(t), t: t, random: rand.New(rand.NewPCG(seed, 0)), takenBack: map[string]int{},
			}
			for _, round := range []string{careful, hasty} {
				o.Load(round, testround.Round{})
				o.must(round, `INSERT INTO matchday.season_rules VALUES ($r);
					UPDATE matchday.season_rules SET `+rules+`;
					INSERT INTO matchday.programs SELECT $r, 'P' || p, 3 FROM generate_series(0, 4) AS p;
					INSERT INTO matchday.applicant_preferences
					SELECT $r, 'a' || a, 'P' || p, abs(hashtext(a || ':' || p)) % 4
					FROM generate_series(10, 33) AS a, generate_series(0, 4) AS p WHERE (a + p) % 5 > 0;
					INSERT INTO matchday.program_preferences
					SELECT round, program, applicant, abs(hashtext(program || applicant)) % 4
					FROM matchday.applicant_preferences WHERE round = $r;
					INSERT INTO matchday.guaranteed_seats SELECT $r, 'a1' || p, 'P' || p * 2 % 5
					FROM generate_series(0, 3) AS p`)
				if strings.Contains(name, "reserves") {
					o.must(round, `INSERT INTO matchday.reserves
						SELECT $r, 'P' || p, 'near', 1, p % 2 = 0, p > 1 FROM generate_series(0, 3) AS p;
						INSERT INTO matchday.applicant_categories
						SELECT $r, 'a' || a, 'near' FROM generate_series(10, 33, 2) AS a`)
				}
			}
			for o.offerInBoth("two_stage"); o.night < size.Of(5, 30); {
				o.night++
				for range 6 {
					o.applyRandomEvent()
					o.makeAndCorrectMistake()
				}
				o.requireAlike()
				method := "waitlist"
				if o.night%5 == 4 {
					method = "largest"
				}
				o.offerInBoth(method)
				o.requireAlike()
				o.requireTrueStandings()
			}
			requireEveryRunVerifiesAndReplays(t, sqltest.Season{DB: o.DB})
			require.GreaterOrEqual(t, len(o.takenBack), size.Of(7, 11), o.takenBack)

			// Apart from each mistake and its correction, the hasty office's timeline has the same answers as the
			// careful one's.
			const answers = `SELECT applicant, event, program FROM matchday.timeline t
				WHERE round = $1 AND event IN ('accepted', 'accepted_waiting', 'declined', 'withdrawn', 'left_list')
				  AND note IS NULL AND NOT EXISTS (SELECT FROM matchday.timeline WHERE undoes = t.event_id)
				ORDER BY applicant, event_id`
			require.Equal(t, o.Rows(answers, careful), o.Rows(answers, hasty))
			for _, row := range o.Rows(`SELECT mistake.event, count(*) FROM matchday.timeline correction
				JOIN matchday.timeline mistake ON mistake.event_id = correction.undoes GROUP BY 1`) {
				event, count, _ := strings.Cut(row, " ")
				require.Equal(t, fmt.Sprint(o.takenBack[event]), count, event)
			}
		})
	}
}
