package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestCompareNamesEveryKindOfChange(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	const lists = "gain: A; loss: A; up: B C; down: B C; side: (D E); same: F; F: same;"
	db.Load("before", testround.Parse(lists+"old: G; G: old; A: loss gain; B: down up; C: down up; D: side; E:"))
	db.Load("after", testround.Parse(lists+"new:; A: gain loss; B: up down; C: down up; D:; E: side"))
	db.Exec(`UPDATE matchday.applicant_preferences SET rank = rank * 10 WHERE round = 'after'`)
	before, after := db.Run("'before'"), db.Run("'after'")
	require.Equal(t, []string{"down B C moved_down", "gain - A gained", "loss A - lost", "new - - added",
		"old G - removed", "side D E moved_sideways", "up C B moved_up"},
		db.Rows(`SELECT * FROM matchday.compare($1, $2)`, before, after))
	require.Empty(t, db.Rows(`SELECT * FROM matchday.compare($1, $1)`, before))
}

func TestACopyGivesTheSameRun(t *testing.T) {
	forEachMethod(t, func(t *testing.T, db *sqltest.DB, run func(string) int) {
		round := testround.Score.Generate(100, 1)
		round.Applicants = append(round.Applicants, "undecided")
		db.Load("r", round)
		for copied, edit := range map[string]string{"drawn here": "NULL", "drawn elsewhere": "hashtext(applicant)"} {
			db.Exec(`UPDATE matchday.applicants SET lottery_number = ` + edit + ` WHERE round = 'r'`)
			original := run("r")
			db.Exec(`SELECT matchday.copy_round($1, $2)`, original, copied)
			require.Equal(t, "2", db.Text(`SELECT count(*) FROM matchday.runs WHERE run_id IN ($1, $2)
				GROUP BY input_hash, result_hash, history_hash`, original, run(copied)))
		}
		require.ErrorContains(t, db.Try(`SELECT matchday.copy_round(1, 'r')`), "round 'r' already exists")
	})
}

func TestCompareInputSaysWhyAFamilyMovedDown(t *testing.T) {
	t.Parallel()
	s := offered(t, "a: X; b: X Y; d: Y; X: a b; Y: b d")
	require.Empty(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1)`, s.Run("'r', 'waitlist'")))
	s.Apply("c", "X")
	s.Rule("decline_keeps_guarantee = true")
	s.Exec(`INSERT INTO matchday.program_preferences VALUES ('r', 'X', 'c', 1.5);
		UPDATE matchday.program_preferences SET rank = 3 WHERE (program, applicant) = ('X', 'b');
		UPDATE matchday.programs SET capacity = 2 WHERE program = 'Y';
		DELETE FROM matchday.applicants WHERE applicant = 'd';
		DELETE FROM matchday.applicant_preferences WHERE applicant = 'd';
		INSERT INTO matchday.reserves VALUES ('r', 'Y', 'near', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'b', 'near')`)
	run := s.Run("'r', 'waitlist'")
	require.Subset(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1)`, run), []string{
		"applicants joined c - lottery_number - 99", "applicants left d - lottery_number 100 -",
		"applicant_preferences added c X rank - 1", "applicant_preferences removed d Y rank 1 -",
		"program_preferences added c X rank - 1.5", "program_preferences changed b X rank 2 3",
		"programs changed - Y capacity 1 2", "reserves added - Y near: seats - 1",
		"applicant_categories added b - near - -", "season_rules added - - decline_keeps_guarantee - true",
	})
	require.Empty(t, s.Rows(`SELECT * FROM matchday.compare_input(1, $1) WHERE applicant = 'a'`, run))
}
