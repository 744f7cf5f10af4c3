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

// A draft is how far an upload has got.
type draft struct {
	ID, Round string
	Files     []string
	// Plan has the officer's own lines. HasLastPlan says that they began as those of the round's last upload.
	Plan        string
	HasLastPlan bool
	// Version counts the readings, so that a form acts only on the one that it showed.
	Version int
	// Work says what is going on, if anything. Failure says why the last work came to nothing.
	Work, Failure string

	// stored is the round's policy when the files were last read.
	stored     *plan.StoredPolicy
	Rehearsal  *importer.Rehearsal
	Comparison load.Comparison
	Receipt    *load.Receipt
}

// start does some work in the background, unless the draft has moved on from the version that a form showed.
func (u *upload) start(version int, prepare func(*draft), work func(context.Context) error) error {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.draft.Version != version || u.draft.Work != "" || u.draft.Receipt != nil {
		return mistyped{errors.New("the files have been read again since that page was shown; look at them again")}
	}
	if prepare != nil {
		prepare(&u.draft)
	}
	u.draft.Version, u.draft.Work, u.draft.Failure = version+1, "Waiting for other uploads to be read", ""
	idle := make(chan struct{})
	u.idle = idle
	go func() {
		defer close(idle)
		failure := u.inTurn(work)
		u.update(func(d *draft) { d.Work, d.Failure = "", cmp.Or(failure, d.Failure) })
	}()
	return nil
}

// inTurn returns why the work failed, or "".
func (u *upload) inTurn(work func(context.Context) error) (failure string) {
	select {
	case u.all.reading <- struct{}{}:
		defer func() { <-u.all.reading }()
	case <-u.ctx.Done():
		return "the upload has ended"
	}
	u.inUse.Lock()
	defer u.inUse.Unlock()
	// A reader that one file brings down must not take the console with it.
	defer func() {
		if recover() != nil {
			u.all.logger.Error("reading an upload panicked")
			failure = "the files could not be read; open them in a spreadsheet and save them again"
		}
	}()
	ctx, cancel := context.WithTimeout(u.ctx, longestWork)
	defer cancel()
	u.say("Reading the files")
	err := work(ctx)
	if refused, isFromServer := errors.AsType[*pgconn.PgError](err); isFromServer {
		return refused.Message
	} else if err != nil {
		return err.Error()
	}
	return ""
}

func (u *upload) say(work string) { u.update(func(d *draft) { d.Work = work }) }

func (u *upload) progress(verb string) func(place string, rows int) {
	return func(place string, rows int) {
		u.say(fmt.Sprintf("%s %s: %s rows", verb, place, humanize.Comma(int64(rows))))
	}
}

// options writes the plan beside the files. A lone file is the round, so that last year's plan follows its new name.
func (u *upload) options() (importer.Options, error) {
	d := u.look()
	options := importer.Options{
		Path: u.folder, Plan: filepath.Join(u.folder, planName), IsConfined: true, Stored: d.stored,
	}
	if len(d.Files) == 1 {
		options.Path = filepath.Join(u.folder, d.Files[0])
	}
	return options, os.WriteFile(options.Plan, []byte(d.Plan), 0o600)
}

// rehearse reads the files, and if they are ready sets them against the round.
func (u *upload) rehearse(ctx context.Context) error {
	var stored *plan.StoredPolicy
	readErr := query.Read(ctx, u.session.pool, func(db *query.Tx) { stored = db.StoredPolicy(u.look().Round) })
	u.update(func(d *draft) { d.Rehearsal, d.stored = nil, stored })
	options, err := u.options()
	if err = cmp.Or(readErr, err); err != nil {
		return err
	}
	rehearsal, err := importer.Rehearse(ctx, options, u.look().Files,
		read.Output{Limits: read.DefaultLimits, Progress: u.progress("Reading")})
	var comparison load.Comparison
	if err == nil && rehearsal.IsReady() {
		err = u.withFiles(ctx, "Comparing", func(db *query.Tx, from load.Source) {
			comparison = db.CompareUpload(u.look().Round, from)
		})
	}
	if err == nil {
		u.update(func(d *draft) { d.Rehearsal, d.Comparison = rehearsal, comparison })
	}
	return err
}

// load compares the files again instead, if the round has changed since the officer saw what they would do.
func (u *upload) load(ctx context.Context) error {
	d := u.look()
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

func (u *upload) withFiles(ctx context.Context, verb string, use func(*query.Tx, load.Source)) error {
	u.say(verb + " the files")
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

// awaitBriefly spares a small upload a page that only says to wait.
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
