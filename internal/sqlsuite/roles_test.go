package sqlsuite_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

func TestEachRoleHasExactlyTheListedRights(t *testing.T) {
	t.Parallel()
	const auditors, officers = "auditor officer", "officer"
	// rights maps a privilege on an object to the roles that have it. For an object that is not listed, auditors and
	// officers have SELECT, and no role has any other privilege.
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
		SELECT format('%s %s.%s=%s', privilege, schema, name,
		              string_agg(replace(role, 'matchday_', ''), ' ' ORDER BY role) FILTER (WHERE granted))
		FROM (
		    SELECT privilege, relnamespace::regnamespace::text, relname, role, has_table_privilege(role, oid, privilege)
		    FROM pg_class, role,
		         unnest('{SELECT, INSERT, UPDATE, DELETE, TRUNCATE, REFERENCES, TRIGGER}'::text[]) AS privilege
		    WHERE relkind IN ('r', 'v')
		    UNION ALL
		    SELECT 'EXECUTE', pronamespace::regnamespace::text, proname, role,
		           has_function_privilege(role, oid, 'EXECUTE')
		    FROM pg_proc, role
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
	officer := db.Login("IN ROLE matchday_officer")
	auditor := db.Login("IN ROLE matchday_auditor")
	reader := db.Login("IN ROLE matchday_reader")
	db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	officer.Load("r", testround.Parse("a: X; b: X; X: (a b)"))
	require.ErrorContains(t, officer.Try(`UPDATE matchday.programs SET capacity = -1`), "the capacity is -1")
	first, second := officer.Run("'r', trace => true"), officer.Run("'r', 'largest'")
	officer.Exec(`SELECT matchday.copy_round(1, 'copy'), matchday.schedule('r', '01:00'), matchday.unschedule('r');
		DELETE FROM matchday.rounds WHERE round = 'copy'`)

	require.Empty(t, reader.Rows(`SELECT * FROM matchday.published_assignments`), "nothing is published yet")
	officer.Exec(`SELECT matchday.publish($1)`, first)
	officer.Exec(`SET LOCAL ROLE matchday_officer; SELECT matchday.publish(2)`)
	require.Equal(t, second, reader.Int(`SELECT DISTINCT run_id FROM matchday.published_assignments`))
	name := officer.Text(`SELECT session_user`)
	require.Equal(t, "1 "+name+" f f, 2 "+name+" t t", reader.Text(`
		SELECT run_id, published_by, superseded_at IS NULL, is_current FROM matchday.publications ORDER BY 1`))
	require.Equal(t, name, auditor.Text(`SELECT DISTINCT submitted_by FROM matchday.runs`))

	for _, relation := range db.Rows(`SELECT relname FROM pg_class
		WHERE relnamespace = 'matchday'::regnamespace AND relkind <> 'i'`) {
		auditor.Exec(`SELECT * FROM matchday.` + relation)
	}
	auditor.Exec(`SELECT matchday.explain(1, 'a'), matchday.verify(1), matchday.compare(1, 2),
		matchday.check_round('r'), matchday.wait(1)`)
	require.NoError(t, jobs.Replay(t.Context(), auditor.Pool, int64(first)))
}

func TestEachRoleCanDoItsWorkInASeason(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Login("IN ROLE matchday_worker").Work(jobs.Config{})
	officer := db.Login("IN ROLE matchday_officer").Season(chain)
	officer.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'd', 'Y')`)
	officer.Offer("two_stage")
	officer.Automate()
	officer.Exec(`SELECT matchday.extend_offer('r', 'a', NULL), matchday.withdraw('r', 'a'),
		matchday.offer_by_hand('r', 'c', 'Y', 'Appeal')`)
	sqltest.Season{DB: db}.Night()
	officer.Exec(`SELECT matchday.reinstate('r', 'a')`)
	require.Equal(t, "b X, c Y, d Y", officer.Seats())

	auditor := db.Login("IN ROLE matchday_auditor")
	require.NoError(t, jobs.Replay(t.Context(), auditor.Pool, 2))
	auditor.Exec(`SELECT matchday.standing('r', 'a')`)
	// SELECT on a view must be enough to read it, without any right to the private schema.
	clerk := db.Login("")
	db.Exec(fmt.Sprintf(`GRANT USAGE ON SCHEMA matchday TO %s; GRANT SELECT ON ALL TABLES IN SCHEMA matchday TO %[1]s`,
		clerk.Text(`SELECT session_user`)))
	for _, view := range db.Rows(`SELECT viewname FROM pg_views WHERE schemaname = 'matchday'`) {
		clerk.Exec(`TABLE matchday.` + view)
	}
}

func TestWithoutItsGrantsTheDatabaseFailsClosedUntilMigrated(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, chain)
	s.Offer("lottery")
	restored := sqltest.Empty(t)
	restored.Psql(s.Dump("--no-owner", "--no-acl"))
	restored.Exec(`GRANT USAGE ON SCHEMA matchday, matchday_private TO matchday_reader`)
	reader := restored.Login("IN ROLE matchday_reader")
	calls := restored.Rows(`
		SELECT format('SELECT %s(%s)', oid::regproc, (
		    SELECT string_agg(CASE format_type(type, NULL) WHEN 'bigint' THEN '1' ELSE 'NULL' END, ', ')
		    FROM unnest(proargtypes) AS type))
		FROM pg_proc WHERE prosecdef AND prorettype <> 'trigger'::regtype
		  AND pronamespace::regnamespace::text LIKE 'matchday%'`)
	require.Greater(t, len(calls), 30)
	for _, call := range calls {
		assert.ErrorContains(t, reader.Try(call), "its owner must run matchday migrate", call)
	}
	require.Empty(t, restored.Rows(`SELECT * FROM matchday.verify(1)`), "the owner must still be able to verify")
	require.ErrorContains(t, migrations.Check(t.Context(), restored.Pool), "lost its grants")

	restored.Migrate()
	for _, call := range calls {
		assert.ErrorContains(t, reader.Try(call), "permission denied for function", call)
	}
	require.Equal(t, 3, reader.Int(`SELECT count(*) FROM matchday.published_assignments`))
}
