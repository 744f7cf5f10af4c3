package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/store"
)

// tamper runs statements on the private tables with triggers off, which only a superuser can do.
func tamper(db *sqltest.DB, statement string) {
	db.Exec(`SET LOCAL session_replication_role = replica; SET LOCAL search_path = matchday_private; ` + statement)
}

// place returns a statement for tamper that sets an applicant's stored program, applicant_rank and program_rank to the
// SQL values.
func place(applicant, values string) string {
	return fmt.Sprintf(`UPDATE results SET (program, applicant_rank, program_rank) = (%s) WHERE applicant = '%s';`,
		values, applicant)
}

// nowhere is the values with which place leaves an applicant unplaced.
const nowhere = "NULL, NULL, NULL"

// requireDamageFound tampers with a run. verify must then return the row want, and a replay must differ.
func requireDamageFound(t *testing.T, db *sqltest.DB, run int, damage, want string) {
	t.Helper()
	tamper(db, damage)
	require.Contains(t, db.Rows(`SELECT * FROM matchday.verify($1)`, run), want)
	err := jobs.Replay(t.Context(), db.Pool, int64(run))
	require.ErrorIs(t, err, jobs.ErrDiffers)
	require.ErrorContains(t, err, "the stored run has been altered")
}

func TestVerifyAndReplayFindEveryKindOfDamage(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ name, damage, want string }{
		{"an empty seat", place("b", nowhere), "blocking_pair b Y"},
		{"envy", place("a", nowhere) + place("b", "'X', 1, 2"), "blocking_pair a X"},
		{"too many", place("b", "'X', 1, 2"), "overfull_program - X"},
		{"not chosen", place("a", "'Y', 1, 1"), "unacceptable_pair a Y"},
		{"not ranked", place("c", "'Y', 2, 1"), "unacceptable_pair c Y"},
		{"no such program", place("c", "'Q', 1, 1"), "unacceptable_pair c Q"},
		{"a row lost", `DELETE FROM results WHERE applicant = 'e'`, "missing_applicant e -"},
		{"a row added", `INSERT INTO results SELECT attempt_id, 9, 0, 'z' FROM runs`, "unknown_applicant z -"},
		{"a rank", place("a", "'X', 1, 7"), "wrong_rank a X"},
		{"the draw", `UPDATE results SET lottery_position = 9 WHERE applicant = 'a'`, "wrong_lottery_position a X"},
		{"a tie given to the unluckier", place("d", nowhere) + place("e", "'Z', 1, 1"), "lottery_order_broken d Z"},
		{"another stable result", place("d", nowhere) + place("e", "'Z', 1, 1"), "result_hash_mismatch - -"},
		{"the history", `UPDATE results SET rejections = NULL`, "history_hash_mismatch - -"},
		{"the trace", `DELETE FROM traces WHERE applicant = 'a'`, "history_hash_mismatch - -"},
		{"the input", `UPDATE frozen_programs SET capacity = 2 WHERE program = 'X'`, "input_hash_mismatch - -"},
		{"a waiting list", `UPDATE waits SET positions = '{7}' WHERE applicant = 'b'`, "wrong_waitlist - X"},
		{"the count", `UPDATE runs SET placed = 2`, "wrong_count - -"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			db := sqltest.WithWorker(t)
			db.Load("r", testround.Parse("a: X; b: X Y; c: X Y; d: Z; e: Z; X: a b c; Y[2]: b; Z: (d e)"))
			db.Exec(`UPDATE matchday.applicants SET lottery_number = ascii(applicant)`)
			run := db.Run("'r', 'lottery', trace => true")
			require.NoError(t, jobs.Replay(t.Context(), db.Pool, int64(run)))

			requireDamageFound(t, db, run, test.damage, test.want)
			require.ErrorContains(t, db.Try(`SELECT matchday.publish($1)`, run), strings.Fields(test.want)[0])
		})
	}
}

func TestReplayNamesAnotherSolverVersion(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; b: X; X: (a b)"))
	run := int64(db.Run("'r'"))
	tamper(db, `UPDATE runs SET solver_version = '0'`)
	require.NoError(t, jobs.Replay(t.Context(), db.Pool, run), "a different version alone is not an error")
	tamper(db, `UPDATE results SET rejections = NULL`)
	require.ErrorContains(t, jobs.Replay(t.Context(), db.Pool, run), "made by solver version 0")
}

func TestDamagedListsAreRefusedNotSolved(t *testing.T) {
	t.Parallel()
	for _, damage := range []string{
		`frozen_programs SET applicants[2] = NULL`, `frozen_programs SET ranks[2] = NULL`,
		`frozen_programs SET ranks = '{1}'`,
		`frozen_applicants SET programs[1] = NULL`, `frozen_applicants SET programs[1] = 'Q'`,
		`frozen_applicants SET ranks = '{1,2}'`,
	} {
		t.Run(damage, func(t *testing.T) {
			db := sqltest.New(t)
			db.Load("r", testround.Parse("a: X; b: X; X: a b"))
			run := db.Submit("'r'")
			tamper(db, "UPDATE "+damage)
			_, err := store.Load(t.Context(), db.Pool, int64(run))
			require.ErrorContains(t, err, "not as they were frozen", damage)
		})
	}
}

func TestVerifyFindsTheSameWithParallelWorkers(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.School.Generate(5500, 1).WithReserves(1))
	run := db.Run("'r', 'lottery'")
	tamper(db, place("a1", nowhere)+`UPDATE frozen_programs SET capacity = 101 WHERE program = 'P0'`)
	auditor := db.Login("IN ROLE matchday_auditor")
	found := auditor.Rows(`SELECT * FROM matchday.verify($1)`, run)
	require.Subset(t, found, []string{"input_hash_mismatch - -", "result_hash_mismatch - -"})
	require.Contains(t, strings.Join(found, " "), "blocking_pair")

	db.Exec(`ALTER DATABASE ` + db.Text(`SELECT current_database()`) + ` SET max_parallel_workers_per_gather = 0`)
	db.Pool.Reset()
	require.Equal(t, found, db.Rows(`SELECT * FROM matchday.verify($1)`, run))
}

func TestVerifyAndReplayFindEveryKindOfDamageToHoldsAndAnswers(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ name, damage, want string }{
		{"a holder put out", place("a", nowhere) + place("b", "'X', 1, 1"), "broken_promise a X"},
		{"a holder moved sideways", place("a", "'Y', 2, 1"), "broken_promise a X"},
		{"a holder moved down", place("a", "'Z', 3, 1"), "broken_promise a X"},
		{"an acceptance overruled", place("c", "'Y', 1, 2"), "broken_promise c Z"},
		{"a newcomer above capacity", place("b", "'X', 1, 1"), "overfull_program - X"},
		{"a withdrawn applicant placed", place("d", "'Y', 1, 3"), "answer_ignored d Y"},
		{"a declined seat given again", place("e", "'Y', 1, 4"), "answer_ignored e Y"},
		{"a newcomer outranked", place("f", nowhere) + place("h", "'W', 1, 2"), "blocking_pair f W"},
		{"the list's order", place("f", nowhere) + place("g", "'W', 1, 1"), "lottery_order_broken f W"},
		{"a rank for the unranked", place("i", "'X', NULL, 1"), "wrong_rank i X"},
		{"a hold", `UPDATE hold_changes SET held = NULL WHERE applicant = 'a'`, "input_hash_mismatch - -"},
		{"an answer", `UPDATE hold_changes SET given_up = '{}'`, "input_hash_mismatch - -"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			s := sqltest.NewSeason(t, `a: V (X Y) Z; b: X; c: Y Z; d: Y; e: Y; f: W; g: W; h: W;
				V[0]: a; W: (f g) h; X: b a; Y: a c d e; Z[2]: a c`)
			s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X'), ('r', 'i', 'X');
				SELECT matchday.offer_by_hand('r', 'c', 'Z', 'n'), matchday.respond('r', 'c', 'Z', 'accept'),
				       matchday.offer_by_hand('r', 'e', 'Y', 'n'), matchday.respond('r', 'e', 'Y', 'decline'),
				       matchday.withdraw('r', 'd')`)
			run := s.Run("'r', 'waitlist'")
			require.NoError(t, jobs.Replay(t.Context(), s.Pool, int64(run)))

			requireDamageFound(t, s.DB, run, test.damage, test.want)
			require.ErrorContains(t, s.Try(`SELECT matchday.make_offers($1)`, run), strings.Fields(test.want)[0])
		})
	}
}
