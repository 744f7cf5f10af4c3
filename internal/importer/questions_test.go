package importer_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/detect"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// firstAnswers lists the likeliest answer to each question.
func firstAnswers(refusal *importer.Refusal) (answers []string) {
	for _, question := range refusal.Questions() {
		answers = append(answers, question.Answers[0].Key+" = "+question.Answers[0].Value)
	}
	return answers
}

func TestEverythingIsAskedAtOnceWithTheLikeliestAnswerFirst(t *testing.T) {
	f := folder{
		"schulen.csv": "Schule;Plätze/Oak;2/Elm;1/Ash;1",
		"wahl.csv": "Zeit;Kind;Klasse;Avoid;Erste;Zweite/9:00;Ann;a;Elm;Ash;/9:01;Bob;a;Ash;Elm;Oak/" +
			"9:02;Ann;a;Ash;Oak;Elm",
	}
	answers := firstAnswers(refusalOf(t, f, importer.Options{}))
	require.Equal(t, []string{
		`file = "schulen.csv"`, `capacity = "Plätze"`, `choices = ["Erste", "Zweite"]`, `applicant = "Kind"`,
		`unranked = "tied"`, `ignore = "Avoid"`, `resubmitted = "last"`,
	}, answers)
	require.Equal(t, "Ann: Oak Elm; Bob: Elm Oak",
		lists(settle(t, f, importer.Options{}, answers...)[plan.ApplicantPreferences]))

	f["wahl.csv"] += "/9:03;Cy;b;;Oak;Elmm"
	require.Regexp(t, `more to mend:\n.*row 5.*"Elmm"`, refusalOf(t, f, importer.Options{}).Error())
}

func TestNoLineIsPrintedThatAnOpenQuestionCouldChange(t *testing.T) {
	text := refusalOf(t, folder{
		programsFile: trees, choicesFile: "Student,School,Choice,Rank/Ann,Oak,1,2/Ann,Elm,2,1/Bob,Oak,1,1",
	}, importer.Options{}).Plan()
	require.Contains(t, text, "\ncapacity = ")
	require.NotRegexp(t, `(?m)^(rank|best|layout|ignore) = `, text)
}

func TestThePrintedPlanKeepsEveryLineThatWasWritten(t *testing.T) {
	const written = "# Checked with the head.\n[applicant_preferences]  # the form\n# Not by number!\n" +
		"choices = [\"Favourite\", \"Backup\"]  # in this order\nignore = \"Note #1\"\n# The end.\n"
	f := folder{
		programsFile: trees, choicesFile: "Name,Note #1,Avoid,Favourite,Backup/Ann,x,Ash,Oak,Elm", "plan.toml": written,
	}
	tied := importer.Options{AllTied: true}
	printed := refusalOf(t, f, tied).Plan()
	for line := range strings.Lines(written) {
		require.Contains(t, printed, line)
	}
	require.Equal(t, "Ann: Oak Elm", lists(settle(t, f, tied, `ignore = "Avoid"`)[plan.ApplicantPreferences]))
	require.Equal(t, "Ann: Oak Elm Ash",
		lists(settle(t, f, tied, `choices = ["Favourite", "Backup", "Avoid"]`)[plan.ApplicantPreferences]))

	f["plan.toml"] = regexp.MustCompile(`(?m)^# (\w+ = )`).ReplaceAllString(
		refusalOf(t, folder{programsFile: trees, choicesFile: "Name,Oak,Elm/Ann,1,2"}, tied).Plan(), "$1")
	require.ErrorContains(t, refusalOf(t, f, tied), "write each setting once")
}

func TestAMatrixIsAskedAboutOnlyWhereItLooksLikeRanks(t *testing.T) {
	for rows, isAsked := range map[string]bool{
		"1,2.5,2.5,4/1.5,1.5,3,4": true, "1,2,4,/1,3,4,6": true, "1,2,99,99/99,1,99,99": true, "1,2,5,5/1,2,3,5": true,
		"0,1,2,3/3,0,2,1": true, "0,1,,/,1,,0": true, "1,4,,/2,3,,": true,
		"5,4,4,2/3,5,1,1": false, "10,7,3,/2,9,,": false, "1,0.5,0,0/0,1,1,0.5": false, "1,1,0,0/0,1,0,1": false,
		"5,5,3,1/4,2,2,1/5,3,2,1": false, "5,3,1,/5,1,,3": false,
	} {
		content := "Student,Oak,Elm,Ash,Yew"
		for index, row := range strings.Split(rows, "/") {
			content += fmt.Sprintf("/a%d,%s", index, row)
		}
		f := folder{programsFile: trees + "/Yew,1", choicesFile: content}
		_, _, err := f.read(t, importer.Options{AllTied: true})
		require.Equal(t, isAsked, err != nil, "%s: %v", rows, err)
	}
}

func TestRanksWithTiesAreSeenInAMatrixLongerThanTheSample(t *testing.T) {
	const count = 12_000
	var choices, ranks strings.Builder
	for applicant := range count {
		place := float64(applicant*7919%count/2*2) + 1.5
		fmt.Fprintf(&choices, "/a%d,Oak", applicant)
		fmt.Fprintf(&ranks, "/a%d,%v,%[2]v", applicant, place)
	}
	f := folder{
		programsFile: trees, choicesFile: "Name,Choice 1" + choices.String(),
		prioritiesFile: "Name,Oak,Elm" + ranks.String(),
	}
	require.Equal(t, []string{`best = "lowest"`}, firstAnswers(refusalOf(t, f, importer.Options{})))
}

func TestTheApplicantOfAGridIsAskedForUnlessOnlyOneColumnCanBe(t *testing.T) {
	f := folder{programsFile: trees, choicesFile: "Nr,Kind,Oak,Elm,Ash/1,Ann,9,6,2/2,Bob,5,8,"}
	round := settle(t, f, importer.Options{AllTied: true}, `applicant = "Kind"`, then, `ignore = "Nr"`)
	require.Equal(t, "Ann: Oak Elm Ash; Bob: Elm Oak", lists(round[plan.ApplicantPreferences]))
	f[choicesFile] = "Kind,Lehrer,Oak,Elm,Ash/Ann,Kim,9,6,2/Bob,Lou,5,8,"
	f[prioritiesFile] = "Student,Score/Ann,1/Bob,2"
	require.Equal(t, "Ann: Oak Elm Ash; Bob: Elm Oak",
		lists(settle(t, f, importer.Options{})[plan.ApplicantPreferences]))
}

func TestOfTwoSourcesOfRanksNeitherIsTakenUnasked(t *testing.T) {
	const marked = "Name,Mark,Choice 1/Ann,50,Oak/Bob,70,Oak"
	for _, other := range []string{"scores.csv", "applicants.csv", "exam.csv"} {
		f := folder{programsFile: trees, choicesFile: marked, other: "Name,Score/Ann,9/Bob,1"}
		round := settle(t, f, importer.Options{}, `file = "`+other+`"`)
		require.Equal(t, "Oak: Ann Bob", lists(round[plan.ProgramPreferences]))
	}
	named := folder{programsFile: trees, "form.csv": marked, "plan.toml": `[program_preferences]/file = "form.csv"`}
	require.Equal(t, "Oak: Bob Ann", lists(settle(t, named, importer.Options{})[plan.ProgramPreferences]))
	f := folder{programsFile: trees, choicesFile: marked, "applicants.csv": "Name,Score/Ann,9/Bob,1"}
	round := settle(t, f, importer.Options{}, `file = "`+choicesFile+`"`)
	require.Equal(t, "Oak: Bob Ann", lists(round[plan.ProgramPreferences]))
}

func TestAColumnOrTableThatNamesAnyoneIsNotPassedOver(t *testing.T) {
	var long strings.Builder
	for applicant := range 12_000 {
		fmt.Fprintf(&long, "/a%d,Oak,later", applicant)
	}
	for want, changes := range map[string]folder{
		"(Remark) names programs": {
			choicesFile: "Name,Choice 1,Remark/Ann,Oak,Elm/Bob,Oak,late/Cy,Oak,none known",
		},
		"(Partner) names applicants": {
			choicesFile: "Name,Choice 1,Partner/Ann,Oak,Bob/Bob,Oak,/Cy,Oak,Zed/Di,Oak,Yan",
		},
		"(Proposed) names applicants": {
			programsFile: "program,capacity,Proposed/Oak,1,Ann/Elm,1,staff",
		},
		`row 12002, column C (Remark): "Elm" is a program`: {
			choicesFile: "Name,Choice 1,Remark" + long.String() + "/z,Oak,Elm",
		},
		`nothing is read from "zones.csv", "bonus.csv"`: {
			choicesFile: "Name,Postcode,Choice 1/Ann,N1 1AA,Oak", "zones.csv": "Postcode,Zone/N1 1AA,inner",
			"bonus.csv": "Zone,Bonus/inner,5",
		},
		"(Is this your second choice?) names programs": {
			programsFile: "program,capacity/1,1/2,1",
			choicesFile:  "Name,Choice 1,Is this your second choice?/Ann,1,x/Bob,1,2/Cy,2,y",
		},
		`"lecturers.csv" gives a number for each name`: {
			programsFile: "program,capacity,Lecturer/Oak,1,1/Elm,1,2", "lecturers.csv": "ID,Max/1,1/2,2",
		},
		`"ID" may only number the responses`: {
			choicesFile: "ID,Start,Ende,Name,Choice 1/1,1.3.26 9:00,1.3.26 9:01,Ann,Oak",
		},
		`nothing is read from "criteria.csv"`: {"criteria.csv": "name,order_by/All,distance"},
	} {
		f := folder{programsFile: trees, choicesFile: twoPupils}
		for name, content := range changes {
			f[name] = content
		}
		require.ErrorContains(t, refusalOf(t, f, importer.Options{AllTied: true}), want)
	}
}

func TestFilesAreToldByTheirColumnsWhereThoseLeaveNoDoubt(t *testing.T) {
	for _, ranks := range []string{
		"Project,Student,Rank/Oak,Bob,1/Oak,Ann,2", "Project,1,2/Oak,Bob,Ann", "Project,Preferences/Oak,Bob; Ann",
	} {
		round := settle(t, folder{"a.csv": ranks, "b.csv": twoPupils, "c.csv": "Project,Places/Oak,1/Elm,2"},
			importer.Options{})
		require.Equal(t, []string{"Elm|2", "Oak|1"}, round[plan.Programs])
		require.Equal(t, "Ann: Oak Elm; Bob: Oak", lists(round[plan.ApplicantPreferences]))
		require.Equal(t, "Oak: Bob Ann", lists(round[plan.ProgramPreferences]))
	}
	placed := folder{programsFile: trees, choicesFile: twoPupils, "a.csv": "Project,Student 1,Student 2/Oak,Bob,Ann"}
	require.ErrorContains(t, refusalOf(t, placed, importer.Options{}), "How do programs rank?")
}

func TestARoundNeedsNoTableOfPrograms(t *testing.T) {
	for name, spelling := range (spellings{
		"wide":        {"Name,Choice 1,Choice 2/Ann,Oak,Elm/Bob,oak,No preference"},
		"any word":    {"Kind,Wahl 1,Wahl 2/Ann,Oak,Elm/Bob,Oak,"},
		"long":        {"Student,Project,Rank/Ann,Oak,1/Ann,Elm,2/Bob,Oak,1"},
		"quoted list": {`Student,Preferences/Ann,"['Oak', 'Elm']"/Bob,['Oak']`},
		"spaced list": {"Student,Preferences/Ann,Oak Elm/Bob,Oak", `list = "Preferences"`},
		"list":        {"Student,Preferences/Ann,Oak; Elm/Bob,Oak"},
		"grid":        {"Timestamp,Name,School,Rank these [Oak],Rank these [Elm]/t,Ann,x,1,2/t,Bob,y,1,"},
		"matrix":      {"Student,Oak,Elm/Ann,9,5/Bob,7,", `layout = "matrix"`},
		"no header":   {"Ann,Oak,Elm/Bob,Oak,", `choices = ["column B", "column C"]`},
	}) {
		t.Run(name, func(t *testing.T) {
			answers := append([]string{"default_capacity = 1", `unranked = "tied"`}, spelling[1:]...)
			for _, path := range []string{"", "form.csv"} {
				round := settle(t, folder{"form.csv": spelling[0]}, importer.Options{Path: path}, answers...)
				require.Equal(t, []string{"Elm|1", "Oak|1"}, round[plan.Programs])
				require.Equal(t, "Ann: Oak Elm; Bob: Oak", lists(round[plan.ApplicantPreferences]))
			}
		})
	}
	rooms := settle(t, folder{
		choicesFile:    "Name,Preferences/Ann,Room 1;Room 2/Bob,Room 2",
		prioritiesFile: "Name,1,2/Room 2,Bob,Ann/Room 1,Ann,/Hall,Ann,",
	}, importer.Options{}, "default_capacity = 1")
	require.Equal(t, []string{"Hall|1", "Room 1|1", "Room 2|1"}, rooms[plan.Programs])
	_, notes, err := folder{
		choicesFile: "Name,Choice 1/Ann,Willow/Bob,Willow/Cy,Wilow", "plan.toml": "[programs]/default_capacity = 1",
	}.read(t, importer.Options{AllTied: true})
	require.NoError(t, err)
	require.Contains(t, strings.Join(notes, "\n"), `"Wilow" is named only once`)
}

func TestARoundInWhichNobodyCanBePlacedIsAQuestion(t *testing.T) {
	for cause, changes := range map[string]folder{
		"no program ranks anyone who chose it":             {prioritiesFile: "program,applicant,rank/North,Zoë,1"},
		"none of the programs that were chosen has a seat": {programsFile: "program,capacity/North,0/South,0"},
		"no applicant has a choice":                        {choicesFile: "applicant,program,rank"},
		"nobody has the categories of any priority group": {
			prioritiesFile: "-", groupsFile: "name,categories/Passed,passed",
			categoriesFile: "applicant,category/007,failed",
		},
	} {
		require.ErrorContains(t, refusalOf(t, with(changes), importer.Options{}),
			"nobody can be placed, because "+cause)
		require.NotEmpty(t, settle(t, with(changes), importer.Options{}, `nobody_placed = "allow"`)[plan.Programs])
	}
}

func TestThePlanAddsWordsForNoChoiceAndTheUnlistedPrograms(t *testing.T) {
	round := settle(t, folder{
		programsFile: trees, choicesFile: "Name,Choice 1,Choice 2/Ann,Oak,egal/Bob,Egal,",
		prioritiesFile: "Name,Score/Ann,1/Bob,2",
		"plan.toml":    `no_choice = "Egal"/unlisted = "last"`,
	}, importer.Options{})
	require.Equal(t, "Ann: Oak Ash=Elm; Bob: Ash=Elm=Oak", lists(round[plan.ApplicantPreferences]))
	require.Equal(t, "Ash: Bob Ann; Elm: Bob Ann; Oak: Bob Ann", lists(round[plan.ProgramPreferences]))
}

func TestAPlanMayBeSavedInAnyEncodingAndCase(t *testing.T) {
	const text = "[Programs]\r\nCapacity = \"Plätze\"\r\n" +
		"[applicant_preferences]\r\nLAYOUT = \"Wide\"\r\nunranked = \"TIED\"\r\n"
	for _, saved := range []encoding.Encoding{
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		unicode.UTF8BOM, charmap.Windows1252,
	} {
		dir := folder{programsFile: "program,Plätze/Oak,1/Elm,2", choicesFile: twoPupils}.write(t)
		content, err := saved.NewEncoder().Bytes([]byte(text))
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "plan.toml"), content, 0o600))
		round, _, err := readPath(t, importer.Options{Path: dir})
		require.NoError(t, err)
		require.Equal(t, "Elm: Ann; Oak: Ann=Bob", lists(round[plan.ProgramPreferences]))
	}
}

func TestAConfinedPlanNamesNoOtherFile(t *testing.T) {
	outside := with(nil).write(t)
	for _, name := range []string{
		filepath.Join(outside, programsFile), "../" + filepath.Base(outside) + "/" + programsFile,
	} {
		dir := with(nil).write(t)
		require.NoError(t, os.WriteFile(filepath.Join(dir, "plan.toml"),
			fmt.Appendf(nil, "[programs]\nfile = %q", name), 0o600))
		_, _, err := readPath(t, importer.Options{Path: dir, IsConfined: true})
		require.ErrorContains(t, err, "which is not among the files")
	}
}

func TestAWorkbooksUncalculatedFormulasAreRefusedWhereTheyAreRead(t *testing.T) {
	readWith := func(plan string) (tables, error) {
		dir, book := folder{programsFile: trees, "plan.toml": plan}.write(t), excelize.NewFile()
		require.NoError(t, book.SetSheetRow("Sheet1", "A1", &[]string{"Name", "Choice 1", "Mark", "Sum", "Born"}))
		require.NoError(t, book.SetSheetRow("Sheet1", "A2", &[]any{
			"Ann", "Oak", 5, 0, time.Date(2015, 3, 4, 0, 0, 0, 0, time.UTC),
		}))
		require.NoError(t, book.SetCellFormula("Sheet1", "D2", "C2*2"))
		require.NoError(t, book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
		require.NoError(t, book.SaveAs(filepath.Join(dir, "applicant_preferences.xlsx")))
		round, _, err := readPath(t, importer.Options{Path: dir})
		return round, err
	}
	round, err := readWith(`[program_preferences]/rank = "Mark"/[applicant_preferences]/keep = "Born"`)
	require.NoError(t, err)
	require.Equal(t, []string{"Ann|Born|2015-03-04|0"}, round[read.Details])
	_, err = readWith(`[program_preferences]/rank = "Sum"`)
	require.ErrorContains(t, err, "row 2, column D (Sum): the formula has never been calculated")
}

func TestAColumnThatFlagsNameAsBothRankAndScoreIsAskedAbout(t *testing.T) {
	f := folder{programsFile: trees, choicesFile: twoPupils, prioritiesFile: "School,Pupil,Band/Oak,Ann,1/Oak,Bob,2"}
	both := importer.Options{Columns: map[detect.Role]string{detect.ProgramRank: "Band", detect.ProgramScore: "Band"}}
	require.Equal(t, "Oak: Ann Bob", lists(settle(t, f, both, `best = "lowest"`)[plan.ProgramPreferences]))
	require.Equal(t, "Oak: Bob Ann", lists(settle(t, f, both, `best = "highest"`)[plan.ProgramPreferences]))
}
