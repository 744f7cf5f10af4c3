// Package report describes a succeeded run to people: in a few lines for a terminal, or as one HTML page.
package report

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"example.com/matchday/internal/pages"
)

// A Summary is a run's headline figures.
type Summary struct {
	RunID                                           int64
	Round, Method, Seed, SolverVersion, SubmittedBy string
	InputHash, ResultHash, HistoryHash              string
	Applicants, Seats, Pairs, Proposals, Effort     int64
	Placed, LotteryPlaced, UpperBound, Holders      int64
	Guarantee                                       float64
	FinishedAt                                      time.Time
	// Searched says that the method searches, so that Profile has the counts of its earlier stages. ByDraw says that
	// the lottery order alone settles ties.
	Searched, ByDraw bool
	// HasTies says that some applicant or program ranks two pairs alike. Read it only if not ByDraw.
	HasTies bool
	Claims
	Profile []ChoiceCount `db:"-"`
}

// Claims qualify what a run's bounds and guarantee prove.
type Claims struct {
	// HasTurns says that the bounds and the guarantee apply to each turn, given the earlier turns.
	HasTurns bool
	// HasClosures says that the bounds and the guarantee apply to the programs that minimum intakes left open.
	HasClosures bool
	// CountsChoices says that the method also makes the sum of the choice numbers small. ChoiceSum is that sum, and
	// LeastChoiceSum is its lower bound. Both are 0 for other methods.
	CountsChoices             bool
	ChoiceSum, LeastChoiceSum int64
}

// ClaimsSQL reads the [Claims] of the run $1.
const ClaimsSQL = `
	SELECT (SELECT count(DISTINCT turn) > 1 OR bool_or(turn <> 0) IS TRUE
	               AND count(*) < (SELECT count(*) FROM matchday.run_programs WHERE run_id = $1)
	        FROM matchday.run_institutions WHERE run_id = $1) AS has_turns,
	       EXISTS (SELECT FROM matchday.closures WHERE run_id = $1) AS has_closures,
	       counts_choices, coalesce(choice_sum, 0) AS choice_sum, coalesce(least_choice_sum, 0) AS least_choice_sum
	FROM matchday.runs JOIN matchday.methods USING (method) WHERE run_id = $1`

// A ChoiceCount counts the applicants who got their first (or second, and so on) choice, or no place. AfterTwoStage and
// AfterSearch are the counts at the earlier stages of a method that searches.
type ChoiceCount struct {
	Label                                  string
	Applicants, AfterTwoStage, AfterSearch int64
}

// Colour returns the CSS class of the count's bar, which sets the unplaced apart.
func (c ChoiceCount) Colour() string {
	if c.Label == "unplaced" {
		return "warm"
	}
	return ""
}

// Summarize reads the summary of a succeeded run.
func Summarize(ctx context.Context, pool *pgxpool.Pool, runID int64) (*Summary, error) {
	rows, _ := pool.Query(ctx, `
		SELECT run_id, round, method, seed, solver_version, submitted_by, input_hash, result_hash, history_hash,
		       applicants, seats, pairs, proposals, coalesce(effort, 0) AS effort, placed, lottery_placed, upper_bound,
		       guarantee, finished_at, holders, searches AS searched, follows_draw AS by_draw,
		       largest_tie > 1 AS has_ties, claims.*
		FROM matchday.runs JOIN matchday.methods USING (method), (`+ClaimsSQL+`) AS claims WHERE run_id = $1`, runID)
	summary, err := pgx.CollectExactlyOneRow(rows, pgx.RowToAddrOfStructByName[Summary])
	if err != nil {
		return nil, err
	}
	const lastShown = 11 // later choices are counted with this one
	rows, _ = pool.Query(ctx, `
		SELECT CASE WHEN choice IS NULL THEN 0 ELSE least(choice, $2) END, count(*) > 1 OR max(choice) > $2 IS TRUE,
		       sum(applicants), coalesce(sum(after_two_stage), 0), coalesce(sum(after_search), 0)
		FROM matchday.choice_profile WHERE run_id = $1 GROUP BY 1 ORDER BY min(choice)`, runID, lastShown)
	summary.Profile, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (choice ChoiceCount, err error) {
		var (
			place    int
			andLater bool
		)
		err = row.Scan(&place, &andLater, &choice.Applicants, &choice.AfterTwoStage, &choice.AfterSearch)
		switch {
		case place == 0:
			choice.Label = "unplaced"
		case andLater:
			choice.Label = humanize.Ordinal(place) + " or later"
		default:
			choice.Label = humanize.Ordinal(place) + " choice"
		}
		return choice, err
	})
	return summary, err
}

// Verdict compares the number placed with the upper bound and with the lottery.
func (s *Summary) Verdict() string {
	verdict := fmt.Sprintf("No stable matching can place more than %s", humanize.Comma(s.UpperBound))
	if s.Holders > 0 {
		verdict = fmt.Sprintf("Seats were already promised to %s. No stable matching that keeps those promises "+
			"can place more than %s", humanize.Comma(s.Holders), humanize.Comma(s.UpperBound))
	}
	if s.Pairs == 0 {
		return "No program ranks anyone who chose it, so nobody could be placed; check the input."
	}
	if s.HasClosures {
		verdict += " in the programs left open"
	}
	if s.HasTurns {
		verdict += ", when each turn takes the earlier ones as given"
	}
	if !s.CountsChoices {
		verdict += s.optimal(s.Placed == s.UpperBound)
	}
	if s.Method == "lottery" {
		return verdict + ". This run is the lottery."
	}
	return fmt.Sprintf("%s. A lottery would have placed %s.", verdict, humanize.Comma(s.LotteryPlaced))
}

// ChoiceVerdict compares the sum of the choice numbers with its lower bound. It is empty unless the method counts
// choices and someone was placed.
func (s *Summary) ChoiceVerdict() string {
	if !s.CountsChoices || s.Placed == 0 {
		return ""
	}
	kind := "No stable matching"
	if s.Holders > 0 || s.HasClosures || s.HasTurns {
		kind = "No such matching"
	}
	return fmt.Sprintf("The choice numbers add up to %s, a mean of %.3f. %s that places as many has a sum below %s%s.",
		humanize.Comma(s.ChoiceSum), float64(s.ChoiceSum)/float64(s.Placed), kind, humanize.Comma(s.LeastChoiceSum),
		s.optimal(s.Placed == s.UpperBound && s.ChoiceSum == s.LeastChoiceSum))
}

// optimal returns the clause that calls the result optimal, or "" if that is not proved.
func (s *Summary) optimal(isProved bool) string {
	switch {
	case !isProved:
		return ""
	case s.HasTurns:
		return ", so each turn is optimal"
	}
	return ", so this one is optimal"
}

// GuaranteeInWords states the guarantee as a percentage, rounded down.
func (s *Summary) GuaranteeInWords() string {
	guarantee := fmt.Sprintf("at least %g%% of the largest stable matching", math.Floor(s.Guarantee*1000)/10)
	if s.Guarantee == 1 {
		guarantee = "as many as the largest stable matching"
	}
	if s.HasClosures {
		guarantee += " in the programs left open"
	}
	if s.HasTurns {
		return guarantee + " of each turn, given the earlier turns"
	}
	return guarantee
}

// Text is the summary for a terminal.
func (s *Summary) Text() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Run %d (%s) placed %s of %s applicants.\n%s\nGuarantee: %s.\n\n",
		s.RunID, s.Method, humanize.Comma(s.Placed), humanize.Comma(s.Applicants),
		strings.TrimSpace(s.Verdict()+"\n"+s.ChoiceVerdict()), s.GuaranteeInWords())
	if s.Searched {
		fmt.Fprintf(&text, "  %-13s %15s %13s %9s\n", "", "after two_stage", "after search", "final")
	}
	for _, choice := range s.Profile {
		fmt.Fprintf(&text, "  %-13s ", choice.Label)
		if s.Searched {
			fmt.Fprintf(&text, "%15s %13s ", humanize.Comma(choice.AfterTwoStage), humanize.Comma(choice.AfterSearch))
		}
		fmt.Fprintf(&text, "%9s %6s\n", humanize.Comma(choice.Applicants),
			pages.Percent(choice.Applicants, s.Applicants))
	}
	return text.String()
}

// LacksPriorities reports whether no program of a run ranks anyone above another, and some applicant did not get their
// first choice but a later one. The method best_choices may then do better, and is exact for such a round.
func LacksPriorities(ctx context.Context, pool *pgxpool.Pool, runID int64) (lacks bool, err error) {
	err = pool.QueryRow(ctx, `
		SELECT CASE
		    WHEN EXISTS (SELECT FROM matchday.run_priority_groups WHERE run_id = $1
		                 GROUP BY program HAVING count(*) > 1 OR max(cardinality(order_by)) > 0) THEN false
		    WHEN EXISTS (SELECT FROM matchday.run_programs p, LATERAL (
		                     SELECT FROM matchday.run_program_preferences r
		                     WHERE (r.run_id, r.program) = (p.run_id, p.program) HAVING min(rank) < max(rank)) AS ranks
		                 WHERE p.run_id = $1) THEN false
		    ELSE EXISTS (SELECT FROM matchday.choice_profile WHERE run_id = $1 AND choice > 1) END`, runID).Scan(&lacks)
	return lacks, err
}
