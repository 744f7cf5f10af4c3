package console

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"

	"example.com/matchday/internal/export"
	"example.com/matchday/internal/report"
)

// A download is a file for the browser to save.
type download struct {
	name, contentType string
	write             func(io.Writer) error
}

const workbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

// An attachment writes a download to the response. It sets the headers only on the first write, so that an earlier
// failure can still be shown as an error page.
type attachment struct {
	*download
	w        http.ResponseWriter
	hasBegun bool
}

func (a *attachment) Write(content []byte) (int, error) {
	if !a.hasBegun {
		a.hasBegun = true
		a.w.Header().Set("Content-Type", a.contentType)
		a.w.Header().Set("Content-Disposition",
			mime.FormatMediaType("attachment", map[string]string{"filename": a.name}))
	}
	return a.w.Write(content)
}

// sendDownload calls find in a read-only transaction, and sends the file that it returns.
func (v *visit) sendDownload(find func(*visit) *download) {
	out := &attachment{w: v.w}
	err := v.read(func() {
		defer v.takeSlowSlot()()
		if out.download = find(v); v.db.Err == nil {
			v.db.Err = out.write(out)
		}
	})
	switch {
	case err != nil && out.hasBegun:
		panic(http.ErrAbortHandler) // so that the browser does not save a truncated file as if it were complete
	case err != nil:
		page{render: func(*visit, io.Writer) error { return err }}.show(v)
	}
}

func downloadRun(v *visit) *download {
	if readProgress(v); v.db.Err != nil {
		return nil
	}
	ctx, pool, id := v.ctx, v.session.pool, v.runID()
	const html = "text/html; charset=utf-8"
	found, isKnown := map[string]download{
		"workbook": {"places.xlsx", workbookType, func(out io.Writer) error {
			return export.Workbook(ctx, pool, id, out)
		}},
		"csv": {"places.csv", "text/csv; charset=utf-8", func(out io.Writer) error {
			return export.CSV(ctx, pool, id, out, ',')
		}},
		"report": {"report.html", html, func(out io.Writer) error { return report.HTML(ctx, pool, id, out) }},
		"allocations": {"allocations.html", html, func(out io.Writer) error {
			err := report.Allocations(ctx, pool, id, out)
			if errors.Is(err, report.ErrNoGroups) {
				return notFoundError{err}
			}
			return err
		}},
	}[v.Param("as")]
	if !isKnown {
		v.notFoundf("a run cannot be downloaded as %.40q", v.Param("as"))
	} else if run := v.db.Run(id); run != nil && run.State != "succeeded" {
		v.notFoundf("run %d has no result to download", id)
	}
	found.name = fmt.Sprintf("run-%d-%s", id, found.name)
	return &found
}

// downloadPlan sends the plan of the pending upload that the URL names, or else the plan of the round's last upload.
func downloadPlan(v *visit) *download {
	var text string
	if v.Param("upload") == "" {
		if text = v.db.ImportPlan(v.Param("round")); text == "" {
			v.notFoundf("round %.200q has no plan on record", v.Param("round"))
		}
	} else if u := v.upload(); u != nil {
		if d := u.snapshot(); d.Rehearsal == nil {
			v.notFoundf("the files have not been read yet")
		} else {
			text = d.Rehearsal.Plan
		}
	}
	return &download{planName, "application/toml; charset=utf-8", func(out io.Writer) error {
		_, err := io.WriteString(out, text)
		return err
	}}
}

func downloadBlank(v *visit) *download {
	blank, isKnown := export.Blanks[v.Param("for")]
	if !isKnown {
		v.notFoundf("there is no template for %.40q", v.Param("for"))
	}
	return &download{"round-with-" + v.Param("for") + ".xlsx", workbookType, blank.Write}
}
