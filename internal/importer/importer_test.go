package importer_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/detect"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

func TestLayoutsOfOneRound(t *testing.T) {
	for name, test := range map[string]struct {
		folder
		importer.Options
	}{
		"long": {},
		"synonyms and extra columns": {folder: folder{
			programsFile:   "Notes,School Name,SEATS/x,North,2.0/y,South,1/,Total,3",
			choicesFile:    "Student ID,Student name,Choice,School/007,B,1,North/007,B,2,South/Zoë,Z,1,South",
			prioritiesFile: "pupil,priority group,programme/007,1,North/007,1,South/Zoë,1,South",
		}},
		"a title above the header": {
			folder: folder{programsFile: "Intake 2027, final;;/Exported;today//program;capacity/North;2/South;1"},
		},
		"wide": {folder: folder{
			choicesFile: "Timestamp,Name,Your 1st choice?,Choice 2,Why is it your second choice?/" +
				"9:00,007,North,South,near/9:05,Zoë,South",
		}},
		"a form's grid": {
			folder{choicesFile: "Email,Rank these [North],Rank these [South]/007,1st choice,2/Zoë,,First"},
			importer.Options{MatrixOfRanks: true},
		},
		"applications": {folder: folder{choicesFile: "-", prioritiesFile: "-",
			"Applications.TSV": "student\tschool\trank\tpriority/007\tNorth\t1\t1/007\tSouth\t2\t1/Zoë\tSouth\t1\t1"}},
		"both sides among the choices": {folder: folder{prioritiesFile: "-",
			choicesFile: "applicant,program,program_rank,applicant_rank/007,North,1,1/007,South,1,2/Zoë,South,1,1"}},
		"nobody ranked": {folder{prioritiesFile: "-"}, importer.Options{AllTied: true}},
		"some nobody ranked": {
			folder{prioritiesFile: "program,applicant,rank/North,007,1"}, importer.Options{AllTied: true},
		},
		"named columns": {folder{choicesFile: "Kind,Schule,Wunsch,rank/007,North,1,9/007,South,2,9/Zoë,South,1,9"},
			importer.Options{
				Columns: map[detect.Role]string{"applicant": "kind", "program": "Schule", "applicant_rank": "Wunsch"},
			}},
	} {
		t.Run(name, func(t *testing.T) { require.Equal(t, cleanRound, mustRead(t, with(test.folder), test.Options)) })
	}
}

func TestAWorkbookWithASheetForEachTable(t *testing.T) {
	book, dir := excelize.NewFile(), t.TempDir()
	for name, content := range with(nil) {
		name = strings.ToUpper(strings.NewReplacer(".csv", "", "_", " ").Replace(name))
		_, err := book.NewSheet(name)
		require.NoError(t, err)
		for index, line := range strings.Split(content, "/") {
			cell, _ := excelize.CoordinatesToCellName(2, index+3)
			require.NoError(t, book.SetSheetRow(name, cell, new(strings.Split(line, ","))))
		}
	}
	thisYear, nextYear := filepath.Join(dir, "2027.xlsx"), filepath.Join(dir, "2028.xlsx")
	require.NoError(t, book.SaveAs(thisYear))
	round, _, err := readPath(t, importer.Options{Path: thisYear})
	require.NoError(t, err)
	require.Equal(t, cleanRound, round)

	opened, err := importer.Open(t.Context(), importer.Options{Path: thisYear})
	require.NoError(t, err)
	defer opened.Close()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "2028.plan.toml"), []byte(opened.Plan()), 0o600))
	book, err = excelize.OpenFile(thisYear)
	require.NoError(t, err)
	require.NoError(t, book.SetCellStr("PROGRAMS", "C4", "9"))
	require.NoError(t, book.SaveAs(nextYear))
	round, notes, err := readPath(t, importer.Options{Path: nextYear})
	require.NoError(t, err)
	require.Contains(t, notes[0], "2028.plan.toml")
	require.Equal(t, []string{"North|9", "South|1"}, round[plan.Programs])
}

func TestAScoreMatrix(t *testing.T) {
	round, notes, err := folder{
		programsFile:   "ProjectID,Capacity/1,1/2,1",
		choicesFile:    `StudentID \ ProjectID,1,2,remarks/1.0,1.0,0.5,late/2.0,0.0,1/3.0,,0`,
		prioritiesFile: ",2.0,1.0/1,0.30000000000000004,7/2,0.3,0",
	}.read(t, importer.Options{})
	require.NoError(t, err)
	require.Equal(t, tables{
		plan.Programs:             {"1|1", "2|1"},
		plan.Applicants:           {"3|"},
		plan.ApplicantPreferences: {"1|1|-1", "1|2|-0.5", "2|2|-1"},
		plan.ProgramPreferences:   {"1|1|-7", "2|1|-0.3", "2|2|-0.3"},
		read.Units:                {"|score||true|"},
	}, round)
	for _, said := range []string{
		`ids such as "1.0" are read as "1"`, "highest is best", `ignored "remarks"`, "1 scores are rounded",
	} {
		require.Contains(t, strings.Join(notes, "\n"), said)
	}
}

func TestApplicantsWithoutChoicesStayInTheRound(t *testing.T) {
	round := mustRead(t, with(folder{
		"applicants.csv": "student,lottery/007,2/Zoë,1/Ann,0.5",
		choicesFile:      "applicant,choice 1/007,North/Ann,/Bo,",
	}), importer.Options{})
	require.Equal(t, []string{"007|2", "Ann|0.5", "Bo|", "Zoë|1"}, round[plan.Applicants])
}

func TestNumbers(t *testing.T) {
	for _, test := range []struct{ separator, first, second, decimal, want string }{
		{",", "0.4100000000000000000001", "-3", "", "0.4100000000000000000001 -3"},
		{",", "1.234", "1E+02", "", "1.234 100"},
		{",", `"1,234.5"`, "\u2212２", "", "1234.5 -2"},
		{";", "0,41", "1.234,5", "", "0.41 1234.5"},
		{";", "1,234", "2", "", "1.234 2"},
		{";", "1.234", "0.5", "", "1.234 0.5"},
		{";", "1.234", "950", "comma", "1234 950"},
		{",", `"1,234"`, "950", "point", "1234 950"},
		{";", "1.234", "950", "", `row 2, column C (rank): the point in "1.234" could mark decimals or thousands`},
		{",", `"1,234"`, "0.5", "", `the comma in "1,234" could mark`},
		{"\t", "1.234", "950", "", `the point in "1.234" could mark`},
		{",", "0,41", "1", "", `row 2, column D: "41" lies beyond the last header`},
		{",", "NaN", "1", "", `the rank "NaN" is not a number`},
	} {
		content := "program|applicant|rank/North|007|" + test.first + "/South|007|" + test.second
		content = strings.ReplaceAll(content, "|", test.separator)
		round, _, err := with(folder{prioritiesFile: content}).read(t, importer.Options{Decimal: test.decimal})
		if err != nil {
			require.ErrorContains(t, err, test.want)
			continue
		}
		onlyRanks := strings.NewReplacer("North|007|", "", "South|007|", "")
		require.Equal(t, test.want, onlyRanks.Replace(strings.Join(round[plan.ProgramPreferences], " ")))
	}
	scored := mustRead(t,
		with(folder{prioritiesFile: "school,student,points/North,007,81.5/South,007,0/South,Zoë,-2"}),
		importer.Options{})
	require.Equal(t, []string{"North|007|-81.5", "South|007|0", "South|Zoë|2"}, scored[plan.ProgramPreferences])
}

func TestEveryProblemHasItsPlaceAndItsMend(t *testing.T) {
	_, _, err := with(folder{
		programsFile: "program,capacity/North,2/South,-1/North,3",
		choicesFile:  "applicant,program,rank/007,Nroth,1//,South,2/Zoë,South,soon/Al,South,1/Al,South,2",
	}).read(t, importer.Options{})
	var refusal *importer.Refusal
	require.ErrorAs(t, err, &refusal)
	var problems []string
	for _, problem := range refusal.Problems() {
		problems = append(problems, filepath.Base(problem))
	}
	require.Equal(t, []string{
		`programs.csv, row 3, column B (capacity): the capacity is -1; ` +
			`give a whole number of seats, from 0 to 2147483647`,
		`programs.csv, row 4, column A (program): program "North" is also in row 2; keep one`,
		`applicant_preferences.csv, row 2, column B (program): program "Nroth" is not among the programs; ` +
			`did you mean "North"?`,
		`applicant_preferences.csv, row 4, column A (applicant): the applicant is blank; fill it in, or delete the row`,
		`applicant_preferences.csv, row 5, column C (rank): the rank "soon" is not a number; ` +
			`write it in digits, with no words or unit`,
		`applicant_preferences.csv, row 7, column B (program): ` +
			`applicant "Al" and program "South" are already paired in row 6; keep one`,
	}, problems)
}

func TestWhatIsInDoubtIsNotGuessed(t *testing.T) {
	for want, changes := range map[string]folder{
		`applicant "7" is written "007" in another file`: {prioritiesFile: "program,applicant,rank/North,7,1"},
		"an id that a spreadsheet has shortened": {
			choicesFile: "applicant,program,rank/1.23457E+11,North,1",
		},
		"the spreadsheet error #REF!": {choicesFile: "applicant,program,rank/#REF!,North,1"},
		"has 201 characters, and the limit is 200": {
			choicesFile: "applicant,program,rank/" + strings.Repeat("é", 201) + ",North,1",
		},
		"has a control character": {
			choicesFile: "applicant,program,rank/a\x1b[31m,North,1",
		},
		"could each be the applicant.": {choicesFile: "student,pupil,program,rank/a,b,North,1"},
		"could each be the programs' rank.": {
			prioritiesFile: "program,applicant,priority,rank/North,007,1,2/North,Zoë,2,1",
		},
		"no column is choice 2": {
			choicesFile: "applicant,choice 1,fallback,choice 3/007,North,South,",
		},
		`"007" is also in row 2`:                         {choicesFile: "applicant,choice 1/007,North/007,South"},
		`column C (Souht) has numbers, and is not among`: {choicesFile: "applicant,North,Souht/007,1,5"},
		"-1 is negative":                                 {choicesFile: "applicant,North,South/007,1,-1"},
		"looks like a row of totals": {
			choicesFile: "applicant,North,South/007,1,5/Total,1,5",
		},
		`found no header with columns for applicant, program`: {choicesFile: "a,b,c/d,e,f"},
		`the capacity "1.000" could be 1 or 1000`:             {programsFile: "program,capacity/North,1.000/South,1"},
		"the lottery number 1 is also in row 2": {
			"applicants.csv": "applicant,lottery_number/a,1/b,1.0",
		},
		"pass --all-tied if programs rank nobody":              {prioritiesFile: "-"},
		"found no file or sheet named programs":                {programsFile: "-"},
		"could be the programs; keep one":                      {"Programs.tsv": "program\tcapacity"},
		"could be the applicant_preferences; keep one":         {"applications.csv": "applicant"},
		"applicant_preferences.csv is empty; it needs a heade": {choicesFile: ""},
	} {
		_, _, err := with(changes).read(t, importer.Options{})
		require.ErrorContains(t, err, want, want)
	}
}

func TestALimitIsRefusedAtTheRowThatPassesIt(t *testing.T) {
	const priorities = "program,applicant,rank/South,007,1/South,Zoë,1/South,Al,1/South,Bo,never read"
	options := importer.Options{Path: with(folder{prioritiesFile: priorities}).write(t)}
	round, _, err := readAtMost(t, options, read.Limits{Entries: 2, ListLength: 2})
	require.Regexp(t, `^\S+applicant_preferences.csv, row 4: `+
		`applicant_preferences would have more rows than the limit of 2 entries; split the round$`, err.Error())
	require.Empty(t, round, "a file with too many lines is only read")

	_, _, err = readAtMost(t, options, read.Limits{Entries: 100, ListLength: 2})
	require.Regexp(t, `^\S+program_preferences.csv, row 4: `+
		`the list of "South" would be longer than the limit of 2 entries; split the round$`, err.Error())

	options = importer.Options{Path: with(folder{prioritiesFile: "-"}).write(t), AllTied: true}
	_, _, err = readAtMost(t, options, read.Limits{Entries: 100, ListLength: 2})
	require.NoError(t, err)
	options.Path = with(folder{prioritiesFile: "-", choicesFile: "Name,Choice 1/a,South/b,South/c,South/d,x"}).write(t)
	_, _, err = readAtMost(t, options, read.Limits{Entries: 100, ListLength: 2})
	require.Regexp(t, `^\S+ row 4: the list of "South" would be longer[^\n]*$`, err.Error())
}

func TestTheGlasgowFormat(t *testing.T) {
	single := importer.Options{Path: "g.txt"}
	want := tables{
		plan.Programs:             {"1|1", "2|1"},
		plan.Applicants:           {"3|"},
		plan.ApplicantPreferences: {"1|1|1", "1|2|2", "2|1|1", "2|2|1"},
		plan.ProgramPreferences:   {"1|1|1", "1|2|1", "2|1|2", "2|2|1"},
	}
	require.Equal(t, want, mustRead(t, folder{"g.txt": "0/3/2/1  1 2/2  (1 2)/3/1 1  (1 2)/2 1  2 (1)/"}, single))
	require.Equal(t, want, mustRead(t, folder{"g.txt": "0\r/3\r/2\r//1 (1) (2)/2 (1 2)/3/1 (1 2)/2 (2)(1)"}, single))
	require.Equal(t, want, mustRead(t, folder{"g.txt": "3 2/1 1 2/2 (1 2)/3/1 1 (1 2)/2 1 2 1"}, single))
	complete := mustRead(t, folder{"g.txt": "2 2/1 2 1/2 1 2/1 2 1/2 (1 2)"}, single)
	require.Equal(t, "1: 2 1; 2: 1=2", lists(complete[plan.ProgramPreferences]))
	partial := settle(t, folder{"g.txt": "2 2/1 1 2/2 1/1 2 1/2 1"}, single, `capacities = "none"`)
	require.Equal(t, "1: 2 1; 2: 1", lists(partial[plan.ProgramPreferences]))
	for _, counts := range []string{"3 3 2", "0/3/3/2"} {
		require.Equal(t, tables{
			plan.Programs:             {"1|1", "2|2", "3|1"},
			plan.ApplicantPreferences: {"1|1|1", "1|2|2", "2|2|1", "2|3|1", "3|3|1"},
			plan.ProgramPreferences:   {"1|1|2", "2|1|2", "2|2|1", "3|2|1", "3|3|1"},
			plan.SharedCaps:           {"1|2", "2|1"},
			plan.SharedCapPrograms:    {"1|1", "2|1", "3|2"},
		}, mustRead(t, folder{"g.txt": counts + "/1 1 2/2 (2 3)/3 3/1 1 1/2 2 1/3 1 2/1 2 2 1/2 1 (2 3)"}, single))
	}
	for want, content := range map[string]string{
		`row 3, item 3: nothing says how many "7" can take`:      "1 1 1/1 1/1 1 7/1 1 1",
		"announces 2 applicants and 1 programs, but has 2 lines": "0/2/1/1 1/1 1 1",
		"row 4, item 2: this parenthesis is never closed":        "0/1/1/1 (1/1 1 1",
		`row 4, item 3: program "9" is not among`:                "0/1/1/1 1 9/1 1 1",
		`row 6, item 2: "(" is not a capacity`:                   "0/1/2/1 1/1 1 1/2 (1)",
		"capacity could also be its first choice":                "0/2/2/1 1 2/2 1/1 1 2/2 1",
		"For CSV files give their folder":                        "applicant,program,rank",
	} {
		_, _, err := folder{"g.txt": content}.read(t, single)
		require.ErrorContains(t, err, want, want)
	}
}
