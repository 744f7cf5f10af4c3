package query

import (
	"cmp"
	"strings"
)

// A Vocabulary says which fields the form for an applicant needs in a round.
type Vocabulary struct {
	HasRanks, HasLotteryNumbers bool
	// RankName is what the programs' ranks measure, if they all measure one thing.
	RankName                      string
	Categories, Measures, Details []string
}

// Vocabulary takes the categories from the reserves and priority groups. It takes the names of the details from the
// first applicant who has any.
func (t *Tx) Vocabulary(round string) Vocabulary {
	return *cmp.Or(rows[Vocabulary](t, `
		SELECT EXISTS (SELECT FROM matchday.program_preferences WHERE round = $1)
		           OR NOT EXISTS (SELECT FROM matchday.priority_groups WHERE round = $1),
		       EXISTS (SELECT FROM matchday.applicants WHERE round = $1 AND lottery_number IS NOT NULL),
		       coalesce((SELECT string_agg(DISTINCT concat(measure, ' (' || unit || ')'), ' or ')
		                 FROM matchday.rank_units WHERE round = $1), ''),
		       ARRAY(SELECT category FROM matchday.reserves WHERE round = $1
		             UNION SELECT unnest(categories) FROM matchday.priority_groups WHERE round = $1
		             EXCEPT SELECT 'sibling_placed' ORDER BY 1),
		       ARRAY(SELECT measure FROM matchday.measures WHERE round = $1 ORDER BY 1),
		       ARRAY(SELECT detail FROM matchday.applicant_details WHERE round = $1 AND applicant = (
		                 SELECT min(applicant) FROM matchday.applicant_details WHERE round = $1) ORDER BY position)`,
		round).first(), &Vocabulary{})
}

// ApplicantInput is what a form can change of an applicant.
type ApplicantInput struct {
	// A row of Choices has the program, the applicant's rank of the program, and the program's rank of the applicant in
	// the office's own units.
	Choices Grid
	// A row of Categories has the category and the program. A row of Values has the measure, the value and the program.
	Categories, Values Grid
	Details            Grid
	LotteryNumber      string
}

// Last is typed in place of a rank, to put an applicant after everyone for whom the program has a value.
const Last = "last"

// joinRankUnit joins the unit of the ranks at choice.program. The query must have the round as $1.
const joinRankUnit = `LEFT JOIN LATERAL (SELECT higher_is_better, unranked_at FROM matchday.rank_units u
	WHERE u.round = $1 AND (u.program = choice.program OR u.program IS NULL) ORDER BY u.program LIMIT 1) AS unit
	ON true`

// ApplicantInput returns empty input for an applicant who is not in the round.
func (t *Tx) ApplicantInput(round, applicant string) ApplicantInput {
	return ApplicantInput{
		Choices: t.grid(`
			SELECT ARRAY[program, choice.rank::text, coalesce(CASE WHEN theirs = unranked_at THEN $3
			           WHEN higher_is_better THEN (-theirs)::text ELSE theirs::text END, '')]
			FROM (SELECT *, (SELECT rank FROM matchday.program_preferences p
			                 WHERE (p.round, p.program, p.applicant) = ($1, a.program, $2)) AS theirs
			      FROM matchday.applicant_preferences a`+whereApplicant+`) AS choice `+joinRankUnit+`
			ORDER BY choice.rank, program`, round, applicant, Last),
		Categories: t.grid(`SELECT ARRAY[category, coalesce(program, '')]
			FROM matchday.applicant_categories`+whereApplicant+` ORDER BY 1`, round, applicant),
		Values: t.grid(`SELECT ARRAY[measure, coalesce(value::text, ''), coalesce(program, '')]
			FROM matchday.applicant_measures`+whereApplicant+`
			ORDER BY measure, program NULLS FIRST`, round, applicant),
		Details: t.grid(`SELECT ARRAY[detail, value COLLATE "C"]
			FROM matchday.applicant_details`+whereApplicant+` ORDER BY position, detail`, round, applicant),
		LotteryNumber: value[string](t, `SELECT coalesce(min(lottery_number)::text, '')
			FROM matchday.applicants`+whereApplicant, round, applicant),
	}
}

// HasApplicant reports whether an id is in use.
func (t *Tx) HasApplicant(round, applicant string) bool {
	return value[bool](t, `SELECT `+isInRound("$2"), round, applicant)
}

// isInRound returns the SQL condition that the round $1 has the applicant whom the given SQL expression names.
func isInRound(applicant string) string {
	var tests []string
	for _, table := range []string{"applicant_preferences", "applicants", "guaranteed_seats", "offers"} {
		tests = append(tests, `EXISTS (SELECT FROM matchday.`+table+` known
			WHERE known.round = $1 AND known.applicant = `+applicant+` OFFSET 0)`)
	}
	return "(" + strings.Join(tests, " OR ") + ")"
}

// ProgramsByGroups returns those of the given programs that rank by priority groups. Storing a single rank at such a
// program would make it rank by a list instead.
func (t *Tx) ProgramsByGroups(round string, programs []string) []string {
	return value[[]string](t, `
		SELECT ARRAY(SELECT name FROM unnest($2::text[]) AS name
		             WHERE NOT EXISTS (SELECT FROM matchday.program_preferences
		                               WHERE round = $1 AND program = name OFFSET 0)
		               AND EXISTS (SELECT FROM matchday.priority_groups
		                           WHERE round = $1 AND (program = name OR program IS NULL)))`, round, programs)
}

// SetApplicantInput replaces an applicant's input. Their ranks at programs that they no longer list are kept, in case
// they list those programs again.
func (t *Tx) SetApplicantInput(round, applicant string, in ApplicantInput) {
	for _, table := range []string{"applicant_preferences", "applicant_categories", "applicant_measures"} {
		t.exec(`DELETE FROM matchday.`+table+whereApplicant, round, applicant)
	}
	choices := in.Choices
	t.exec(`INSERT INTO matchday.applicant_preferences SELECT $1, $2, program, rank::numeric
		FROM unnest($3::text[], $4::text[]) AS typed (program, rank)`,
		round, applicant, choices.column(0), choices.column(1))
	t.exec(`DELETE FROM matchday.program_preferences`+whereApplicant+` AND program = ANY ($3)`,
		round, applicant, choices.column(0))
	t.exec(`
		INSERT INTO matchday.program_preferences
		SELECT $1, program, $2, CASE WHEN given = $5 THEN coalesce(unranked_at, (
		           SELECT max(rank) + 1 FROM matchday.program_preferences p
		           WHERE (p.round, p.program) = ($1, choice.program)), 1)
		       WHEN higher_is_better THEN -given::numeric ELSE given::numeric END
		FROM unnest($3::text[], $4::text[]) AS choice (program, given) `+joinRankUnit+` WHERE given <> ''`,
		round, applicant, choices.column(0), choices.column(2), Last)
	t.exec(`INSERT INTO matchday.applicant_categories SELECT $1, $2, category, nullif(program, '')
		FROM unnest($3::text[], $4::text[]) AS typed (category, program)`,
		round, applicant, in.Categories.column(0), in.Categories.column(1))
	t.exec(`INSERT INTO matchday.applicant_measures
		SELECT $1, $2, measure, nullif(value, '')::numeric, nullif(program, '')
		FROM unnest($3::text[], $4::text[], $5::text[]) AS typed (measure, value, program)`,
		round, applicant, in.Values.column(0), in.Values.column(1), in.Values.column(2))
	// A row in matchday.applicants stores the lottery number, and keeps an applicant without choices in the round.
	t.exec(`
		INSERT INTO matchday.applicants SELECT $1, $2, nullif($3, '')::numeric
		WHERE $3 <> '' OR $4 OR EXISTS (SELECT FROM matchday.applicants`+whereApplicant+`)
		ON CONFLICT (round, applicant) DO UPDATE SET lottery_number = excluded.lottery_number`,
		round, applicant, in.LotteryNumber, len(choices) == 0)
	t.setDetails(round, applicant, in.Details)
}

// setDetails replaces an applicant's details. An existing detail keeps its position, which orders the columns of
// exports.
func (t *Tx) setDetails(round, applicant string, details Grid) {
	t.exec(`DELETE FROM matchday.applicant_details`+whereApplicant+` AND detail <> ALL ($3)`,
		round, applicant, details.column(0))
	t.exec(`
		INSERT INTO matchday.applicant_details SELECT $1, $2, detail, value, ordinality - 1
		FROM unnest($3::text[], $4::text[]) WITH ORDINALITY AS typed (detail, value)
		ON CONFLICT (round, applicant, detail) DO UPDATE SET value = excluded.value`,
		round, applicant, details.column(0), details.column(1))
}
