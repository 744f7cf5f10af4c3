package report

import (
	"context"
	_ "embed"
	"html/template"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"example.com/matchday/internal/pages"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed allocations.html
	allocationsSource string
	pageTemplate      = template.Must(pages.New("page").Parse(pageSource + allocationsSource))
)

// rowsShown limits each list, so that the page stays small and printable for a round of any size. Counts always include
// the rows that are left out.
const rowsShown = 1000

// A page is the data for the report's templates.
type page struct {
	*Summary
	pool   *pgxpool.Pool
	linkTo func(applicant string) string

	// IsStandalone is false when the sections are shown inside a page of the console.
	IsStandalone bool
	IsOfficial   bool
	Publication  string
	Problems     []pages.Tally
	Warnings     []pages.Finding
	Programs     excerpt[program]
	Reserves     excerpt[reserve]
	Caps         excerpt[sharedCap]
	Closures     excerpt[closure]
	Allocations  excerpt[allocation]
	Reasons      []pages.Tally
	Unplaced     excerpt[unplaced]
	Changes      *changes
}

type row interface {
	program | reserve | sharedCap | closure | allocation | unplaced | change
}

// An excerpt is the first rows of a list.
type excerpt[Row row] struct {
	Rows  []Row
	Total int64
}

func excerptOf[Row row](all []Row) excerpt[Row] {
	return excerpt[Row]{Rows: all[:min(len(all), rowsShown)], Total: int64(len(all))}
}

// Omitted counts the rows that are not shown.
func (e excerpt[Row]) Omitted() int64 { return e.Total - int64(len(e.Rows)) }

// HTML writes one page that needs no other file.
func HTML(ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer) error {
	p := &page{pool: pool, IsStandalone: true}
	return p.write(ctx, runID, out, "page", p.readChanges)
}

// Sections writes the body of the report for the console to embed, without the headline and the changes. Each applicant
// is shown with their kept name, and links to the URL that linkTo returns.
func Sections(
	ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer, linkTo func(applicant string) string,
) error {
	return (&page{pool: pool, linkTo: linkTo}).write(ctx, runID, out, "sections")
}

// write reads the usual sections and any extra ones concurrently, and executes the named template.
func (p *page) write(
	ctx context.Context, runID int64, out io.Writer, name string, extra ...func(context.Context) error,
) (err error) {
	if p.Summary, err = Summarize(ctx, p.pool, runID); err != nil {
		return err
	}
	sections, sectionsCtx := errgroup.WithContext(ctx)
	readers := append(extra, p.readStatus, p.readWarnings, p.readPrograms, p.readAllocations, p.readUnplaced)
	for _, read := range readers {
		sections.Go(func() error { return read(sectionsCtx) })
	}
	if err := sections.Wait(); err != nil {
		return err
	}
	if p.linkTo != nil {
		if err := p.addLinks(ctx); err != nil {
			return err
		}
	}
	return pageTemplate.ExecuteTemplate(out, name, p)
}

func (p *page) addLinks(ctx context.Context) error {
	pages.LinkFindings(p.Warnings, p.linkTo)
	var ids []string
	for _, u := range p.Unplaced.Rows {
		ids = append(ids, u.Name)
	}
	rows, _ := p.pool.Query(ctx, `SELECT `+pages.KeptName("$1")+`
		FROM unnest($2::text[]) WITH ORDINALITY AS entry (applicant) ORDER BY ordinality`, p.Round, ids)
	names, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for index, name := range names {
		u := &p.Unplaced.Rows[index]
		u.KeptName, u.Link = name, p.linkTo(u.Name)
	}
	return err
}

// readStatus reads whether the run is official, and verifies it.
func (p *page) readStatus(ctx context.Context) error {
	err := p.pool.QueryRow(ctx, `
		SELECT coalesce((
		    SELECT format('%s by %s on %s UTC',
		                  CASE WHEN is_current THEN 'Official: published'
		                       WHEN recalled_at IS NOT NULL THEN 'Recalled: it was published'
		                       ELSE 'Superseded: it was published' END,
		                  published_by, to_char(published_at AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI'))
		    FROM matchday.publications WHERE run_id = $1 ORDER BY published_at DESC LIMIT 1
		), 'Not published'), EXISTS (SELECT FROM matchday.publications WHERE run_id = $1 AND is_current)`,
		p.RunID).Scan(&p.Publication, &p.IsOfficial)
	if err != nil {
		return err
	}
	rows, _ := p.pool.Query(ctx, `SELECT problem, count(*) FROM matchday.verify($1) GROUP BY 1 ORDER BY 1`, p.RunID)
	p.Problems, err = pgx.CollectRows(rows, pgx.RowToStructByPos[pages.Tally])
	return err
}

func (p *page) readWarnings(ctx context.Context) (err error) {
	rows, _ := p.pool.Query(ctx, pages.FindingsOf("check_run($1)"), p.RunID)
	p.Warnings, err = pgx.CollectRows(rows, pgx.RowToStructByPos[pages.Finding])
	return err
}

// LargestChoiceCount returns the count to which the bars in the chart of choices are scaled.
func (p *page) LargestChoiceCount() (most int64) {
	for _, choice := range p.Profile {
		most = max(most, choice.Applicants)
	}
	return most
}
