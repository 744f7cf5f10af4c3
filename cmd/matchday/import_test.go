package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer/read"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
	"example.com/matchday/jobs"
)

func TestImportSaysWhatItReadAndFound(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	form := folder(t, map[string]string{
		"applicant_preferences.csv": "Student;First choice;Second choice\r\na;Oak;Elm\r\n\"b\\N\";Oak;\r\n",
	})
	said := matchday(t, db, 0, "import", "tab\tround", form).stderr
	for _, want := range []string{"2 applicants, 2 programs, 3 choices", "wide layout", "warning not_applied (1)"} {
		require.Contains(t, said, want)
	}
	require.Equal(t, `a Elm 2, a Oak 1, b\N Oak 1`, db.Text(`SELECT applicant, program, rank
		FROM matchday.applicant_preferences WHERE round = E'tab\tround' ORDER BY 1, 2`))
}

func TestImportIsAllOrNothing(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	matchday(t, db, 0, "import", "r", folder(t, nil))
	const everything = `SELECT * FROM matchday.rounds, matchday.programs, matchday.applicant_preferences
		ORDER BY 1, 4, 7, 8`
	before := db.Text(everything)

	// Enough rows that some have gone to the server before the fault is met.
	var rows strings.Builder
	for applicant := range 200_000 {
		fmt.Fprintf(&rows, "a%d,Oak,1\n", applicant)
	}
	lateFaults := folder(t, map[string]string{
		"applicant_preferences.csv": "applicant,program,rank\n" + rows.String() + "y,Oakk,1\nz,Elm,soon\n",
	})
	said := matchday(t, db, exitRefused, "import", "r", lateFaults, "--replace").stderr
	require.Regexp(t, `applicant_preferences.csv.*row 200002.*"Oakk".*"Oak"`, said)
	require.Regexp(t, `applicant_preferences.csv.*row 200003.*"soon"`, said)

	partialDraw := folder(t, map[string]string{"applicants.csv": "applicant,lottery_number\na,1\n"})
	require.Contains(t, matchday(t, db, exitRefused, "import", "new", partialDraw).stderr,
		"applicant 'b' has no lottery_number")
	require.Contains(t, matchday(t, db, exitRefused, "import", "r", sample).stderr, "pass --replace")
	db.Exec(`UPDATE matchday_private.settings SET entries = 100`)
	require.Contains(t, matchday(t, db, exitRefused, "import", "new", sample).stderr, "limit")
	require.Equal(t, before, db.Text(everything))
}

func TestReplaceKeepsTheSeed(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	db.Load("r", testround.Parse("old: X; X: old"))
	matchday(t, db, 0, "import", "r", folder(t, nil), "--replace")
	require.Equal(t, "test Elm, test Oak",
		db.Text(`SELECT seed, program FROM matchday.rounds, matchday.programs ORDER BY 2`))
	require.Empty(t, db.Rows(`SELECT * FROM matchday.applicants`))
}

// The authors' own files lie in a folder named files, beside the reference rounds.
func TestPublishedFilesGiveTheReferenceRounds(t *testing.T) {
	t.Parallel()
	files := filepath.Join(os.Getenv("MATCHDAY_ROUNDS"), "..", "files")
	wpi := filepath.Join(files, "wpi-2017-2018")
	for name, args := range map[string][]string{
		"pyhrtc-hrt-759": {filepath.Join(files, "pyhrtc-hrt-759.txt")},
		"wpi-2017-2018": {
			"--programs", filepath.Join(wpi, "project_capacity.csv"),
			"--applicant-preferences", filepath.Join(wpi, "student_preference.csv"), "--program-preferences",
			filepath.Join(wpi, "project_preference.csv"),
		},
	} {
		reference := testround.Reference(t, name)
		db := sqltest.New(t)
		db.Load("reference", reference)
		matchday(t, db, 0, append([]string{"import", "imported"}, args...)...)
		const pairs = `
			SELECT ltrim(applicant, 'a'), ltrim(program, 'p'), capacity,
			       dense_rank() OVER (PARTITION BY applicant ORDER BY a.rank), dense_rank() OVER (PARTITION BY program
			         ORDER BY p.rank)
			FROM matchday.applicant_preferences a JOIN matchday.program_preferences p USING (round, applicant, program)
			JOIN matchday.programs USING (round, program) WHERE round = $1 ORDER BY 1, 2`
		db.Exec(`ANALYZE`)
		require.Equal(t, db.Rows(pairs, "reference"), db.Rows(pairs, "imported"), name)
	}
}

func TestGuaranteedSeatsAreReadAndNeverLapseByOmission(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	transfers := folder(t, map[string]string{"guaranteed_seats.csv": "Pupil,School\nz,Oak\na,\n"})
	for range 2 {
		require.Contains(t, matchday(t, db, 0, "solve", transfers, "--round", "r").stderr, "already promised to 1")
	}
	require.Equal(t, "a Elm, b -, z Oak", db.Places(2))
	require.Contains(t, matchday(t, db, 0, "import", "r", folder(t, nil), "--replace").stderr, "keeps its 1")
	require.Equal(t, "r z Oak", db.Text(`TABLE matchday.guaranteed_seats`))

	twice := folder(t, map[string]string{"guaranteed_seats.csv": "applicant,program\na,Oak\na,Elm\nb,Ash\n"})
	require.Regexp(t, `(?s)row 3.*"a" has a guaranteed seat in row 2 too.*row 4.*"Ash" is not among`,
		matchday(t, db, exitRefused, "import", "s", twice).stderr)
}

func TestReservesAreSolvedExportedAndNeverLapseByOmission(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	reserving := folder(t, map[string]string{
		"reserves.csv":             "program,category,seats\nOak,near,1\n",
		"applicant_categories.csv": "applicant,category\na,near\n",
	})
	for range 2 {
		exported := matchday(t, db, 0, "solve", reserving, "--round", "r", "--out", "-").stdout
		require.Regexp(t, `reason,reserve\r?\na,Oak,.*,near\r?\nb,,`, exported)
	}
	db.Exec(`UPDATE matchday.reserves SET on_top = true`)
	require.Contains(t, matchday(t, db, exitRefused, "solve", reserving, "--round", "r").stderr, "pass --replace")
	require.Regexp(t, "(?s)no applicant categories, so the round keeps its 1.*no reserves, so the round keeps its 1",
		matchday(t, db, 0, "import", "r", folder(t, nil), "--replace").stderr)

	beyond := folder(t, map[string]string{"reserves.csv": "program,category,seats\nOak,near,2\n"})
	require.Contains(t, matchday(t, db, exitRefused, "import", "s", beyond).stderr,
		"reserves 2 seats, and its capacity is 1")
}

func TestEveryRuleComesFromFilesAndNoneLapsesByOmission(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	files := map[string]string{
		"programs.csv":              "program,capacity,institution,turn,Head\nOak,1,Hill,0,Kim\nElm,1,Hill,0,Lou\n",
		"applicant_preferences.csv": "Pupil,Choice 1,Family,Distance (metres)\na,Oak,Reed,910\nb,Oak,,850\n",
		"priority_groups.csv": "name,categories,order_by\n\"\"\"Twins\"\" \\ co\",sibling_placed,\nAll " +
			"others,,distance\n",
		"shared_caps.csv":     "cap,seats\nKim,1\nLou,1\n",
		"minimum_intakes.csv": "program,minimum\nOak,1\n",
		"season_rules.csv":    "rule,value\ntime_zone,Europe/London\nlists_close_at,2027-08-31 17:00\n",
		"plan.toml":           "ignore = 'program_preferences.csv'",
	}
	for range 2 {
		matchday(t, db, 0, "solve", folder(t, files), "--round", "r")
	}
	require.Contains(t, db.Text(`SELECT reason FROM matchday.explain(2, 'a')`),
		"the group 'All others', at a distance of 850 metres. a is in that group, at 910 metres")
	const rules = `SELECT (SELECT min(name) FROM matchday.priority_groups), (SELECT family FROM matchday.families),
		(SELECT count(*) FROM matchday.institutions JOIN matchday.shared_cap_programs USING (program)),
		(SELECT minimum FROM matchday.minimum_intakes), lists_close_at = '2027-08-31 16:00Z' FROM matchday.season_rules`
	require.Equal(t, `"Twins" \ co Reed 2 1 t`, db.Text(rules))

	bare := folder(t, map[string]string{"plan.toml": "ignore = 'program_preferences.csv'\nunranked = 'groups'"})
	matchday(t, db, 0, "import", "r", bare, "--replace")
	require.Equal(t, `"Twins" \ co Reed 2 1 t`, db.Text(rules))
	require.Contains(t, matchday(t, db, 0, "import", "s", bare).stderr, "the round has no priority groups yet")
	require.Contains(t, matchday(t, db, 0, "import", "r", folder(t, nil), "--replace").stderr,
		"take the place of the round's priority groups")
}

func TestARankOfSeveralColumnsIsToldInTheirWords(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	matchday(t, db, 0, "solve", "--round", "r", folder(t, map[string]string{
		"applicant_preferences.csv": "Pupil,Choice 1\na,Oak\nb,Oak\n",
		"program_preferences.csv":   "Pupil,Band,Test mark\na,1,60\nb,1,71.5\n",
		"plan.toml": "[program_preferences]\nrank = ['Band', 'Test mark']\nbest = ['lowest', " +
			"'highest']",
	}))
	require.Contains(t, db.Text(`SELECT reason FROM matchday.explain(1, 'a')`),
		"a had Band 1 and Test mark 60, and the last one admitted had Band 1 and Test mark 71.5.")
	db.Exec(`SELECT matchday.make_offers(1)`)
	told := db.Text(`SELECT reason FROM matchday.standing('r', 'a')`)
	require.Contains(t, told, "a had Band 1 and Test mark 60.")
	require.NotContains(t, told, "71.5", "one admitted child's mark is not told to another family")

	db.Exec(`UPDATE matchday.program_preferences SET rank = 3 WHERE applicant = 'a'`)
	db.Work(jobs.Config{})
	require.NotContains(t, db.Text(`SELECT reason FROM matchday.explain($1, 'a')`, db.Run("'r'")), "Band")
}

func TestADryRunHasTheLimitsOfANewDatabase(t *testing.T) {
	t.Parallel()
	require.Equal(t, fmt.Sprintf("%d, %d", read.DefaultLimits.Entries, read.DefaultLimits.ListLength),
		sqltest.New(t).Text(`SELECT value FROM matchday.limits WHERE name IN ('entries', 'list_length') ORDER BY name`))
}
