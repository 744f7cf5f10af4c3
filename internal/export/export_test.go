package export

import (
	"bytes"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

// awkwardRun has names that a spreadsheet would take for formulas or numbers, and a rank that it would round.
func awkwardRun(t *testing.T) (*sqltest.DB, int64) {
	db := sqltest.WithWorker(t)
	entries := []testround.Entry{
		{Applicant: "=1+1", Program: "@X", Rank: -3}, {Applicant: "007", Program: "@X", Rank: 5},
	}
	db.Load("r", testround.Round{Applicants: []string{"=1+1", "007"},
		Programs: []testround.Program{{Name: "@X", Capacity: 1}}, Choices: entries, Priorities: entries})
	db.Exec(`UPDATE matchday.applicants SET lottery_number = length(applicant);
		UPDATE matchday.program_preferences SET rank = 5.0000000000000000001 WHERE rank = 5`)
	return db, int64(db.Run("'r'"))
}

func TestCSVKeepsFormulasText(t *testing.T) {
	t.Parallel()
	db, run := awkwardRun(t)
	var out bytes.Buffer
	require.NoError(t, CSV(t.Context(), db.Pool, run, &out, ','))
	require.Equal(t, "applicant,program,applicant_rank,program_rank,lottery_position,reason\n"+
		"007,,,,1,Below the cutoff wherever they were ranked\n'=1+1,'@X,-3,-3,2,\n", out.String())
}

func TestTheWorkbookKeepsNamesAndRanksExact(t *testing.T) {
	t.Parallel()
	db, run := awkwardRun(t)
	var out bytes.Buffer
	require.NoError(t, Workbook(t.Context(), db.Pool, run, &out))
	book, err := excelize.OpenReader(&out)
	require.NoError(t, err)
	require.Equal(t, []string{"assignments", "cutoffs", "waitlists"}, book.GetSheetList())
	for sheet, want := range map[string][][]string{
		"assignments": {
			{"007", "", "", "", "1", "Below the cutoff wherever they were ranked"}, {"=1+1", "@X", "-3", "-3", "2"},
		},
		"cutoffs":   {{"@X", "1", "1", "2", "-3", "0"}},
		"waitlists": {{"@X", "1", "007", "5.0000000000000000001", "1"}},
	} {
		rows, err := book.GetRows(sheet)
		require.NoError(t, err)
		require.Equal(t, want, rows[1:], sheet)
	}
	kind, err := book.GetCellType("assignments", "A3")
	require.NoError(t, err)
	require.Equal(t, excelize.CellTypeInlineString, kind)
}

func TestAFullSheetGoesOnInAnother(t *testing.T) {
	t.Parallel()
	book := excelize.NewFile()
	sheets, err := newSheetWriter(book, "list", 3)
	require.NoError(t, err)
	for row := range 4 {
		require.NoError(t, sheets.add([]cell{{text: strconv.Itoa(row)}}))
	}
	require.NoError(t, sheets.stream.Flush())
	rows, err := book.GetRows("list 2")
	require.NoError(t, err)
	require.Equal(t, [][]string{{"0"}, {"3"}}, rows)
}

func TestARunInSeasonShowsHeldSeatsAndItsOffers(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X Y; X: a b; Y: b")
	s.Exec(`SELECT matchday.make_offers($1, '2099-03-01 12:00Z')`, s.Run("'r', 'lottery'"))
	s.Respond("a", "X", "decline")
	s.Exec(`SELECT matchday.make_offers($1, '2099-03-15 12:00Z')`, s.Run("'r', 'waitlist'"))
	var out bytes.Buffer
	require.NoError(t, CSV(t.Context(), s.Pool, 2, &out, ','))
	require.Equal(t, "applicant,program,applicant_rank,program_rank,lottery_position,held_program,answer,reason\n"+
		"a,,,,1,,declined,Gave up every choice\nb,X,1,2,2,Y,,\n", out.String())

	out.Reset()
	require.NoError(t, Workbook(t.Context(), s.Pool, 2, &out))
	book, err := excelize.OpenReader(&out)
	require.NoError(t, err)
	rows, err := book.GetRows("offers")
	require.NoError(t, err)
	require.Equal(t, [][]string{{"3", "b", "X", "open", "2099-03-15 12:00:00 UTC"}}, rows[1:])
}

func TestAnExportSpeaksInThePolicysTerms(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; d: Y; X:; Y: d")
	s.Exec(`SET LOCAL search_path = matchday;
		INSERT INTO measures VALUES ('r', 'distance', 'metres', false), ('r', '=score', NULL, true);
		INSERT INTO priority_groups VALUES ('r', NULL, 1, '=Near', '{near}', '{distance,=score}');
		INSERT INTO applicant_categories VALUES ('r', 'a', 'near'), ('r', 'b', 'near');
		INSERT INTO applicant_measures
		VALUES ('r', 'a', 'distance', 850), ('r', 'b', 'distance', 910), ('r', 'b', '=score', 7);
		INSERT INTO rank_units VALUES ('r', NULL, 'band')`)
	run := int64(s.Run("'r'"))
	var out bytes.Buffer
	require.NoError(t, CSV(t.Context(), s.Pool, run, &out, ','))
	require.Equal(t, "applicant,program,applicant_rank,program_rank,lottery_position,reason,measure,value,"+
		"priority_group,'=score,distance (metres)\n"+
		"a,X,1,1,1,,,,'=Near,,850\n"+
		"b,,,,2,Below the cutoff wherever they were ranked,,,,,\n"+
		"c,,,,3,Did not meet the conditions of any listed program that had seats,,,,,\n"+
		"d,Y,1,1,4,,band,1,,,\n", out.String())

	out.Reset()
	require.NoError(t, Workbook(t.Context(), s.Pool, run, &out))
	book, err := excelize.OpenReader(&out)
	require.NoError(t, err)
	for sheet, want := range map[string][]string{
		"cutoffs":     {"X", "1", "1", "3", "1", "0", "", "", "=Near", "", "850"},
		"waitlists":   {"X", "1", "b", "2", "2", "", "", "=Near", "7", "910"},
		"allocations": {"X", "1", "=Near", "2", "1", "1", "", "850"},
	} {
		rows, err := book.GetRows(sheet)
		require.NoError(t, err)
		require.Equal(t, want, rows[1], sheet)
	}
}

func TestAWorkbookHasCapsAndClosures(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: P; b: R; c: X; P: a b; R: a b; X[3]: c")
	s.Exec(`SET LOCAL search_path = matchday;
		INSERT INTO shared_caps VALUES ('r', '=Smith', 1); INSERT INTO minimum_intakes VALUES ('r', 'X', 2);
		INSERT INTO shared_cap_programs VALUES ('r', 'P', '=Smith'), ('r', 'R', '=Smith');
		INSERT INTO rank_units VALUES ('r', NULL, 'distance'), ('r', 'P', 'band'), ('r', 'R', 'band')`)
	var out bytes.Buffer
	require.NoError(t, Workbook(t.Context(), s.Pool, int64(s.Run("'r'")), &out))
	book, err := excelize.OpenReader(&out)
	require.NoError(t, err)
	for sheet, want := range map[string][]string{
		"cap_cutoffs": {"=Smith", "1", "1", "1", "0", "P, R", "band", "1"},
		"closures":    {"1", "X", "1", "2"},
	} {
		rows, err := book.GetRows(sheet)
		require.NoError(t, err)
		require.Equal(t, [][]string{want}, rows[1:], sheet)
	}
}
