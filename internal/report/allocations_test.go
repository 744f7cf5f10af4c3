package report_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/report"
	"example.com/matchday/internal/testkit/sqltest"
)

func TestAllocationTablesCanBePublished(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "kid0: Oak; kid1: Oak; kid2: Oak; kid3: Oak; kid4: Oak; kid5: Oak; kid6: Oak; "+
		"kid7: Oak; kid8:; Oak[7]:; Elm:")
	var out strings.Builder
	s.Exec(`UPDATE matchday.applicants SET lottery_number = NULL`)
	require.ErrorIs(t, report.Allocations(t.Context(), s.Pool, int64(s.Run("'r'")), &out), report.ErrNoGroups)

	s.Exec(`SET LOCAL search_path = matchday; INSERT INTO measures VALUES ('r', 'distance', 'metres');
		INSERT INTO priority_groups VALUES ('r', 'Oak', 1, 'In <care>', '{care}', '{distance}'),
		    ('r', 'Oak', 2, 'Near', '{near}', '{distance}');
		INSERT INTO applicant_categories SELECT 'r', 'kid' || n, CASE n WHEN 0 THEN 'care' ELSE 'near' END
		FROM generate_series(0, 6) AS n;
		INSERT INTO applicant_measures SELECT 'r', 'kid' || n, 'distance', 111 * (n + 1)
		FROM generate_series(0, 7) AS n;
		INSERT INTO guaranteed_seats VALUES ('r', 'kid8', 'Oak');
		INSERT INTO institutions VALUES ('r', 'Elm', NULL, 1)`)
	run := s.Run("'r'")
	const table = "Oak Seats: 7 · Placed: 7 Priority group Applied Placed Waiting placed waiting The last one placed " +
		"In &lt;care&gt; 1 1 0 withheld Near 6 5 1 distance 666 metres Promised a seat, and in no group 1"
	whole := words(render(t, s.DB, run))
	for _, want := range []string{
		table, "Oak 8 7 7 1 Near , distance 666 metres 0",
		"kid6 Earlier promises fill the seats Oak ahead of a holder",
		"kid7 Did not meet the conditions of any listed program that had seats Oak did not meet the conditions",
		"when each turn takes the earlier ones as given, so each turn is optimal",
	} {
		require.Contains(t, whole, want)
	}

	require.NoError(t, report.Allocations(t.Context(), s.Pool, int64(run), &out))
	require.Contains(t, words(out.String()), table)
	require.Contains(t, out.String(), "Not the official result")
	require.NotRegexp(t, `kid|111`, out.String())
}
