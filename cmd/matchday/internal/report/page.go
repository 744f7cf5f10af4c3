package report

import (
	"context"
	_ "embed"
	"html/template"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styles string

	pageTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
		"comma":   humanize.Comma,
		"percent": percent,
		"words":   func(identifier string) string { return strings.ReplaceAll(identifier, "_", " ") },
		"styles":  func() template.CSS { return template.CSS(styles) },
	}).Parse(pageSource))
)

// rowsShown keeps the page light and printable whatever the round's size. Counts always cover everyone.
const rowsShown = 1000

type page struct {
	*Summary
	pool *pgxpool.Pool

	Publication string
	Problems    []tally
	Warnings    []warning
	Programs    excerpt[program]
	Reserves    excerpt[reserve]
	Reasons     []tally
	Unplaced    excerpt[unplaced]
	Changes     *changes
}

type tally struct {
	Label string
	Count int64
}

// An excerpt is the first rows of a list.
type excerpt[Row program | reserve | unplaced | change] struct {
	Rows  []Row
	Total int64
}

func excerptOf[Row program | reserve | unplaced](all []Row) excerpt[Row] {
	return excerpt[Row]{Rows: all[:min(len(all), rowsShown)], Total: int64(len(all))}
}

// Omitted counts the rows that are not shown.
func (e excerpt[Row]) Omitted() int64 { return e.Total - int64(len(e.Rows)) }

// HTML writes one page that needs no other file.
func HTML(ctx context.Context, pool *pgxpool.Pool, runID int64, out io.Writer) (err error) {
	p := &page{pool: pool}
	if p.Summary, err = Summarize(ctx, pool, runID); err != nil {
		return err
	}
	sections, ctx := errgroup.WithContext(ctx)
	for _, read := range []func(context.Context) error{p.readStanding, p.readWarnings, p.readProgramsAndUnplaced, p.readChanges} {
		sections.Go(func() error { return read(ctx) })
	}
	if err := sections.Wait(); err != nil {
		return err
	}
	return pageTemplate.Execute(out, p)
}

// readStanding finds out whether the run is official, and verifies it.
func (p *page) readStanding(ctx context.Context) error {
	err := p.pool.QueryRow(ctx, `
		SELECT coalesce((SELECT format('%s by %s on %s UTC', CASE WHEN is_current THEN 'Official: published' ELSE 'Superseded: it was published' END,
		                               published_by, to_char(published_at AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI'))
		                 FROM matchday.publications WHERE run_id = $1 ORDER BY published_at DESC LIMIT 1), 'Not published')`, p.RunID).Scan(&p.Publication)
	if err != nil {
		return err
	}
	rows, _ := p.pool.Query(ctx, `SELECT problem, count(*) FROM matchday.verify($1) GROUP BY 1 ORDER BY 1`, p.RunID)
	p.Problems, err = pgx.CollectRows(rows, pgx.RowToStructByPos[tally])
	return err
}

// A warning is one kind that check_run finds.
type warning struct {
	Problem, Example string
	Count            int64
}

func (p *page) readWarnings(ctx context.Context) (err error) {
	rows, _ := p.pool.Query(ctx, `
		SELECT problem, min(message), count(*) FROM matchday.check_run($1) GROUP BY 1 ORDER BY 1`, p.RunID)
	p.Warnings, err = pgx.CollectRows(rows, pgx.RowToStructByPos[warning])
	return err
}

// TallestChoice scales the chart of choices.
func (p *page) TallestChoice() (most int64) {
	for _, choice := range p.Profile {
		most = max(most, choice.Applicants)
	}
	return most
}
