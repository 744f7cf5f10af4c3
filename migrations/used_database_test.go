package migrations_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

// usedDatabase has a little of everything that an office can store. Each format's dump is made from it. What the dump
// shows must not change as time passes, so every deadline in it has either passed or is centuries away.
func usedDatabase(t *testing.T) *sqltest.DB {
	db := sqltest.New(t)
	stop := db.Work(jobs.Config{})
	addPublishedRounds(db)
	addRoundWithPolicy(db)
	addRoundWithCapAndMinimum(db)
	addSeasonWithEveryRule(db)
	addSeasonWithCorrections(db)
	stop()
	db.Exec(`SELECT matchday.schedule('autumn', '02:30', 'Europe/Berlin', weekdays => '{1,2,3,4,5}',
			method => 'largest');
		SELECT matchday.cancel(matchday.submit('autumn'));
		UPDATE matchday.programs SET capacity = 2 WHERE (round, program) = ('spring', 'Oak');
		SELECT matchday.submit('spring')`)
	return db
}

func addPublishedRounds(db *sqltest.DB) {
	db.Load("autumn", testround.Pairs.Generate(20, 2))
	db.Load("spring",
		testround.Parse("zoë: Oak Elm; ali: Oak; bo: Oak Ash; Oak: (zoë ali) bo; Elm[2]: zoë; Ash[0]: bo"))
	db.Load("erased", testround.Parse("a: X; X: a"))
	db.Exec(`UPDATE matchday.program_preferences SET rank = rank * 1.25 WHERE round = 'spring';
		UPDATE matchday.applicants SET lottery_number = ascii(applicant) / 2.0 WHERE round = 'spring';
		INSERT INTO matchday.rank_details VALUES ('spring', 'bo', 'Oak', 2.5, '{Band, Mark}', '{2, 71}');
		INSERT INTO matchday.import_plans VALUES ('spring', '# the plan of the last upload');
		SELECT matchday.delete_round('erased')`)
	for _, run := range []string{
		"'autumn', 'lottery'", "'autumn'", "'autumn', 'largest', proposals => 1", "'spring', trace => true",
	} {
		db.Exec(`SELECT matchday.publish($1)`, db.Run(run))
	}
}

// Here kit wins Oak1 through a sibling who is placed in an earlier turn, and the twins are split.
func addRoundWithPolicy(db *sqltest.DB) {
	db.Load("schools", testround.Parse("kim: Oak2; kit: Oak1; tia: Oak1 Elm; tom: Oak1 Elm; Oak1:; Oak2:; Elm:"))
	db.Exec(`INSERT INTO matchday.priority_groups VALUES
			('schools', NULL, 1, 'Siblings', '{sibling_placed}', '{distance}'),
			('schools', NULL, 2, 'Others', '{}', '{distance}');
		INSERT INTO matchday.measures VALUES ('schools', 'distance', 'metres');
		INSERT INTO matchday.applicant_measures VALUES
			('schools', 'kim', 'distance', 900, NULL), ('schools', 'kit', 'distance', 900, 'Oak1'),
			('schools', 'tia', 'distance', 250.5, NULL), ('schools', 'tom', 'distance', 250.5, NULL);
		INSERT INTO matchday.families VALUES
			('schools', 'kim', 'K', false), ('schools', 'kit', 'K', false),
			('schools', 'tia', 'T', true), ('schools', 'tom', 'T', true);
		INSERT INTO matchday.institutions VALUES
			('schools', 'Oak2', 'Oak', 0), ('schools', 'Oak1', 'Oak', 1), ('schools', 'Elm', NULL, 1)`)
	db.Exec(`SELECT matchday.publish($1)`, db.Run("'schools', 'lottery'"))
}

// Here the first run closes C, and the second inherits that closure.
func addRoundWithCapAndMinimum(db *sqltest.DB) {
	db.Load("projects", testround.Parse("p: A B; q: A B; s: C A; A[2]: p q s; B[2]: p q; C[3]: s"))
	db.Exec(`INSERT INTO matchday.shared_caps VALUES ('projects', 'Dr Smith', 2);
		INSERT INTO matchday.shared_cap_programs VALUES ('projects', 'A', 'Dr Smith'), ('projects', 'B', 'Dr Smith');
		INSERT INTO matchday.minimum_intakes VALUES ('projects', 'C', 2)`)
	db.Exec(`SELECT matchday.make_offers($1)`, db.Run("'projects', 'best_choices'"))
	db.Exec(`SELECT matchday.make_offers($1)`, db.Run("'projects', 'waitlist'"))
}

// Here a has a move that awaits consent, u has joined a twin above capacity, and w waits for a reserved seat.
func addSeasonWithEveryRule(db *sqltest.DB) {
	db.Load("winter", testround.Parse("a: X Y; b: X; t: Z; u: Z; v: W; w: W; W: v w; X: b a; Y: a; Z: t u"))
	db.Exec(`INSERT INTO matchday.season_rules
			VALUES ('winter', 'Europe/Berlin', '17:00', true, true, true, '2999-01-01Z', true);
		INSERT INTO matchday.families VALUES ('winter', 't', 'T', true), ('winter', 'u', 'T', true);
		INSERT INTO matchday.reserves VALUES ('winter', 'W', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('winter', 'v', 'near'), ('winter', 'w', 'near')`)
	db.Exec(`SELECT matchday.make_offers($1)`, db.Run("'winter', 'lottery'"))
	db.Exec(`SELECT matchday.respond('winter', 'a', 'Y', 'accept_and_wait'), matchday.withdraw('winter', 'b')`)
	db.Exec(`SELECT matchday.make_offers($1)`, db.Run("'winter', 'waitlist'"))
}

func addSeasonWithCorrections(db *sqltest.DB) {
	s := db.Season("a: X; b: X Y; c: Y Z; d: Y; e: X; f: Z; h: X; X: a b e h; Y: b c d; Z[2]: c f")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'g', 'Z');
		INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'g', NULL);
		INSERT INTO matchday.rank_units VALUES ('r', NULL, 'distance', 'km');
		INSERT INTO matchday.applicant_details VALUES ('r', 'g', 'Form', '7b');
		INSERT INTO matchday.reserves
			VALUES ('r', 'Z', 'near', 1, true, true, 2), ('r', 'Y', 'sibling', 1, false, false, 0);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'f', 'near', 'Z'), ('r', 'd', 'near', NULL),
			('r', 'b', 'sibling', NULL), ('r', 'c', 'sibling', NULL)`)
	s.Offer("lottery")
	s.Exec(`SELECT matchday.respond('r', 'a', 'X', 'decline', 'Moved'), matchday.withdraw('r', 'd'),
		matchday.respond('r', 'b', 'Y', 'accept_and_wait'), matchday.offer_automatically('r', '7 days')`)
	s.Offer("waitlist")
	s.Expire("f")
	s.Expire("g")
	s.Exec(`SELECT matchday.offer_by_hand('r', 'e', 'X', 'Appeal'), matchday.extend_offer('r', 'e', '2999-01-01Z'),
		matchday.leave_list('r', 'h', 'X'), matchday.reinstate('r', 'a', 'Moved back')`)
	s.Exec(`SELECT matchday.reopen_offers(run_id, '2999-01-01Z', 'Letter lost', 'f') FROM matchday.offers
		WHERE (round, applicant) = ('r', 'f')`)
	s.Exec(`SELECT matchday.undo('r', 'd', 'withdrawn', 'Wrong child'), matchday.rescind('r', 'c', 'False address'),
		matchday.rename_applicant('r', 'b', 'bea', 'Spelling'), matchday.rename_program('r', 'Y', 'Yew', 'Full name'),
		matchday.close_program('r', 'Z', 'Flood')`)
	s.Offer("waitlist")
	s.Exec(`SELECT matchday.recall_offers(max(run_id), 'Too soon') FROM matchday.runs`)
}

// A new table, view, season rule or method fails this test until usedDatabase uses it.
func TestTheUsedDatabaseLeavesNothingOut(t *testing.T) {
	t.Parallel()
	db := usedDatabase(t)

	// The views run_<table> are among these, so some run has frozen rows of each input table that runs read.
	var empty []string
	for _, relation := range db.Rows(`
		SELECT relnamespace::regnamespace || '.' || relname FROM pg_class
		WHERE relkind IN ('r', 'v') AND relnamespace::regnamespace::text IN ('matchday', 'matchday_private')`) {
		if db.Text(`SELECT EXISTS (TABLE `+relation+`)`) == "f" {
			empty = append(empty, relation)
		}
	}
	assert.ElementsMatch(t, []string{"matchday.workers", "matchday_private.workers"}, empty,
		"only these may be empty: the worker has stopped, so that the dump has a queued run")

	assert.Empty(t, db.Rows(`SELECT key FROM matchday.run_season_rules r, jsonb_each(to_jsonb(r))
		GROUP BY key HAVING bool_and(value IN ('null', 'false'))`), "season rules that no run has frozen")
	assert.Empty(t, db.Rows(`SELECT method FROM matchday.methods
		EXCEPT SELECT method FROM matchday.runs WHERE state = 'succeeded'`), "methods without a run")
	assert.Equal(t,
		"applicant_renamed, offers_recalled, offers_reopened, program_closed, program_renamed, rescinded, undone",
		db.Text(`SELECT DISTINCT event COLLATE "C" FROM matchday_private.corrections ORDER BY 1`))
	require.Equal(t, "a X t f, u Z f t", db.Text(`SELECT applicant, program, is_move, joins_twin
		FROM matchday_private.offers WHERE is_move OR joins_twin ORDER BY 1`))
}
