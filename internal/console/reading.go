package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/jackc/pgx/v5/pgconn"

	"example.com/matchday/internal/console/query"
	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/load"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

// A draft is the state of an upload: its files, its plan, and the result of reading or loading them.
type draft struct {
	ID, Round string
	Files     []string
	// Plan has the lines of the plan that the officer has set, without those that the importer detects. HasLastPlan
	// says that they began as the plan of the round's last upload.
	Plan        string
	HasLastPlan bool
	// Version rises each time work starts. A form sends it back, so that it acts only on the draft that it showed.
	Version int
	// Work describes the work in progress, and is empty if there is none. Failure says why the last work failed.
	Work, Failure string

	// stored is the round's policy when the files were last read. Rehearsal is the result of that reading, and
	// Comparison says what loading would change. Receipt is set once the files are loaded.
	stored     *plan.StoredPolicy
	Rehearsal  *importer.Rehearsal
	Comparison load.Comparison
	Receipt    *load.Receipt
}

// start calls prepare, if any, on the draft, and runs work in the background. It refuses if the draft is not at the
// given version, is being worked on or has been loaded.
func (u *upload) start(version int, prepare func(*draft), work func(context.Context) error) error {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.draft.Version != version || u.draft.Work != "" || u.draft.Receipt != nil {
		return inputError{errors.New("the files have been read again since that page was shown; look at them again")}
	}
	if prepare != nil {
		prepare(&u.draft)
	}
	u.draft.Version, u.draft.Work, u.draft.Failure = version+1, "Waiting for other uploads to be read", ""
	idle := make(chan struct{})
	u.idle = idle
	go func() {
		defer close(idle)
		failure := u.runWhenFree(work)
		u.update(func(d *draft) { d.Work, d.Failure = "", cmp.Or(failure, d.Failure) })
	}()
	return nil
}

// runWhenFree waits for a read slot and for the upload's files, and then runs work. It returns why the work failed, or
// "".
func (u *upload) runWhenFree(work func(context.Context) error) (failure string) {
	select {
	case u.all.readSlots <- struct{}{}:
		defer func() { <-u.all.readSlots }()
	case <-u.ctx.Done():
		return "the upload has ended"
	}
	u.inUse.Lock()
	defer u.inUse.Unlock()
	// A file that makes the importer panic must not stop the whole console.
	defer func() {
		if recover() != nil {
			u.all.logger.Error("reading an upload panicked")
			failure = "the files could not be read; open them in a spreadsheet and save them again"
		}
	}()
	ctx, cancel := context.WithTimeout(u.ctx, longestWork)
	defer cancel()
	u.setWork("Reading the files")
	err := work(ctx)
	if refused, isFromServer := errors.AsType[*pgconn.PgError](err); isFromServer {
		return refused.Message
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func (u *upload) setWork(work string) { u.update(func(d *draft) { d.Work = work }) }

func (u *upload) progress(verb string) func(place string, rows int) {
	return func(place string, rows int) {
		u.setWork(fmt.Sprintf("%s %s: %s rows", verb, place, humanize.Comma(int64(rows))))
	}
}

// options writes the plan into the upload's folder, and returns the importer's options. A single file is given as the
// path itself, so that an earlier plan still applies when the file has a new name.
func (u *upload) options() (importer.Options, error) {
	d := u.snapshot()
	options := importer.Options{
		Path: u.folder, Plan: filepath.Join(u.folder, planName), IsConfined: true, Stored: d.stored,
	}
	if len(d.Files) == 1 {
		options.Path = filepath.Join(u.folder, d.Files[0])
	}
	return options, os.WriteFile(options.Plan, []byte(d.Plan), 0o600)
}

// rehearse reads the files without loading them. If they are ready to load, it also compares them with the round.
func (u *upload) rehearse(ctx context.Context) error {
	var stored *plan.StoredPolicy
	readErr := query.Read(ctx, u.session.pool, func(db *query.Tx) { stored = db.StoredPolicy(u.snapshot().Round) })
	u.update(func(d *draft) { d.Rehearsal, d.stored = nil, stored })
	options, err := u.options()
	if err = cmp.Or(readErr, err); err != nil {
		return err
	}
	rehearsal, err := importer.Rehearse(ctx, options, u.snapshot().Files,
		read.Output{Limits: read.DefaultLimits, Progress: u.progress("Reading")})
	var comparison load.Comparison
	if err == nil && rehearsal.IsReady() {
		err = u.withFiles(ctx, "Comparing", func(db *query.Tx, from load.Source) {
			comparison = db.CompareUpload(u.snapshot().Round, from)
		})
	}
	if err == nil {
		u.update(func(d *draft) { d.Rehearsal, d.Comparison = rehearsal, comparison })
	}
	return err
}

// load loads the files into the round. If the round has changed since the officer saw the comparison, it loads nothing
// and compares them again.
func (u *upload) load(ctx context.Context) error {
	d := u.snapshot()
	var receipt *load.Receipt
	err := u.withFiles(ctx, "Loading", func(db *query.Tx, from load.Source) {
		from.Seen = d.Comparison.Seen
		receipt = db.LoadUpload(d.Round, from, d.Plan)
	})
	if errors.Is(err, load.ErrChanged) {
		return cmp.Or(u.rehearse(ctx), fmt.Errorf("%w, so look at what would change now", err))
	} else if err == nil {
		u.removeFiles()
		u.update(func(d *draft) { d.Receipt, d.Rehearsal = receipt, nil })
	}
	return err
}

// withFiles opens the files, and calls use in a read-write transaction. verb begins the messages of progress.
func (u *upload) withFiles(ctx context.Context, verb string, use func(*query.Tx, load.Source)) error {
	u.setWork(verb + " the files")
	options, err := u.options()
	if err != nil {
		return err
	}
	files, err := importer.Open(ctx, options)
	if err != nil {
		return err
	}
	defer files.Close()
	_, err = query.Write(ctx, u.session.pool, func(db *query.Tx) {
		use(db, load.Source{Round: files, Progress: u.progress(verb)})
	})
	return err
}

// awaitBriefly waits up to a second for the work in progress, so that a small upload goes straight to its result.
func (u *upload) awaitBriefly(ctx context.Context) {
	u.mutex.Lock()
	idle := u.idle
	u.mutex.Unlock()
	select {
	case <-idle:
	case <-ctx.Done():
	case <-time.After(time.Second):
	}
}
