package sqltest

import (
	"testing"

	"example.com/matchday/internal/testkit/testround"
)

// LoadMixed is [DB.Load] for a round with guaranteed seats, closed programs and season rules too.
func (db *DB) LoadMixed(name string, round testround.Mixed) {
	db.t.Helper()
	db.Load(name, round.Round)
	for _, seat := range round.Guaranteed {
		db.Exec(`INSERT INTO matchday.guaranteed_seats VALUES ($1, $2, $3)`, name, seat.Applicant, seat.Program)
	}
	db.Exec(`INSERT INTO matchday.closed_programs SELECT $1, unnest($2::text[])`, name, round.Closed)
	db.Exec(`INSERT INTO matchday.season_rules
		    (round, moves_need_consent, latecomers_last, decline_keeps_guarantee, twins_exceed_capacity)
		VALUES ($1, $2, $3, $4, $5)`,
		name, round.Has(testround.MovesNeedConsent), round.Has(testround.LatecomersLast),
		round.Has(testround.DeclineKeepsGuarantee), round.Has(testround.TwinsExceedCapacity))
}

// For returns the same database for a subtest, so that a failure ends only that one.
func (db *DB) For(t testing.TB) *DB { return &DB{Pool: db.Pool, URL: db.URL, t: t} }
