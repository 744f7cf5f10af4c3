package console_test

import (
	"encoding/csv"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"example.com/matchday/internal/console"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestLettersAndDownloadsKeepTextAsText(t *testing.T) {
	t.Parallel()
	o := open(t, sqltest.NewSeason(t, chain), console.Config{})
	o.Exec(`INSERT INTO matchday.applicant_details
		VALUES ('r', 'a', 'Place', '=1+1', 1), ('r', 'c', '@Name', '<b>Cy', 0)`)
	o.Exec(`SELECT matchday.make_offers($1, '2099-03-16 12:00Z')`, o.Run("'r', 'lottery'"))
	c := o.signedIn("matchday_auditor")
	sent := c.get("/letters.csv?id=1")
	require.Equal(t, `attachment; filename=letters-run-1.csv`, sent.Header.Get("Content-Disposition"))
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(sent.html, "\ufeff"))).ReadAll()
	require.NoError(t, err)
	require.Equal(t, [][]string{
		{"applicant", "place", "respond_by", "letter", "'@Name", "Place (kept)"},
		{
			"a", "X", "Monday 16 March 2099 at 12:00 (UTC)",
			"X: " + o.Text(`SELECT reason FROM matchday.standing('r', 'a')`), "", "'=1+1",
		},
	}, records[:2])
	require.Len(t, records, 4)
	require.Contains(t, c.get("/letters?id=1&all=1").html, "&lt;b&gt;Cy")
	todays := c.get("/letters?round=r")
	require.Equal(t, 2, strings.Count(todays.html, `class="letter"`), "c had no event today")
	requireWords(t, todays, "Run 1 became official on this day")
	requireWords(t, c.get("/letters?round=r&day=2001-01-01"), "There are none.")
	requireWords(t, c.get("/letters?round=r&day=soon"), `the day is "soon"`)

	book, err := excelize.OpenReader(strings.NewReader(c.get("/download?id=1&as=workbook").html))
	require.NoError(t, err)
	require.Contains(t, book.GetSheetList(), "offers")
	require.Contains(t, c.get("/download?id=1&as=report").html, "2 of 3 applicants have a place")
	for _, page := range []string{"/download?id=1&as=allocations", "/download?id=1&as=pdf", "/download?id=9&as=csv"} {
		refused := c.get(page)
		require.Equal(t, http.StatusNotFound, refused.StatusCode, page)
		require.Empty(t, refused.Header.Get("Content-Disposition"), page)
	}
	require.Contains(t, c.get("/report?id=1").html,
		`applicant=c&amp;round=r"><bdi>c</bdi></a> <bdi class="quiet">&lt;b&gt;Cy`)
}
