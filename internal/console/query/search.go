package query

import (
	"cmp"
	"strings"
)

// A Search is what was typed, with a regular expression for each of its words.
type Search struct {
	Round, Text string
	Patterns    []string
}

// A Match is an applicant who was found.
type Match struct{ Applicant, Name string }

// mostPairsToRead is the size above which scanning all of a round's choices would take too long for a page. A larger
// round is searched among the applicants of its latest run, and [Tx.FindLatecomers] finds the rest separately.
const mostPairsToRead = 200_000

// A LatestRun is a round's latest successful run. ID is 0 if there is none. IsLarge says that it has more than
// mostPairsToRead pairs.
type LatestRun struct {
	ID      int64
	IsLarge bool
}

// LatestRun returns the run in which a search can find the round's applicants.
func (t *Tx) LatestRun(round string) LatestRun {
	return *cmp.Or(rows[LatestRun](t, `
		SELECT run_id, pairs > $2 FROM matchday.runs WHERE (round, state) = ($1, 'succeeded')
		ORDER BY run_id DESC LIMIT 1`, round, mostPairsToRead).first(), &LatestRun{})
}

// FindApplicants returns the applicants who have every word in their id or their details. If the run is large, it can
// miss applicants who were added after the run.
func (t *Tx) FindApplicants(s Search, run LatestRun) Rows[Match] {
	anyWord := strings.Join(s.Patterns, "|")
	return rows[Match](t, `
		SELECT applicant, `+keptName+` FROM (
		    SELECT applicant FROM (
		        SELECT applicant, applicant FROM (
		            SELECT applicant FROM matchday.applicant_preferences
		            WHERE round = $1 AND (applicant = $3 OR NOT $6 AND applicant ~ $4)
		            UNION ALL SELECT applicant FROM matchday.applicants WHERE round = $1 AND applicant ~ $4
		            UNION ALL SELECT applicant FROM matchday.guaranteed_seats WHERE round = $1 AND applicant ~ $4
		            UNION ALL SELECT applicant FROM matchday.run_applicants WHERE run_id = $5 AND applicant ~ $4
		        ) AS ids
		        UNION ALL
		        SELECT applicant, value COLLATE "C" FROM matchday.applicant_details WHERE round = $1
		          AND value COLLATE "C" ~ $4
		    ) AS known (applicant, text)
		    GROUP BY applicant HAVING cardinality($2::text[]) = 1 OR string_agg(text, ' ') ~ ALL ($2)
		    ORDER BY applicant <> $3, applicant
		) AS entry`, s.Round, s.Patterns, s.Text, anyWord, run.ID, run.IsLarge)
}

// FindLatecomers searches the ids of the applicants whom [Tx.FindApplicants] can miss.
func (t *Tx) FindLatecomers(s Search, run LatestRun) Rows[Match] {
	return rows[Match](t, `
		SELECT applicant, `+keptName+` FROM (
		    SELECT applicant FROM matchday.applicant_preferences WHERE round = $1 AND applicant ~ ALL ($2)
		      AND applicant <> $3
		    EXCEPT SELECT applicant FROM matchday.run_applicants WHERE run_id = $4
		    EXCEPT SELECT applicant FROM matchday.applicants WHERE round = $1
		    ORDER BY 1
		) AS entry`, s.Round, s.Patterns, s.Text, run.ID)
}

// FindPublished is [Tx.FindApplicants] for a reader.
func (t *Tx) FindPublished(s Search) Rows[Match] {
	return rows[Match](t, `
		SELECT applicant, '' FROM matchday.published_assignments
		WHERE round = $1 AND applicant ~ ALL ($2) ORDER BY applicant <> $3, applicant`, s.Round, s.Patterns, s.Text)
}

// A Program is a program's name, in a list.
type Program struct{ Name string }

// FindPrograms returns the programs that have every word in their name.
func (t *Tx) FindPrograms(s Search) Rows[Program] {
	return rows[Program](t,
		`SELECT program FROM matchday.programs WHERE round = $1 AND program ~ ALL ($2) ORDER BY 1`, s.Round, s.Patterns)
}
