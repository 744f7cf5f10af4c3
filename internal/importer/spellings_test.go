package importer_test

import (
	"errors"
	"fmt"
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

func TestSpellingsOfTheApplicantsChoices(t *testing.T) {
	const msForms, google = "ID,Start time,Completion time,Email,Name,", "Timestamp,Email Address,Name,"
	const moodle = "Response,Submitted on:,Institution,Department,Course,Group,Full name,"
	const quiz = "Username,State,Started on,Completed,Time taken,Grade⁄10.00,"
	for name, spelling := range (spellings{
		"from 0":          {"Student,0,1,2/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"any word":        {"Student,Wunsch 1,Wunsch 2,Wunsch 3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"any word from 0": {"name,p_0,p_1,p_2/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"number first":    {"Kind,1. Wahl,2. Wahl,3. Wahl/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"bare ordinals":   {"Name,1st,2nd,3rd/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"out of order":    {"Name,Choice 3,Choice 1,Choice 2/Ann,Ash,Oak,Elm/Bob,,Elm,Oak"},
		"placeholders": {
			"Name,Choice 1,Choice 2,Choice 3,Choice 4/Ann,Oak,Elm,Ash,n⁄a/Bob,Elm,Oak,No choice,—",
		},
		"repeats and case": {"Name,Choice 1,Choice 2,Choice 3,Choice 4/Ann,OAK,oak,Elm,Ash/Bob,Elm,Oak,elm,0"},
		"no header":        {"Ann,Oak,Elm,Ash/Bob,Elm,Oak"},
		"no header, long":  {"Ann,Oak,1/Ann,Elm,2/Ann,Ash,3/Bob,Elm,1/Bob,Oak,2"},
		"semicolons":       {"Student,Ranking/Ann,Oak;Elm;Ash;/Bob,Elm;Oak;"},
		"arrows":           {"Student,List/Ann,Oak > Elm > Ash/Bob,Elm>Oak"},
		"spaces":           {"Student,List/Ann,Oak Elm Ash/Bob,Elm Oak"},
		"bars and slashes": {"Student,List/Ann,Oak|Elm|Ash/Bob,Elm ⁄ Oak"},
		"brackets":         {`Student,List/Ann,"['Oak', 'Elm', 'Ash']"/Bob,"[Elm, Oak]"`},
		"numbered lines":   {`Student,List/Ann,"1. Oak/2. Elm/3. Ash"/Bob,"1) Elm/2) Oak"`},
		"long, ordinals": {
			"Student,School,Choice/Ann,Oak,1st/Ann,Elm,2nd/Ann,Ash,Third/Bob,Elm,1st choice/Bob,Oak,2nd choice",
		},
		"long, foreign":      {"Kind;Schule;Wunsch/Ann;Oak;1/Ann;Elm;2/Ann;Ash;3/Bob;Elm;1/Bob;Oak;2"},
		"long, choice names": {"Student,Choice,Rank/Ann,Oak,1/Ann,Elm,2/Ann,Ash,3/Bob,Elm,1/Bob,Oak,2"},
		"long, row order":    {"Student,School/Ann,Oak/Ann,Elm/Ann,Ash/Bob,Elm/Bob,Oak", `best = "first"`},
		"long, class rank": {
			"Student,Rank,School,Choice/Ann,2,Oak,1/Ann,2,Elm,2/Ann,2,Ash,3/Bob,1,Elm,1/Bob,1,Oak,2", `rank = "Choice"`,
		},
		"percentages":          {"Student,Oak,Elm,Ash/Ann,90%,50 %,7.5%/Bob,10%,100%,"},
		"matrix, name last":    {"Oak,Elm,Ash,Student/9,6,2,Ann/5,8,,Bob"},
		"matrix, turned, last": {"Ann,Bob,School/9,5,Oak/6,8,Elm/2,,Ash"},
		"a rule at the foot": {
			"Name,Choice 1,Choice 2,Choice 3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,/=====", `totals = "skip"`,
		},
		"matrix, turned":      {"Project,Ann,Bob/Oak,9,5/Elm,6,8/Ash,2,"},
		"matrix, turned rank": {",Ann,Bob/Oak,1,2/Elm,2,1/Ash,3,-", `best = "lowest"`},
		"matrix, points":      {"Student,Oak,Elm,Ash/Ann,3,2,1/Bob,1,2,", `best = "highest"`},
		"matrix, titled":      {"Choices (1 = best)/Student,Oak,Elm,Ash/Ann,1,2,3/Bob,2,1,"},
		"matrix, totals": {
			"Student,Oak,Elm,Ash,Total/Ann,9,6,2,17/Bob,5,8,,13/Average,7,7,2,15", `totals = "skip"`,
		},
		"a count at the foot": {
			"Name,Choice 1,Choice 2,Choice 3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,/2 students,,,", `totals = "skip"`,
		},
		"Google, ranks": {
			google + "Rank these [Oak],Rank these [Elm],Rank these [Ash]/t,a@x,Ann,1,2,3/t,b@x,Bob,2,1,",
		},
		"Google, ratings": {
			google + "Rate these [Oak],Rate these [Elm],Rate these [Ash]/t,a@x,Ann,3,2,1/t,b@x,Bob,1,2,",
		},
		"Google, 5 is best": {
			google + "Rank (5 = best) [Oak],Rank (5 = best) [Elm],Rank (5 = best) [Ash]/t,a@x,Ann,5,2,1/t,b@x,Bob,1,2,",
		},
		"Google, grid turned": {
			google + "Pick [1st choice],Pick [2nd choice],Pick [3rd choice]/t,a@x,Ann,Oak,Elm,Ash/t,b@x,Bob,Elm,Oak,",
		},
		"Google, a question": {
			"Timestamp,What is your name?,Your first choice,Your second choice,Your third choice," +
				"Why your first choice?/t,Ann,Oak,Elm,Ash,near/t,Bob,Elm,Oak,,",
		},
		"Microsoft, ranking": {msForms + "Put these in order/1,t,t,a@x,Ann,Oak;Elm;Ash;/2,t,t,b@x,Bob,Elm;Oak;"},
		"Microsoft, no login": {msForms + "Name2,First choice,Second choice,Third choice/" +
			"1,t,t,anonymous,,Ann,Oak,Elm,Ash/2,t,t,anonymous,,Bob,Elm,Oak,"},
		"Qualtrics": {"StartDate,ResponseId,Q1,Q2_1,Q2_2,Q2_3/" +
			"Start Date,Response ID,Your name,Rank the sites - Oak,Rank the sites - Elm,Rank the sites - Ash/" +
			`"{""ImportId"":""startDate""}","{""ImportId"":""_recordId""}","{""ImportId"":""QID1""}",` +
			`"{""ImportId"":""a""}","{""ImportId"":""b""}","{""ImportId"":""c""}"` +
			"/t,R_1,Ann,1,2,3/t,R_2,Bob,2,1,"},
		"SurveyMonkey": {
			"Respondent ID,Your name,Rank the sites,,/,Open-Ended Response,Oak,Elm,Ash/11,Ann,1,2,3/12,Bob,2,1,",
		},
		"no preference": {"Name,Choice 1,Choice 2,Choice 3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,No preference"},
		"Moodle, questionnaire": {moodle + "Q01_First choice,Q02_Choice 2,Q03_Choice 3/" +
			"7,t,,,Maths,,Ann,1 : Oak,2 : Elm,3 : Ash/8,t,,,Maths,,Bob,2 : Elm,1 : Oak,4 : No preference"},
		"Moodle, rated": {
			moodle + "Q01_Rank->Oak,Q01_Rank->Elm,Q01_Rank->Ash/7,t,,,Maths,,Ann,1,2,3/8,t,,,Maths,,Bob,2,1,",
		},
		"Moodle, ordering": {quiz +
			"Response 1,Right answer 1/Ann,Finished,t,t,1 min,0.00,Oak; Elm; As...,Ash; Elm; Oak/" +
			"Bob,Finished,t,t,1 min,0.00,Elm; Oak,Ash; Elm; Oak"},
		"Moodle, places": {quiz + "Response 1/Ann,Finished,t,t,1 min,0,Ash -> 3; Oak -> 1; Elm -> 2/" +
			"Bob,Finished,t,t,1 min,0,Oak -> 2; Elm -> 1"},
		"bare quotes": {"Name\tRemark\tChoice 1\tChoice 2\tChoice 3/Ann\t\"Annie\" to all\tOak\tElm\tAsh/" +
			"Bob\tis 5\" taller\t\"Elm\"\tOak"},
		"a foreign grid": {"Zeit,Kind,Wahl [Oak],Wahl [Elm],Wahl [Ash]/1.3.26 9:00,Ann,9,6,2/1.3.26 9:05,Bob,5,8,"},
		"two series": {"Name,Gone 1,Gone 2,Wahl 1,Wahl 2,Wahl 3/Ann,Ash,Elm,Oak,Elm,Ash/Bob,Oak,Ash,Elm,Oak,",
			`choices = ["Wahl 1", "Wahl 2", "Wahl 3"]`, `ignore = ["Gone 1", "Gone 2"]`},
		"a last resort": {"Name,Choice 1,Choice 2,Last resort/Ann,Oak,Elm,Ash/Bob,Elm,Oak,",
			`choices = ["Choice 1", "Choice 2", "Last resort"]`},
		"ranks with gaps":  {"Student,Oak,Elm,Ash/Ann,1,3,7/Bob,4,1,", `best = "lowest"`},
		"ranks from 0":     {"Student,Oak,Elm,Ash/Ann,0,1,2/Bob,1,0,", `best = "lowest"`, `zero = "read"`},
		"ratings":          {"Student,Oak,Elm,Ash/Ann,5,3,1/Bob,2,4,0"},
		"a question above": {"Name,Choices,,/,1,2,3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,"},
		"a second header": {"Name,Choice 1,Choice 2,Choice 3/" +
			"Write it here,The best one,The next one,Any other one/Ann,Oak,Elm,Ash/Bob,Elm,Oak,Oak", "header = [1, 2]"},
		"no order in headers": {
			"Name,Favourite,Backup,Other/Ann,Oak,Elm,Ash/Bob,Elm,Oak,", `choices = ["Favourite", "Backup", "Other"]`,
		},
		"beyond the header": {
			"Name,Choice 1,Choice 2/Ann,Oak,Elm,Ash/Bob,Elm,Oak", `choices = ["Choice 1", "Choice 2", "column D"]`,
		},
		"sent twice": {
			"Name,Choice 1,Choice 2,Choice 3/Ann,Oak,Elm,Ash/Bob,Elm,Oak,/Ann,Ash,,", `resubmitted = "first"`,
		},
		"sent twice, in case": {"Name,Choice 1,Choice 2,Choice 3/Ann,Ash,,/Bob,Elm,Oak,/ann,Oak,Elm,Ash",
			`similar_names = "same"`, `resubmitted = "last"`},
		"a counter as id": {"ID,Timestamp,Name,Choice 1,Choice 2,Choice 3/1,t,Ann,Ash,,/2,t,Bob,Elm,Oak,/" +
			"3,t,Ann,Oak,Elm,Ash", `applicant = "Name"`, `resubmitted = "last"`},
	}) {
		t.Run(name, func(t *testing.T) {
			priorities := "program,applicant,rank/Oak,Ann,1"
			round := settle(t, folder{programsFile: trees, choicesFile: spelling[0], prioritiesFile: priorities},
				importer.Options{}, spelling[1:]...)
			require.Equal(t, "Ann: Oak Elm Ash; Bob: Elm Oak", lists(round[plan.ApplicantPreferences]))
		})
	}
}

func TestSpellingsOfTheProgramsRanks(t *testing.T) {
	const choices = "Student,Choice 1,Choice 2/Ann,Oak,Elm/Bob,Oak,Elm/Cy,Oak,"
	long := func(header string, ann, bob, cy string) string {
		return fmt.Sprintf("School,Student,%s/Oak,Ann,%s/Oak,Bob,%s/Oak,Cy,%s/Elm,Ann,%[2]s/Elm,Bob,%[3]s",
			header, ann, bob, cy)
	}
	for name, spelling := range (spellings{
		"priority groups":     {long("Priority", "2", "1", "3")},
		"priority points":     {long("Priority (points)", "50", "100", "10")},
		"priority, unsaid":    {long("Priority", "50", "100", "10"), `best = "highest"`},
		"a score, 1 best":     {long("Score (1 = best)", "2", "1", "3")},
		"a score, low better": {long("Score - lower is better", "20", "10", "30")},
		"a rank, high first":  {long("Rank (highest first)", "2", "3", "1")},
		"an unclear bracket":  {long("Rank (reversed)", "2", "3", "1"), `best = "highest"`},
		"a distance":          {long("Distance (m)", "850", "120", "1200.5")},
		"percentages":         {long("Exam result", "71.5%", "90%", "8%")},
		"an unknown word":     {long("Note", "1.7", "1.3", "2.0"), `best = "lowest"`},
		"a score behind":      {long("Priority,Score", "1,70", "1,90", "2,99"), `rank = ["Priority", "Score"]`},
		"a distance behind": {
			long("Priority group,Distance", "2,70", "1,900", "2,99"), `rank = ["Priority group", "Distance"]`,
		},
		"a rank of a score": {long("Rank,Score", "2,70", "1,90", "3,50")},
		"wide":              {"School,1,2,3/Oak,Bob,Ann,Cy/Elm,Bob,Ann,"},
		"wide, with words":  {"Name,Student 1,Student 2,Student 3/Oak,Bob,Ann,Cy/Elm,Bob,Ann,none"},
		"no header":         {"Oak,Bob,Ann,Cy/Elm,Bob,Ann"},
		"a list":            {"School,Ranking/Oak,Bob; Ann; Cy/Elm,Bob; Ann"},
		"one rank":          {"Name,Merit order/Ann,2/Bob,1/Cy,3"},
		"one average":       {"Student,GPA/Ann,3.1/Bob,3.9/Cy,2"},
		"one list":          {"Student/Bob/Ann/Cy", `best = "first"`},
		"a matrix":          {"Student,Oak,Elm/Ann,70,60/Bob,90,80/Cy,50,"},
		"a matrix of ranks": {"Student,Oak,Elm/Ann,2,2/Bob,1,1/Cy,3,", `best = "lowest"`},
		"a matrix, turned":  {"School,Ann,Bob,Cy,Capacity/Oak,70,90,50,1/Elm,60,80,,1"},
		"another case":      {"School,Ranking/oak,BOB; Ann; Cy/Elm,Bob; Ann", `similar_names = "same"`},
	}) {
		t.Run(name, func(t *testing.T) {
			round := settle(t, folder{programsFile: trees, choicesFile: choices, prioritiesFile: spelling[0]},
				importer.Options{}, spelling[1:]...)
			require.Equal(t, "Elm: Bob Ann; Oak: Bob Ann Cy", lists(round[plan.ProgramPreferences]))
		})
	}
}

func TestSpellingsOfThePrograms(t *testing.T) {
	for name, spelling := range (spellings{
		"maximum":          {"Project,Supervisor,Min students,Maximum number of students/Oak,x,1,2/Elm,y,1,3"},
		"no. of places":    {"Site,Address,No. of places/Oak,x,2/Elm,y,3"},
		"foreign":          {"Schule;Plätze/Oak;2/Elm;3", `capacity = "Plätze"`},
		"a code and name":  {"Code,Name,Seats/S1,Oak,2/S2,Elm,3"},
		"a number, a name": {"ID,Name,Seats/1,Oak,2/2,Elm,3"},
		"a bare sum":       {"School,Seats/Oak,2/Elm,3/,5"},
		"a wrong total":    {"School,Seats/Oak,2/Elm,3/Total places,6", `totals = "skip"`},
		"no header":        {"Oak,2/Elm,3"},
		"a minimum":        {"School,Min,Max/Oak,2,2/Elm,1,3", `ignore = "Min"`},
	}) {
		t.Run(name, func(t *testing.T) {
			f := folder{programsFile: spelling[0], choicesFile: "Name,Choice 1,Choice 2/Ann,Oak,Elm"}
			require.Equal(t, []string{"Elm|3", "Oak|2"},
				settle(t, f, importer.Options{AllTied: true}, spelling[1:]...)[plan.Programs])
		})
	}
}

func TestSpellingsOfOneTableForBothSides(t *testing.T) {
	for name, spelling := range (spellings{
		"choice and rank":  {"Student,School,Choice,Rank/Ann,Oak,1,2/Ann,Elm,2,1/Bob,Oak,1,1", `rank = "Choice"`},
		"choice and score": {"Student,School,Choice,Score/Ann,Oak,1,50/Ann,Elm,2,50/Bob,Oak,1,70"},
		"each one's rank": {
			"Student,School,Student rank,School rank/Ann,Oak,7,1/Ann,Elm,3,2/Bob,Oak,4,1", `rank = "School rank"`,
		},
		"a mark in a form": {"Student,Mark,Choice 1,Choice 2/Ann,50,Oak,Elm/Bob,70,Oak,"},
		"a mark in a grid": {"Student,Exam score,Oak,Elm/Ann,50,1st,2nd/Bob,70,1st,"},
	}) {
		t.Run(name, func(t *testing.T) {
			f := folder{programsFile: trees, "applications.csv": spelling[0]}
			round := settle(t, f, importer.Options{}, spelling[1:]...)
			require.Equal(t, "Ann: Oak Elm; Bob: Oak", lists(round[plan.ApplicantPreferences]))
			require.Equal(t, "Elm: Ann; Oak: Bob Ann", lists(round[plan.ProgramPreferences]))
		})
	}
}

func TestProgramsThatAreNumbers(t *testing.T) {
	const programs = "program,capacity/1,1/2,1/3,1"
	for name, spelling := range (spellings{
		"choices or programs": {"Student,1,2,3/7,2,3,1/8,3,1,2", `layout = "wide"`},
		"ranks":               {"Student,1,2,3/7,3,1,2/8,2,3,1", `layout = "matrix"`, then, `best = "lowest"`},
		"from 0":              {"Student,0,1,2/7,2,3,1/8,3,1,2"},
		"below a title": {
			"Exported,today/Name,Your choice no. 1,Your choice no. 2,Your choice no. 3/7,2,3,1/8,3,1,2",
		},
		"a year beside": {"Student,Year,Choice 1,Choice 2,Choice 3/7,1,2,3,1/8,2,3,1,2"},
		"lists":         {"Student,Ranking/7,2 3 1/8,\"[3, 1, 2]\""},
		"no header":     {"7,2,3,1/8,3,1,2", "header = []", `choices = ["column B", "column C", "column D"]`},
		"turned":        {"Project \\ Student,7,8/1,10,20/2,30,10/3,20,30"},
	}) {
		t.Run(name, func(t *testing.T) {
			round := settle(t, folder{programsFile: programs, choicesFile: spelling[0]},
				importer.Options{AllTied: true}, spelling[1:]...)
			require.Equal(t, "7: 2 3 1; 8: 3 1 2", lists(round[plan.ApplicantPreferences]))
		})
	}
}

func TestAProgramMayGoByItsCodeOrItsName(t *testing.T) {
	round := settle(t, folder{
		programsFile: "Code,Name,Postcode,Seats/S1,Oak,N1,1/S2,Elm,N2,1", prioritiesFile: "School,Pupil,Rank/S2,Ann,1",
		choicesFile: "Pupil,Postcode,Choice 1,Choice 2/Ann,N1,Elm,Oak",
	}, importer.Options{})
	require.Equal(t, "Ann: S2 S1", lists(round[plan.ApplicantPreferences]))
}

func TestAProgramsListOfApplicantsThatAreNumbers(t *testing.T) {
	f := folder{programsFile: trees, choicesFile: "Student,Choice 1/1,Oak/2,Oak/3,Oak",
		prioritiesFile: "School,1,2,3/Oak,2,3,1"}
	require.Equal(t, "Oak: 2 3 1", lists(settle(t, f, importer.Options{}, `layout = "wide"`)[plan.ProgramPreferences]))
	require.Equal(t, "Oak: 3 1 2",
		lists(settle(t, f, importer.Options{}, `layout = "matrix"`, then, `best = "lowest"`)[plan.ProgramPreferences]))
}

func TestListsWithTiesAndAwkwardNames(t *testing.T) {
	round := settle(t, folder{
		programsFile: `program,capacity/"Oak, North",1/Elm (Hill),1/Ash Park,1`,
		choicesFile: `Name,List/a,"Oak, North, Elm (Hill), Ash Park"/b,"Ash Park = Elm (Hill) > Oak, North"/` +
			`c,"(Ash Park; Elm (Hill)); Oak, North"/d,"Oak, North"`,
	}, importer.Options{AllTied: true})
	require.Equal(t, "a: Oak, North Elm (Hill) Ash Park; b: Ash Park=Elm (Hill) Oak, North; "+
		"c: Ash Park=Elm (Hill) Oak, North; d: Oak, North", lists(round[plan.ApplicantPreferences]))

	ticked := folder{
		programsFile: trees, choicesFile: `Timestamp,Name,Which suit you?/t,a,"Oak, Elm"/t,b,"Oak, Elm, Ash"`,
	}
	round = settle(t, ticked, importer.Options{AllTied: true}, `best = "tied"`)
	require.Equal(t, "a: Elm=Oak; b: Ash=Elm=Oak", lists(round[plan.ApplicantPreferences]))
}

func TestAColumnAmongApplicantsIsNeitherDroppedNorSeatedUnasked(t *testing.T) {
	f := folder{
		programsFile: trees, choicesFile: "School,Ann,Max/Oak,9,5/Elm,6,8", prioritiesFile: "School,Ann,Max/Oak,70,90",
	}
	round := settle(t, f, importer.Options{}, `ignore = []`)
	require.Equal(t, "Ann: Oak Elm; Max: Elm Oak", lists(round[plan.ApplicantPreferences]))
	require.Equal(t, "Oak: Max Ann", lists(round[plan.ProgramPreferences]))
	round = settle(t, f, importer.Options{}, `ignore = "Max"`)
	require.Equal(t, "Ann: Oak Elm", lists(round[plan.ApplicantPreferences]))
}

func TestNamesakesAreNotMerged(t *testing.T) {
	f := folder{programsFile: trees, choicesFile: "Name,Surname,School,Rank/Ann,Reed,Oak,1/Ann,Marsh,Elm,1"}
	round := settle(t, f, importer.Options{AllTied: true}, `applicant = ["Name", "Surname"]`)
	require.Equal(t, "Ann Marsh: Elm; Ann Reed: Oak", lists(round[plan.ApplicantPreferences]))
}

func TestAColumnThatStartsFarDownIsStillSeen(t *testing.T) {
	var rows strings.Builder
	for applicant := range 30_000 {
		fmt.Fprintf(&rows, "a%d,Oak,/", applicant)
	}
	f := folder{programsFile: trees, choicesFile: "Name,Choice 1,Backup/" + rows.String() + "z,Oak,Elm"}
	_, _, err := f.read(t, importer.Options{AllTied: true})
	require.ErrorContains(t, err, "column C (Backup) names programs")
}

func TestNothingThatCouldMatterIsDroppedUnasked(t *testing.T) {
	const wide = "Name,Choice 1,%s/007,North,%s/Zoë,South,%s"
	for want, test := range map[string]struct {
		folder
		importer.Options
	}{
		`nothing is read from "late.csv"`: {folder: folder{"late.csv": "Name,Choice 1/Al,North"}},
		`nothing is read from "late.ods"`: {folder: folder{"late.ods": "PK\x03\x04"}},
		"(Rank) may be a rank": {
			folder{choicesFile: fmt.Sprintf(wide, "Rank", "1", "2"), prioritiesFile: "-"},
			importer.Options{AllTied: true},
		},
		"(Lottery ticket) has lottery": {
			folder: folder{choicesFile: fmt.Sprintf(wide, "Lottery ticket", "1", "2")},
		},
		"(Others) has lists of programs": {
			folder: folder{choicesFile: fmt.Sprintf(wide, "Others", "North;South", "")},
		},
		"none of them is among those who":     {folder: folder{prioritiesFile: "program,applicant,rank/North,x,1"}},
		`ranks applicants such as "x"`:        {folder: folder{prioritiesFile: "applicant,score/x,1"}},
		"only some are written as percentage": {folder: folder{prioritiesFile: "applicant,score/007,85%/Zoë,0.9"}},
		"no column has the programs' ranks": {
			folder: folder{choicesFile: fmt.Sprintf(wide, "Rate your last year", "1", "5"), prioritiesFile: "-"},
		},
		"the applicant is blank": {folder: folder{choicesFile: "Student,School,Rank/,North,1/,South,2"}},
		"no table is a matrix":   {Options: importer.Options{MatrixOfRanks: true}},
		`no file has a column "Sets"`: {
			Options: importer.Options{Columns: map[detect.Role]string{"capacity": "Sets"}},
		},
		"no table has such a column": {
			Options: importer.Options{Columns: map[detect.Role]string{"capacity": "rank"}},
		},
	} {
		_, _, err := with(test.folder).read(t, test.Options)
		require.ErrorContains(t, err, want)
	}
	beside := folder{"README.txt": "North,South", "budget.csv": "item,cost/paper,3",
		"result.csv": "applicant,program,applicant_rank,program_rank,lottery_position/007,North,1,1,1"}
	require.Equal(t, cleanRound, mustRead(t, with(beside), importer.Options{}))
}

func TestAFaultyPlanIsRefusedWithItsPlaceAndItsMend(t *testing.T) {
	for text, want := range map[string]string{
		`[programs/`:                       "plan.toml: line ",
		`unrankd = "last"`:                 `"unrankd" is not a setting; use glasgow, capacities`,
		`programs = "seats.csv"`:           "programs is a section",
		`[programs]/rank = "x"`:            `under [programs], "rank" is not a setting`,
		`[programs]/header = "one"`:        `header is "one"; give the numbers`,
		`[programs]/default_capacity = -1`: `default_capacity is "-1"; give a whole number`,
		`[programs]/capacity = "capcity"`: `names the column "capcity", which is not there; ` +
			`did you mean "capacity"?`,
		`[programs]/file = "gone.csv"`:                                "gone.csv does not exist",
		`[programs]/sheet = "Seats"`:                                  "is not a workbook",
		`encoding = "klingon"`:                                        `encoding is "klingon"`,
		`[program_preferences]/best = "high"`:                         `best is "high"; use "lowest" or "highest"`,
		`[program_preferences]/layout = "matrix"/rows = "applicants"`: "found no header",
	} {
		_, _, err := with(folder{"plan.toml": text}).read(t, importer.Options{})
		require.ErrorContains(t, err, want)
	}
}

func TestThePlanSaysWhatTheProgramsNumbersAre(t *testing.T) {
	f := with(folder{prioritiesFile: "school,pupil,Distance (km)/North,007,1.5"})
	require.Equal(t, []string{"|distance|km|false|"}, mustRead(t, f, importer.Options{})[read.Units])
	require.Equal(t, []string{"North|distance|km|false|"}, mustRead(t, f, importer.Options{AllTied: true})[read.Units])
	f["plan.toml"] = `unranked = "last"`
	round := mustRead(t, f, importer.Options{})
	require.Equal(t, []string{"|distance|km|false|2"}, round[read.Units])
	require.Equal(t, []string{"North|007|1.5", "South|007|2", "South|Zoë|2"}, round[plan.ProgramPreferences])
}

func TestAWorkbooksFormatsAndMergedHeaders(t *testing.T) {
	dir, book := folder{programsFile: trees, prioritiesFile: "applicant,rank/1234,1"}.write(t), excelize.NewFile()
	for cell, row := range map[string][]string{"A1": {"Student", "Rate the sites"}, "B2": {"Oak", "Elm"}} {
		require.NoError(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	require.NoError(t, book.SetSheetRow("Sheet1", "A3", &[]float64{1234, 0.5, 0.85}))
	require.NoError(t, errors.Join(book.MergeCell("Sheet1", "A1", "A2"), book.MergeCell("Sheet1", "B1", "C1")))
	readWith := func(formats map[string]int) (tables, error) {
		for cell, format := range formats {
			style, err := book.NewStyle(&excelize.Style{NumFmt: format})
			require.NoError(t, errors.Join(err, book.SetCellStyle("Sheet1", cell, cell, style)))
		}
		require.NoError(t, book.SaveAs(filepath.Join(dir, "applicant_preferences.xlsx")))
		round, _, err := readPath(t, importer.Options{Path: dir})
		return round, err
	}
	const thousands, percent, fraction, date = 3, 9, 12, 14
	round, err := readWith(map[string]int{"A3": thousands, "B3": fraction, "C3": percent})
	require.NoError(t, err)
	require.Equal(t, "1234: Elm Oak", lists(round[plan.ApplicantPreferences]))
	_, err = readWith(map[string]int{"A3": date})
	require.ErrorContains(t, err, "column A (Student): the applicant is the date or time")
}
