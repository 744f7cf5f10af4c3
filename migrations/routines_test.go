package migrations_test

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/golden"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/jobs"
	"example.com/matchday/migrations"
)

func TestTheRevisionRisesWithEveryEdit(t *testing.T) {
	t.Parallel()
	number, checksum := migrations.Revision()
	if !strings.Contains(readFile(t, "routines/revision"), checksum) {
		number++
	}
	golden.Compare(t, "routines/revision", fmt.Sprintln(number, checksum))
}

func routineFiles(t *testing.T) map[string]string {
	paths, err := filepath.Glob("routines/*/*.sql")
	require.NoError(t, err)
	files := map[string]string{}
	for _, path := range append(paths, "routines/retired.sql") {
		files[strings.TrimSuffix(strings.TrimPrefix(path, "routines/"), ".sql")] = readFile(t, path)
	}
	return files
}

func TestEveryRoutineFileIsAppliedAndFitsAReview(t *testing.T) {
	t.Parallel()
	files := routineFiles(t)
	require.ElementsMatch(t, migrations.Topics, slices.Collect(maps.Keys(files)))
	for name, text := range files {
		assert.Empty(t, regexp.MustCompile(`.{121,}`).FindString(text), name)
	}
}

func TestEveryFunctionAndViewHasOneHome(t *testing.T) {
	t.Parallel()
	definition := regexp.MustCompile(`CREATE OR REPLACE (?:FUNCTION|VIEW) ([\w.]+)[ (]`)
	db := sqltest.New(t)
	defined := db.Rows(`SELECT unnest(ARRAY['matchday.run_', 'matchday_private.frozen_']) || name
		FROM matchday.input_tables WHERE kind = 'rule'
		EXCEPT SELECT 'matchday_private.frozen_applicant_measures'`)
	for _, text := range routineFiles(t) {
		for _, match := range definition.FindAllStringSubmatch(text, -1) {
			defined = append(defined, match[1])
		}
	}
	require.ElementsMatch(t, defined, db.Rows(`
		SELECT schema || '.' || name
		FROM (SELECT pronamespace::regnamespace::text, proname FROM pg_proc
		      UNION ALL SELECT schemaname, viewname FROM pg_views) AS object (schema, name)
		WHERE schema IN ('matchday', 'matchday_private')`))
}

func TestReleasedMigrationsAreNeverEdited(t *testing.T) {
	t.Parallel()
	for line := range strings.Lines(readFile(t, "testdata/released.sha256")) {
		checksum, name, _ := strings.Cut(strings.TrimSpace(line), "  ")
		assert.Equal(t, checksum, fmt.Sprintf("%x", sha256.Sum256([]byte(readFile(t, name)))), name)
	}
}

const replaceLimits = `CREATE OR REPLACE VIEW matchday.limits AS SELECT 'other' AS name, 1 AS value, '' AS meaning`

func TestNewerRoutinesAreRefusedAndLeftAlone(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Exec(replaceLimits + `;
		UPDATE matchday_private.applied_routines SET revision = revision + 1, checksum = 'newer'`)
	require.ErrorIs(t, migrations.Up(t.Context(), db.Pool), migrations.ErrTooNew)
	require.ErrorContains(t, jobs.Work(t.Context(), db.URL, jobs.Config{}), "upgrade the matchday binary")
	require.Equal(t, "other", db.Text(`SELECT name FROM matchday.limits`))
}

func TestOtherRoutinesAreRefusedUntilReplaced(t *testing.T) {
	t.Parallel()
	for name, record := range map[string]string{
		"older":         `UPDATE matchday_private.applied_routines SET revision = revision - 1`,
		"unknown":       `UPDATE matchday_private.applied_routines SET checksum = 'another build'`,
		"never applied": `DELETE FROM matchday_private.applied_routines`,
	} {
		db := sqltest.New(t)
		db.Exec(replaceLimits + "; " + record)
		err := jobs.Work(t.Context(), db.Login("IN ROLE matchday_worker").URL, jobs.Config{})
		require.ErrorIs(t, err, migrations.ErrTooOld, name)
		require.NoError(t, migrations.Up(t.Context(), db.Pool))
		require.NoError(t, migrations.Check(t.Context(), db.Pool))
		require.Greater(t, db.Int(`SELECT count(*) FROM matchday.limits`), 1, name)
	}
}

func TestMigratingRepairsRoutinesAndGrants(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	sound := dumpSchema(db)
	for _, damage := range []string{
		replaceLimits,
		`DROP FUNCTION matchday.compare`,
		`ALTER TABLE matchday_private.results DISABLE TRIGGER immutable`,
		`GRANT EXECUTE ON FUNCTION matchday.purge TO PUBLIC; REVOKE ALL ON matchday.rounds FROM matchday_officer`,
	} {
		db.Exec(damage)
		require.NoError(t, migrations.Up(t.Context(), db.Pool))
		require.Equal(t, sound, dumpSchema(db), damage)
	}
}

func TestMigratingNeverBlocksAnOfficesQueries(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	report := db.Begin(`TABLE matchday.assignments`)
	require.NoError(t, migrations.Up(t.Context(), db.Pool), "with nothing to replace, it does not wait")

	db.Exec(`DELETE FROM matchday_private.applied_routines`)
	migrated := make(chan error)
	go func() { migrated <- migrations.Up(t.Context(), db.Pool) }()
	db.AwaitLockWait()
	_, err := report.Exec(t.Context(), `TABLE matchday.runs`)
	require.NoError(t, err, "the migration had locked this view, and must let go")
	require.NoError(t, report.Commit(t.Context()))
	require.NoError(t, <-migrated)
}
