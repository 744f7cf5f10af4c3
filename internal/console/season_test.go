package console_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/browsertest"
	"example.com/matchday/internal/testkit/size"
	"example.com/matchday/internal/testkit/sqltest"
)

// officesWorkbook writes a workbook such as an office would have, in which one family has sent the form twice.
func officesWorkbook(t *testing.T) string {
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "Reception.xlsx")
	for name, rows := range map[string]string{
		"Schools": "School,Places/Oak,1/Elm,2",
		"Priority groups": "Group,Categories,Order by/" +
			"Brothers and sisters,sibling,distance/All other children,,distance",
		"Form Responses 1": "Pupil ID,Name,First choice,Second choice,Sibling at," +
			"Distance 1 (metres),Distance 2 (metres)/" +
			"P1,Ann,Elm,,,2100,/P2,Ben,Oak,Elm,,450,1300/P3,Cy,Elm,Oak,,700,1900/P4,Di,Elm,,,1500,/" +
			"P1,Ann,Oak,Elm,Oak,900,2100",
	} {
		_, err := book.NewSheet(name)
		require.NoError(t, err)
		for index, row := range strings.Split(rows, "/") {
			require.NoError(t, book.SetSheetRow(name, fmt.Sprint("A", index+1), new(strings.Split(row, ","))))
		}
	}
	require.NoError(t, book.DeleteSheet("Sheet1"))
	require.NoError(t, book.SaveAs(path))
	return path
}

// look checks that the page fits a phone's width and a desktop's. If MATCHDAY_PICTURES names a folder, it saves a
// picture at each width.
func (k typist) look(name string) {
	k.t.Helper()
	for _, width := range []int64{360, 1100} {
		k.Do(chromedp.EmulateViewport(width, 700))
		require.Zero(k.t, k.Spill(), name)
		if folder := os.Getenv("MATCHDAY_PICTURES"); folder != "" {
			picture, err := chromedp.Run(k.Context, chromedp.FullScreenshot(100))
			require.NoError(k.t, err)
			path := filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width))
			require.NoError(k.t, os.WriteFile(path, picture, 0o600))
		}
	}
}

func TestAWholeSeasonFromAnEmptyDatabaseToLetters(t *testing.T) {
	size.FullOnly(t)
	t.Parallel()
	o := open(t, sqltest.Season{DB: sqltest.WithWorker(t)}, console.Config{})
	k, _ := o.typist("matchday_officer")
	k.look("empty")
	k.follow("Upload files", "Load a round")
	k.tabTo("The round's name").press("Reception")
	k.Do(chromedp.SetUploadFiles("[type=file]", []string{officesWorkbook(t)}))
	k.look("upload")
	k.follow("Read the files", `"P1" is also in row 2. Which row counts?`)
	k.look("question")
	k.tabTo("The last, further down").press(" ")
	k.tabTo("What Name is").press("Keep")
	k.follow("Read the files again", `Applicant "P2" wants "Oak" first, then "Elm".`)
	require.Empty(t, o.Rows(`TABLE matchday.rounds`))
	k.look("ready")
	k.follow("Load the round", "The round is loaded: 4 applicants")
	require.Empty(t, o.onDisk())
	k.look("loaded")

	k.follow("Go to the round", "The checks find nothing wrong.")
	k.follow("Season", "Your rules")
	k.tabTo("The time zone of every date").press("Europe/London" + kb.Enter).awaitText("The rules are saved")
	k.tabTo("Each night makes").press(" ")
	k.follow("Save the schedule", "and makes its own offers")
	k.look("season")
	k.follow("Policy", "The policy")
	k.look("policy")
	k.follow("Overview", "The checks find nothing wrong.")
	k.look("round")
	k.follow("Start a run", "Passed when this page was made")
	k.look("run")
	k.follow("See the offers", "P1 Ann offered – Oak")
	k.tabTo("To be answered before").press("03162099" + kb.Tab + "1200P")
	k.follow("Go on", "before Monday 16 March 2099 at 12:00 (Europe/London time)")
	k.look("offers")
	k.follow("Make the offers", "Offers made: 3.")

	decline := func(name, id string) {
		k.tabTo("Find an applicant").press(name + kb.Enter).awaitText(id + " " + name)
		k.follow(id, "has been offered a place")
		k.tabTo("Accept, and give up").press(kb.ArrowDown + kb.ArrowDown + kb.Tab + kb.Enter).awaitText("is declined.")
	}
	decline("Cy", "P3")
	k.follow("Undo", "The offer stands again")
	k.look("undo")
	k.tabTo("Why, for the record").press("It was Ann's family that rang" + kb.Enter).awaitText("That is undone.")
	decline("Ann", "P1")

	k.follow("Add a latecomer", "A latecomer")
	k.tabTo("Their id").press("P5" + kb.Tab + "Elm")
	k.tabTo("Measure, row 1").press("distance" + kb.Tab + "1400" + kb.Tab + "Elm")
	k.tabTo("Text, row 1").press("Eli")
	k.look("latecomer")
	k.follow("Add the latecomer", "Saved.")

	o.Night()
	require.Equal(t, "P2 Oak, P3 Elm, P5 Elm",
		o.Text(`SELECT applicant, program FROM matchday.current_places ORDER BY 1`))
	k.follow("Overview", "The checks find nothing wrong.")
	k.look("nights")
	k.follow("Elm", "Who holds a seat")
	k.follow("Change its seats", "Save the program")
	k.look("program")
	k.Do(chromedp.Navigate(o.address + "/run?id=2"))
	k.awaitText("Passed when this page was made")
	k.follow("Compare", "Run 1 beside run 2")
	k.look("compare")

	k.follow("Letters", "Eli")
	k.look("letters")
	letters := browsertest.Get[[]string](k.Browser, `[...document.querySelectorAll(".letter")].map(l => l.innerText)`)
	require.Len(t, letters, 4)
	require.Contains(t, letters[3], o.Text(`SELECT reason FROM matchday.standing('Reception', 'P5')`))
	k.tabTo("Find an applicant").press("P" + kb.Enter).awaitText("P4 Di")
	k.look("search")
	k.follow("P4", "Their choices, as things stand")
	k.follow("A record to print", "How to check it")
	k.look("record")

	k.follow("Upload again", "the plan of the last upload")
	k.Do(chromedp.SetUploadFiles("[type=file]", []string{officesWorkbook(t)}))
	k.follow("Read the files", "Applicants who leave with a seat 1 P5 Elm")
	k.look("replacing")
	k.follow("Discard the files", "The files are deleted.")
	for _, request := range k.Requests() {
		require.Regexp(t, "^"+o.address+"/", request)
	}
}
