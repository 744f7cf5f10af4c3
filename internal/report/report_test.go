package report_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/report"
	"example.com/matchday/internal/testkit/sqltest"
	"example.com/matchday/internal/testkit/testround"
)

func TestMain(m *testing.M) { os.Exit(sqltest.Main(m)) }

func render(t *testing.T, db *sqltest.DB, run int) string {
	var page strings.Builder
	require.NoError(t, report.HTML(t.Context(), db.Pool, int64(run), &page))
	return page.String()
}

// words returns a page's text, without its styles and tags.
func words(page string) string {
	markup := regexp.MustCompile(`(?s)<style>.*</style>|<[^>]*>`)
	return strings.Join(strings.Fields(markup.ReplaceAllString(page, " ")), " ")
}

func TestThePageSaysWhyEachIsUnplaced(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; b: X; c: X; d: X; e: Shut; f:; X: (a b) c; Shut[0]: e"))
	db.Exec(`UPDATE matchday.applicants SET lottery_number = ascii(applicant)`)
	run := db.Run("'r'")
	page := words(render(t, db, run))
	for _, want := range []string{
		"1 of 6 applicants have a place.", "Not published", "Passed", "1st choice 1 16.7% unplaced 5 83.3%",
		"X 4 1 1 1 1 Shut 1 0 0 no seats 0",
		"b Lost a tie for the last seats X tied at the cutoff of 1",
		"c Below the cutoff wherever they were ranked X ranked 2, cutoff 1",
		"d Not ranked by any", "e Listed only programs without seats", "f Listed no program",
		"no published or earlier run",
		"Warnings about the input", "no seats 1 program &#39;Shut&#39; has no seats",
		db.Text(`SELECT result_hash FROM matchday.runs`),
	} {
		require.Contains(t, page, want)
	}
	db.Exec(`SET LOCAL matchday.erasing = on; UPDATE matchday_private.results SET rejections = NULL`)
	require.Contains(t, words(render(t, db, run)), "fails verification, so do not rely on it: history hash mismatch")
}

func TestChangesAreSinceThePublishedRunOrElseThePrevious(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("r", testround.Parse("a: X; b: X; X: a b"))
	first := db.Run("'r'")
	db.Exec(`UPDATE matchday.programs SET capacity = 2`)
	db.Run("'r'")
	third := db.Run("'r'")
	require.Contains(t, words(render(t, db, third)),
		"Changes since run 2, the previous run Nobody's place has changed.")
	db.Exec(`SELECT matchday.publish($1)`, first)
	require.Contains(t, words(render(t, db, third)),
		"Changes since run 1, the published run 1 gained Applicant Change Then Now b gained – X")
	db.Exec(`SELECT matchday.publish($1)`, third)
	require.Regexp(t, "Official: published.*Changes since run 1, the run published before", words(render(t, db, third)))
}

func TestThePageSpeaksOfTiesOnlyIfThereAreAny(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	db.Load("strict", testround.Parse("a: X; b: X; X: a b"))
	db.Load("tied", testround.Parse("a: X; b: X; X: (a b)"))
	require.Contains(t, words(render(t, db, db.Run("'strict'"))),
		"No tie had to be settled. Guarantee The method places as many as the largest stable matching.")
	page := words(render(t, db, db.Run("'tied'")))
	require.Contains(t, page, "Ties were settled so as to place more applicants.")
	require.Contains(t, page, "Send families those of matchday.standing")
}

func TestLongListsAreCutAndStillCounted(t *testing.T) {
	t.Parallel()
	db := sqltest.WithWorker(t)
	round := testround.Chain(1200)
	round.Priorities = nil
	db.Load("r", round)
	page := words(render(t, db, db.Run("'r'")))
	for _, want := range []string{
		"200 more programs", "1,200 Not ranked by any", "200 more are in matchday.assignments",
	} {
		require.Contains(t, page, want)
	}
}

func TestThePageDistinguishesAnswersFromLostPlaces(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: Y; c: Z; e: W; W: e; X: a; Y: b; Z: d c")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'f', 'W')`)
	s.Offer("lottery")
	s.Respond("a", "X", "decline")
	s.Exec(`SELECT matchday.withdraw('r', 'b')`)
	s.Apply("d", "Z")
	page := words(render(t, s.DB, s.Run("'r', 'waitlist'")))
	for _, want := range []string{
		"Seats were already promised to 2.", "W 1 1 1 1 all held 0", "a Gave up every choice X given up b Withdrew",
		"d Earlier promises fill the seats Z ranked 1, ahead of a holder", "e Earlier promises fill the seats",
		"1 added 1 declined 1 withdrew", "One draw decided every tie.",
	} {
		require.Contains(t, page, want)
	}
}

func TestThePageShowsEachReserve(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; c: X; d: X; e: X; X[3]: a b c (d e)")
	s.Exec(`INSERT INTO matchday.reserves
		VALUES ('r', 'X', 'near', 1, false, true), ('r', 'X', 'faith', 1, false, false);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'd', 'near'), ('r', 'e', 'near')`)
	page := words(render(t, s.DB, s.Run("'r', 'lottery'")))
	for _, want := range []string{
		"X 5 3 3 2 0", "X faith minimum 0 1 0 1 none 0 X near on top 2 1 1 0 4 1",
		"c Below the cutoff wherever they were ranked X ranked 3, cutoff 2",
		"e Lost a tie for the last seats X tied at the cutoff of 4",
	} {
		require.Contains(t, page, want)
	}
}

func TestReasonsInBulkAgreeWithExplain(t *testing.T) {
	t.Parallel()
	s := sqltest.Season{DB: sqltest.WithWorker(t)}
	s.Load("r", testround.Score.Generate(400, 1).WithReserves(1))
	s.Exec(`DELETE FROM matchday.applicant_preferences WHERE rank > 1;
		INSERT INTO matchday.guaranteed_seats SELECT 'r', 'g' || n, 'P' || 15 + n % 5 FROM generate_series(1, 30) AS n;
		UPDATE matchday.reserves SET exclusive = true WHERE category = 'needs'`)
	run := s.Run("'r'")
	reasons, err := report.Reasons(t.Context(), s.Pool, int64(run))
	require.NoError(t, err)
	seen := map[string]bool{}
	for _, row := range s.Rows(`
		SELECT applicant,
		  (ARRAY['Below', 'Lost', 'Earlier'])[max(array_position('{below_cutoff, lost_tie, seats_held}', outcome))]
		FROM matchday.assignments a, matchday.explain(run_id, applicant) WHERE a.program IS NULL GROUP BY 1`) {
		applicant, want, _ := strings.Cut(row, " ")
		require.Regexp(t, "^"+want, reasons[applicant], applicant)
		seen[want] = true
	}
	require.Len(t, seen, 3)
}

func TestOptimalIsSaidOfChoicesOnlyWhereBothBoundsAreMet(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		upperBound, leastSum int64
		isOptimal            bool
	}{{2, 3, true}, {2, 2, false}, {3, 3, false}} {
		summary := report.Summary{Placed: 2, Pairs: 4, UpperBound: test.upperBound, Claims: report.Claims{
			CountsChoices: true, ChoiceSum: 3, LeastChoiceSum: test.leastSum,
		}}
		require.Equal(t, test.isOptimal, strings.Contains(summary.Text(), "optimal"), test)
	}
	s := sqltest.NewSeason(t, "a: X Y; b: X Y; X: (a b); Y: (a b)")
	page := words(render(t, s.DB, s.Run("'r', 'best_choices'")))
	require.Contains(t, page, "The choice numbers add up to 3")
	require.Contains(t, page, "and then to give better choices overall")
}
