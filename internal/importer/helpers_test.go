package importer_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// A folder maps the names of files to their contents, which are written with "/" for a line end and "⁄" for a slash.
type folder map[string]string

var lineEnds = strings.NewReplacer("/", "\n", "⁄", "/")

const (
	programsFile   = "programs.csv"
	choicesFile    = "applicant_preferences.csv"
	prioritiesFile = "program_preferences.csv"
)

// with returns the files of cleanRound with some changes. A file whose content is "-" is removed.
func with(changes folder) folder {
	round := folder{
		programsFile:   "program,capacity/North,2/South,1",
		choicesFile:    "applicant,program,rank/007,North,1/007,South,2/Zoë,South,1",
		prioritiesFile: "program,applicant,rank/North,007,1/South,007,1/South,Zoë,1",
	}
	maps.Copy(round, changes)
	maps.DeleteFunc(round, func(_, content string) bool { return content == "-" })
	return round
}

// tables has the rows that were read for each input table, sorted, with "|" between the fields.
type tables map[plan.Name][]string

func (f folder) write(t *testing.T) string {
	dir := t.TempDir()
	for name, content := range f {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(lineEnds.Replace(content)), 0o600))
	}
	return dir
}

func (f folder) read(t *testing.T, options importer.Options) (tables, []string, error) {
	options.Path = filepath.Join(f.write(t), options.Path)
	return readPath(t, options)
}

func readPath(t *testing.T, options importer.Options) (tables, []string, error) {
	return readAtMost(t, options, read.DefaultLimits)
}

func readAtMost(t *testing.T, options importer.Options, limits read.Limits) (tables, []string, error) {
	opened, err := importer.Open(t.Context(), options)
	if err != nil {
		return nil, nil, err
	}
	defer opened.Close()
	round := tables{}
	_, err = opened.Read(t.Context(), read.Output{Limits: limits, Sink: func(table plan.Name, fields ...string) {
		round[table] = append(round[table], strings.Join(fields, "|"))
	}})
	for _, rows := range round {
		slices.Sort(rows)
	}
	return round, opened.Notes(), err
}

func mustRead(t *testing.T, f folder, options importer.Options) tables {
	t.Helper()
	round, _, err := f.read(t, options)
	require.NoError(t, err)
	return round
}

var cleanRound = tables{
	plan.Programs:             {"North|2", "South|1"},
	plan.ApplicantPreferences: {"007|North|1", "007|South|2", "Zoë|South|1"},
	plan.ProgramPreferences:   {"North|007|1", "South|007|1", "South|Zoë|1"},
}

// trees is a table of three programs with one seat each.
const trees = "program,capacity/Oak,1/Elm,1/Ash,1"

// lists formats a side's rows as "Ann: Oak Elm=Ash; Bob: Elm", where = marks a tie.
func lists(rows []string) string {
	type item struct {
		name string
		rank decimal.Decimal
	}
	itemsOf := map[string][]item{}
	for _, row := range rows {
		fields := strings.Split(row, "|")
		itemsOf[fields[0]] = append(itemsOf[fields[0]], item{fields[1], decimal.RequireFromString(fields[2])})
	}
	var all []string
	for _, owner := range slices.Sorted(maps.Keys(itemsOf)) {
		items, text := itemsOf[owner], owner+":"
		slices.SortStableFunc(items, func(a, b item) int { return a.rank.Cmp(b.rank) })
		for index, next := range items {
			separator := " "
			if index > 0 && next.rank.Equal(items[index-1].rank) {
				separator = "="
			}
			text += separator + next.name
		}
		all = append(all, text)
	}
	return strings.Join(all, "; ")
}

// then separates two batches of answers for settle. It is needed where a question is asked only after an answer that
// was not the likeliest.
const then = "then"

// settle reads a folder as a user would. It expects a refusal, uncomments the given answers in the printed plan, and
// reads the folder again with that plan. It also checks that the final printed plan gives the same round without any
// flags.
func settle(t *testing.T, f folder, options importer.Options, answers ...string) tables {
	t.Helper()
	options.Path = filepath.Join(f.write(t), options.Path)
	save := func(text string) {
		options.Plan = filepath.Join(t.TempDir(), "plan.toml")
		require.NoError(t, os.WriteFile(options.Plan, []byte(text), 0o600))
	}
	for len(answers) > 0 {
		_, _, err := readPath(t, options)
		var refusal *importer.Refusal
		require.ErrorAs(t, err, &refusal)
		text := refusal.Plan()
		for ; len(answers) > 0 && answers[0] != then; answers = answers[1:] {
			require.Contains(t, text, "\n# "+answers[0], err)
			text = strings.Replace(text, "\n# "+answers[0], "\n"+answers[0], 1)
		}
		save(text)
		answers = answers[min(1, len(answers)):]
	}
	round, _, err := readPath(t, options)
	require.NoError(t, err)
	opened, err := importer.Open(t.Context(), options)
	require.NoError(t, err)
	defer opened.Close()
	save(opened.Plan())
	again, _, err := readPath(t, importer.Options{Path: options.Path, Plan: options.Plan})
	require.NoError(t, err, opened.Plan())
	require.Equal(t, round, again)
	return round
}

// spellings maps the name of a case to a file's content, followed by the answers that the file needs.
type spellings map[string][]string

const twoPupils = "Name,Choice 1,Choice 2/Ann,Oak,Elm/Bob,Oak,"

func refusalOf(t *testing.T, f folder, options importer.Options) *importer.Refusal {
	t.Helper()
	_, _, err := f.read(t, options)
	var refusal *importer.Refusal
	require.ErrorAs(t, err, &refusal)
	return refusal
}
