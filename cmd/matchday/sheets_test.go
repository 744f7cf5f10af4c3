package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
)

// Each folder of testdata/sheets is a small round as people save them. Its case.txt has the arguments to solve, and:
//
//	answer   the line to keep in the plan that the refusal prints, or several with " & " between
//	warns    what the first reading must say, or refused: what its refusal must say
//	plan     a plan to write after that
//	places   the result in the end
func TestSheetsAreReadRightlyOrAskedAbout(t *testing.T) {
	t.Parallel()
	cases, err := os.ReadDir("testdata/sheets")
	require.NoError(t, err)
	require.NotEmpty(t, cases)
	db := sqltest.WithWorker(t)
	for index, entry := range cases {
		if index%size.Of(4, 1) != 0 {
			continue
		}
		t.Run(entry.Name(), func(t *testing.T) {
			dir := t.TempDir()
			require.NoError(t, os.CopyFS(dir, os.DirFS(filepath.Join("testdata/sheets", entry.Name()))))
			want, args := readCase(t, dir)
			args = append([]string{"import", entry.Name(), "--replace"}, args...)
			plan := want["plan"]
			if want["refused"] != "" {
				require.Contains(t, matchday(t, db, exitRefused, args...).stderr, want["refused"])
			} else if want["warns"] != "" {
				require.Contains(t, matchday(t, db, 0, args...).stderr, want["warns"])
			} else if answer := want["answer"]; answer != "" {
				said := matchday(t, db, exitRefused, args...).stderr
				plan = said[strings.Index(said, "# How"):]
				for line := range strings.SplitSeq(answer, " & ") {
					require.Contains(t, plan, "# "+line)
					plan = strings.Replace(plan, "# "+line, line, 1)
				}
			}
			if want["places"] == "" {
				return
			}
			if plan != "" {
				require.NoError(t, os.WriteFile(filepath.Join(dir, "plan.toml"), []byte(plan), 0o600))
			}
			matchday(t, db, 0, args...)
			require.Equal(t, want["places"], db.Places(db.Run("'"+entry.Name()+"', 'lottery'")))
		})
	}
}

func readCase(t *testing.T, dir string) (lines map[string]string, args []string) {
	content, err := os.ReadFile(filepath.Join(dir, "case.txt"))
	require.NoError(t, err)
	lines = map[string]string{}
	for line := range strings.Lines(string(content)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		lines[key] = value
	}
	for _, arg := range strings.Fields(strings.Replace(lines["arguments"], "--method lottery", "", 1)) {
		if strings.Contains(arg, ".") {
			arg = filepath.Join(dir, arg)
		}
		args = append(args, arg)
	}
	return lines, args
}

func TestADryRunNeedsNoDatabaseAndItsPlanReadsNextYearsFiles(t *testing.T) {
	t.Parallel()
	db := sqltest.New(t)
	const nowhere = "--database-url=this is no address"
	form := "Timestamp,Student ID,Name,Reason,Choice 1,Choice 2\nt,a,=Ann,near,Elm,Oak\nt,b,Bo,,Elm,\n"
	scores := "student,Exam score\na,71.5\nb,91.5\n"
	thisYear := folder(t, map[string]string{"applicant_preferences.csv": form, "program_preferences.csv": scores})
	said := matchday(t, db, 0, "import", "--dry-run", thisYear, nowhere)
	require.Contains(t, said.stderr, `Applicant "a" wants "Elm" first, then "Oak".`)
	require.Contains(t, said.stderr, `Program "Elm" takes "b" (score 91.5) first, then "a" (score 71.5).`)
	require.Equal(t, said, matchday(t, db, 0, "import", "autumn", thisYear, "--dry-run", nowhere))

	plan := filepath.Join(t.TempDir(), "office.toml")
	kept := strings.Replace(said.stdout, `ignore = ["Timestamp", "Name", "Reason"]`, `keep = ["Name", "Reason"]`, 1)
	require.NoError(t, os.WriteFile(plan, []byte(kept), 0o600))
	nextYear := folder(t, map[string]string{
		"applicant_preferences.csv": form + "t,c,Cy,,Elm,\n", "program_preferences.csv": scores + "c,50\n",
	})
	said = matchday(t, db, 0, "solve", nextYear, "--round", "r", "--plan", plan, "--method", "lottery", "--out", "-")
	require.Contains(t, said.stderr, `Program "Elm" takes "b" (score 91.5) first`)
	require.Regexp(t, `^applicant,program,applicant_rank,program_rank,lottery_position,`+
		`reason,measure,value,Name,Reason \(kept\)\n`+
		`a,Oak,2,-71.5,\d,,score,71.5,'=Ann,near\nb,Elm,1,-91.5,\d,,score,91.5,Bo,\n`+
		`c,,,,\d,Below the cutoff wherever they were ranked,,,Cy,\n$`, said.stdout)
	require.Contains(t, db.Text(`SELECT reason FROM matchday.explain(1, 'c')`), "score was 91.5 or more")
	page := matchday(t, db, 0, "report", "1", "--out", "-").stdout
	require.Contains(t, page, "score 50, cutoff 91.5")
	require.NotContains(t, page, "-91.5")

	db.Exec(`DELETE FROM matchday.applicant_details WHERE applicant = 'c'`)
	require.NotContains(t, matchday(t, db, 0, "export", "1", "--out", "-").stdout, "Cy")
	matchday(t, db, 0, "import", "r", folder(t, nil), "--replace")
	require.Equal(t, "3 0",
		db.Text(`SELECT count(*), (SELECT count(*) FROM matchday.rank_units) FROM matchday.applicant_details`))
}
