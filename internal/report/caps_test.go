package report_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

func TestThePageShowsCapsAndClosures(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: P; b: R; c: X; P: a b; R: a b; X[3]: c")
	s.Exec(`SET LOCAL search_path = matchday;
		INSERT INTO shared_caps VALUES ('r', '<Smith>', 1); INSERT INTO minimum_intakes VALUES ('r', 'X', 2);
		INSERT INTO shared_cap_programs VALUES ('r', 'P', '<Smith>'), ('r', 'R', '<Smith>')`)
	page := words(render(t, s.DB, s.Run("'r'")))
	for _, want := range []string{
		"can place more than 1 in the programs left open, so this one is optimal",
		"R 1 1 0 cap full 0",
		"X 1 3 0 closed 0",
		"Cap Programs Seats Placed Fill Cutoff &lt;Smith&gt; P , R 1 1 1",
		"Order of closing Had Needed X 1 1 2",
		"b Below the cutoff wherever they were ranked R its shared cap was full: ranked 2, cutoff 1",
		"c Their remaining choices were closed X closed",
	} {
		require.Contains(t, page, want)
	}
}
