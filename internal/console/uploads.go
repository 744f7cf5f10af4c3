package console

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

const (
	// maxUploadBytes is about three times the size of a city's three files.
	maxUploadBytes = 100 << 20
	mostFiles      = 40
	// Reading an upload takes a core, and memory of several times the files' size, so further uploads wait.
	mostReadAtOnce = 2
	// These limit the pending uploads of the console and of one sign-in, and so the disk space that they take.
	mostUploads, mostUploadsEach = 20, 3

	folderPrefix = "matchday-upload-"
)

// uploads keeps track of the files that officers have sent, while they review them before loading.
type uploads struct {
	ctx     context.Context
	folder  string
	idleFor time.Duration
	logger  *slog.Logger
	// readSlots has an element for each upload that is being read.
	readSlots chan struct{}
	// uncleaned counts the uploads for which cleanUp has not yet finished.
	uncleaned sync.WaitGroup

	mutex sync.Mutex
	byID  map[string]*upload
}

// newUploads also deletes old upload folders, which a console leaves behind if it is killed.
func newUploads(ctx context.Context, config Config) *uploads {
	all := &uploads{
		ctx: ctx, folder: cmp.Or(config.UploadFolder, os.TempDir()), idleFor: config.IdleFor, logger: config.Logger,
		readSlots: make(chan struct{}, mostReadAtOnce), byID: map[string]*upload{},
	}
	left, _ := filepath.Glob(filepath.Join(all.folder, folderPrefix+"*")) // only a bad pattern can fail
	for _, folder := range left {
		// A folder that is newer than the longest sign-in may belong to another console that is still running.
		if info, err := os.Stat(folder); err == nil && time.Since(info.ModTime()) > longestSignIn {
			_ = os.RemoveAll(folder)
		}
	}
	return all
}

// An upload is one set of files for a round. It belongs to one sign-in, and ends with that sign-in or after idleFor
// without a request.
type upload struct {
	all     *uploads
	id      string
	session *session
	folder  string
	ctx     context.Context
	end     context.CancelFunc
	expiry  *time.Timer
	// inUse is locked while anything reads or writes the files.
	inUse sync.Mutex

	mutex sync.Mutex
	draft draft
	// idle is closed when the work in progress has ended.
	idle chan struct{}
}

// begin creates an empty upload, unless the sign-in or the console has too many that are pending.
func (all *uploads) begin(s *session, round string) (*upload, error) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	open, own := 0, 0
	for _, other := range all.byID {
		if other.snapshot().Receipt != nil { // its files are gone
			continue
		}
		if open++; other.session == s {
			own++
		}
	}
	if own >= mostUploadsEach {
		return nil, inputError{fmt.Errorf("you have %d unfinished uploads; load or discard one of them first", own)}
	} else if open >= mostUploads || all.ctx.Err() != nil {
		return nil, inputError{errors.New("the console has too many unfinished uploads; try again in a few minutes")}
	}
	folder, err := os.MkdirTemp(all.folder, folderPrefix)
	if err != nil {
		return nil, err
	}
	u := &upload{all: all, id: rand.Text(), session: s, folder: folder, idle: make(chan struct{})}
	close(u.idle)
	u.draft = draft{ID: u.id, Round: round}
	u.ctx, u.end = context.WithCancel(s.ctx)
	u.expiry, all.byID[u.id] = time.AfterFunc(all.idleFor, u.end), u
	all.uncleaned.Add(1)
	context.AfterFunc(u.ctx, u.cleanUp)
	return u, nil
}

// cleanUp runs when the upload has ended. It waits until nothing uses the files, and deletes them.
func (u *upload) cleanUp() {
	defer u.all.uncleaned.Done()
	u.all.mutex.Lock()
	delete(u.all.byID, u.id)
	u.all.mutex.Unlock()
	u.expiry.Stop()
	u.inUse.Lock()
	defer u.inUse.Unlock()
	u.removeFiles()
}

func (u *upload) removeFiles() {
	if err := os.RemoveAll(u.folder); err != nil {
		u.all.logger.Error("an upload could not be removed", "folder", u.folder)
	}
}

// discard ends the upload, and hides it from the pages at once. Its files are deleted as soon as nothing uses them.
func (u *upload) discard() {
	u.all.mutex.Lock()
	defer u.all.mutex.Unlock()
	delete(u.all.byID, u.id)
	u.end()
}

// endAll ends every upload, and returns once all their files are deleted.
func (all *uploads) endAll() {
	all.mutex.Lock()
	for _, u := range all.byID {
		u.end()
	}
	all.mutex.Unlock()
	all.uncleaned.Wait()
}

// pendingOf returns the drafts of a sign-in's uploads that have not been loaded.
func (all *uploads) pendingOf(s *session) (drafts []draft) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	for _, u := range all.byID {
		if d := u.snapshot(); u.session == s && d.Receipt == nil {
			drafts = append(drafts, d)
		}
	}
	slices.SortFunc(drafts, func(a, b draft) int {
		return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(a.ID, b.ID))
	})
	return drafts
}

// upload returns the upload that the URL names, and restarts its idle timer. If the upload has ended or belongs to
// another sign-in, it fails the visit and returns nil.
func (v *visit) upload() *upload {
	if !v.requireEditor() {
		return nil
	}
	v.uploads.mutex.Lock()
	defer v.uploads.mutex.Unlock()
	u := v.uploads.byID[v.Param("upload")]
	if u == nil || u.session != v.session {
		v.notFoundf("this upload has ended, and its files are deleted; upload them again")
		return nil
	}
	u.expiry.Reset(v.uploads.idleFor)
	return u
}

// snapshot returns a copy of the upload's draft.
func (u *upload) snapshot() draft {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return u.draft
}

func (u *upload) update(change func(*draft)) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	change(&u.draft)
}
