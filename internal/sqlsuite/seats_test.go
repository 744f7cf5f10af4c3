package sqlsuite_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/testkit/sqltest"
)

const (
	holders      = `SELECT applicant, program, state, reserve FROM matchday.current_holders ORDER BY 1, 2`
	freeSeats    = `SELECT program, offered, free FROM matchday.current_seats ORDER BY 1`
	freeReserves = `SELECT category, offered, free FROM matchday.current_reserves ORDER BY 1`
)

func TestAReserveHasNoFreeSeatAtAFullProgram(t *testing.T) {
	t.Parallel()
	s := sqltest.New(t).Season("a: X; X: a")
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'faith', 1);
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X')`)
	require.Equal(t, "a X guaranteed -", s.Text(holders))
	require.Equal(t, "X 0 0", s.Text(freeSeats))
	require.Equal(t, "faith 0 0", s.Text(freeReserves))

	s.Exec(`UPDATE matchday.programs SET capacity = 2;
		INSERT INTO matchday.guaranteed_reserves VALUES ('r', 'a', 'faith')`)
	require.Equal(t, "X 0 1", s.Text(freeSeats))
	require.Equal(t, "faith 0 0", s.Text(freeReserves))
}

func TestAnOfferByHandCountsGuaranteesInTheReserves(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X; b: X; X[2]: a b")
	s.Exec(`INSERT INTO matchday.reserves VALUES ('r', 'X', 'faith', 1);
		INSERT INTO matchday.applicant_categories VALUES ('r', 'a', 'faith'), ('r', 'b', 'faith');
		INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'X');
		SELECT matchday.offer_by_hand('r', 'b', 'X', 'Appeal')`)
	require.Equal(t, "a X guaranteed -, b X open -", s.Text(holders))
	s.Offer("waitlist")
	require.Equal(t, "a X open faith, b X open -", s.Text(holders))
}

func TestPublishedPlacesAreSeatsUntilTheyAreGivenUp(t *testing.T) {
	t.Parallel()
	s := sqltest.NewSeason(t, "a: X G; b: X; c: X Y; X[2]: a b c; Y: c; G: a")
	s.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ('r', 'a', 'G')`)
	s.Exec(`SELECT matchday.publish($1)`, s.Run("'r'"))
	require.Equal(t, "a G guaranteed -, a X placed -, b X placed -, c Y placed -", s.Text(holders))
	require.Equal(t, "G 0 0, X 0 2, Y 0 1", s.Text(freeSeats), "a published place is not a held seat")

	s.Exec(`SELECT matchday.withdraw('r', 'b'), matchday.offer_by_hand('r', 'c', 'X', 'Appeal')`)
	require.Equal(t, "a X placed -, c X open -", s.Text(holders), "any offer makes published places held")
}
