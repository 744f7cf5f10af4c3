package sqlsuite_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestTheWholeTableOfRights(t *testing.T) {
	t.Parallel()
	const auditors, officers = "auditor officer", "officer"
	// Whatever is not listed, auditors and officers may SELECT, and nobody may do more.
	rights := map[string]string{
		"SELECT matchday.published_assignments": auditors + " reader",
		"SELECT matchday.publications":          auditors + " reader",
	}
	grant := func(privileges, schema, objects, roles string) {
		for privilege := range strings.FieldsSeq(privileges) {
			for object := range strings.FieldsSeq(objects) {
				rights[privilege+" "+schema+"."+object] = roles
			}
		}
	}
	grant("INSERT UPDATE DELETE", "matchday", `rounds programs applicants applicant_preferences program_preferences
		guaranteed_seats rank_units applicant_details reserves applicant_categories guaranteed_reserves
		closed_programs season_rules priority_groups measures applicant_measures families institutions
		shared_caps shared_cap_programs minimum_intakes rank_details import_plans`, officers)
	grant("EXECUTE", "matchday", "check_round check_run wait explain outcomes verify compare preview_offers", auditors)
	grant("EXECUTE", "matchday", "submit cancel publish copy_round schedule unschedule", officers)
	grant("EXECUTE", "matchday", "make_offers offer_by_hand offer_automatically extend_offer reinstate", officers)
	grant("EXECUTE", "matchday", "check_offers compare_input undoable_event", auditors)
	grant("EXECUTE", "matchday", "rescind undo reopen_offers recall_offers close_program", officers)
	grant("EXECUTE", "matchday", "rename_applicant rename_program", officers)
	grant("EXECUTE", "matchday", "respond withdraw leave_list", officers+" portal")
	grant("EXECUTE", "matchday", "standing", auditors+" portal")
	grant("SELECT", "matchday", "runs workers schedules", auditors+" worker")
	grant("EXECUTE", "matchday_private", "find_run find_succeeded_run", auditors)
	grant("EXECUTE", "matchday_private", "is_name is_finite refuse_row", officers)
	grant("SELECT", "matchday_private", "applied_migrations applied_routines settings runs", auditors+" worker")
	grant("SELECT", "matchday_private", "inputs frozen_applicants frozen_programs frozen_holds", auditors+" worker")
	grant("SELECT", "matchday_private", "offer_counts frozen_reserves frozen_applicant_categories", auditors+" worker")
	grant("SELECT", "matchday_private", "frozen_closed_programs frozen_season_rules", auditors+" worker")
	grant("SELECT", "matchday_private", `frozen_priority_groups frozen_measures frozen_applicant_measures frozen_values
		frozen_families frozen_institutions frozen_shared_caps frozen_shared_cap_programs frozen_minimum_intakes
		frozen_earlier_closures frozen_rank_details`, auditors+" worker")
	grant("INSERT", "matchday_private", "results retained_seats waits traces moves closures", "worker")
	grant("EXECUTE", "matchday_private", "claim set_phase finish abandon heartbeat sign_off recover_runs", "worker")
	grant("EXECUTE", "matchday_private", "enqueue_due_schedules fire_schedule schedule_failed", "worker")
	grant("EXECUTE", "matchday_private", "enqueue_due_offers decide_offers record_expiries", "worker")

	db := sqltest.New(t)
	for _, row := range db.Rows(`
		WITH role AS (SELECT unnest(
		    '{matchday_auditor, matchday_officer, matchday_portal, matchday_reader, matchday_worker, public}'::text[]
		) AS role)
		SELECT format('%s %s.%s=%s', privilege, schema, name, string_agg(replace(role, 'matchday_', ''), ' '
		  ORDER BY role) FILTER (WHERE granted))
		FROM (SELECT privilege, relnamespace::regnamespace::text, relname, role,
		  has_table_privilege(role, oid, privilege)
		      FROM pg_class, role,
		        unnest('{SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER}'::text[]) AS privilege
		          WHERE relkind IN ('r', 'v')
		      UNION ALL SELECT 'EXECUTE', pronamespace::regnamespace::text, proname, role,
		        has_function_privilege(role, oid, 'EXECUTE') FROM pg_proc, role
		     ) AS cell (privilege, schema, name, role, granted)
		WHERE schema IN ('matchday', 'matchday_private') GROUP BY privilege, schema, name`) {
		cell, roles, _ := strings.Cut(row, "=")
		want, listed := rights[cell]
		if !listed && strings.HasPrefix(cell, "SELECT") {
			want = auditors
		}
		assert.Equal(t, want, roles, cell)
		delete(rights, cell)
	}
	require.Empty(t, rights)
	require.Equal(t, "matchday_worker", db.Text(`SELECT rolname FROM pg_roles WHERE rolname LIKE 'matchday\_%'
		AND has_schema_privilege(oid, 'matchday_river', 'USAGE')`))
	require.ErrorContains(t, db.Login("").Try(`SELECT FROM matchday.published_assignments`),
		"permission denied for schema")
}

func TestEachRoleCanDoItsWork(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	officer, auditor, reader := db.Login("IN ROLE matchday_officer"), db.Login("IN ROLE matchday_auditor"),
		db.Login("IN ROLE matchday_reader")
	db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	officer.Load("r", testround.Parse("a: X; b: X; X: (a b)"))
	require.ErrorContains(t, officer.Try(`UPDATE matchday.programs SET capacity = -1`), "the capacity is -1")
	first, second := officer.Run("'r', trace => true"), officer.Run("'r', 'largest'")
	officer.Exec(`SELECT matchday.copy_round(1, 'copy'), matchday.schedule('r', '01:00'), matchday.unschedule('r');
		DELETE FROM matchday.rounds WHERE round = 'copy'`)

	require.Empty(t, reader.Rows(`SELECT * FROM matchday.published_assignments`), "results before their time")
	officer.Exec(`SELECT matchday.publish($1)`, first)
	officer.Exec(`SET LOCAL ROLE matchday_officer; SELECT matchday.publish(2)`)
	require.Equal(t, second, reader.Int(`SELECT DISTINCT run_id FROM matchday.published_assignments`))
	name := officer.Text(`SELECT session_user`)
	require.Equal(t, "1 "+name+" f f, 2 "+name+" t t", reader.Text(`SELECT run_id, published_by, superseded_at IS NULL,
		is_current FROM matchday.publications ORDER BY 1`))
	require.Equal(t, name, auditor.Text(`SELECT DISTINCT submitted_by FROM matchday.runs`))

	for _, relation := range db.Rows(`SELECT relname FROM pg_class WHERE relnamespace = 'matchday'::regnamespace
		AND relkind <> 'i'`) {
		auditor.Exec(`SELECT * FROM matchday.` + relation)
	}
	auditor.Exec(`SELECT matchday.explain(1, 'a'), matchday.verify(1), matchday.compare(1, 2),
		matchday.check_round('r'), matchday.wait(1)`)
	require.NoError(t, jobs.Replay(t.Context(), auditor.Pool, int64(first)))
}

func TestAReadersOwnConditionsNeverSeeUnpublishedRows(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("open", testround.Parse("a: X; X: a"))
	db.Load("closed", testround.Parse("secret: X; X: secret"))
	db.Run("'closed'")
	db.Exec(`SELECT matchday.publish($1)`, db.Run("'open'"))
	reader := db.Login("IN ROLE matchday_reader")
	reader.Exec(
		`CREATE FUNCTION pg_temp.sees(name text) RETURNS boolean LANGUAGE plpgsql COST 0.0001
			AS $$ BEGIN ASSERT name <> 'secret'; RETURN true; END $$;
		SELECT FROM matchday.published_assignments WHERE pg_temp.sees(applicant)`)
}

func TestAFinishedRunCannotBeChanged(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; X: a"))
	db.Run("'r'")
	const stored = `SELECT * FROM matchday_private.runs JOIN matchday_private.results USING (attempt_id)`
	before := db.Text(stored)

	worker := db.Login("IN ROLE matchday_worker")
	require.ErrorContains(t, worker.Try(`INSERT INTO matchday_private.results VALUES (1, 2, 0, 'z')`),
		"attempt 1 is not running")
	require.ErrorContains(t, worker.Try(`SELECT matchday_private.finish(1, '9', 1, 1, 1, 1, 1, 1, 1, 1, '', '', 1, 1)`),
		"attempt 1 is not running")
	worker.Exec(`SELECT matchday_private.abandon(1, 'fail', 'no'), matchday_private.claim(1, 1, 'w'),
		matchday_private.set_phase(1, 1, 'p', 'q')`)
	require.Equal(t, "f", db.Login("IN ROLE matchday_officer").Text(`SELECT matchday.cancel(1)`))
	for _, slip := range []string{
		`UPDATE matchday_private.runs SET placed = 0`, `DELETE FROM matchday_private.runs`,
		`TRUNCATE matchday_private.results`,
		`UPDATE matchday_private.results SET program = NULL`, `DELETE FROM matchday_private.frozen_programs`,
	} {
		require.ErrorContains(t, db.Try(slip), "never change", "not even by the owner")
	}
	require.Equal(t, before, db.Text(stored))
}
