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
	// A city's three files are a third of this.
	maxUploadBytes = 100 << 20
	mostFiles      = 40
	// Reading takes a core, and several times the files' size in memory. The others wait their turn.
	mostReadAtOnce = 2
	// These bound the disk that uploads take.
	mostUploads, mostUploadsEach = 20, 3

	folderPrefix = "matchday-upload-"
)

// uploads are the files that officers are looking at, before they load them.
type uploads struct {
	ctx     context.Context
	folder  string
	idleFor time.Duration
	logger  *slog.Logger
	reading chan struct{}
	// ending counts those whose files are still on disk.
	ending sync.WaitGroup

	mutex sync.Mutex
	byID  map[string]*upload
}

// newUploads also removes what a console that was killed has left behind.
func newUploads(ctx context.Context, config Config) *uploads {
	all := &uploads{
		ctx: ctx, folder: cmp.Or(config.UploadFolder, os.TempDir()), idleFor: config.IdleFor, logger: config.Logger,
		reading: make(chan struct{}, mostReadAtOnce), byID: map[string]*upload{},
	}
	left, _ := filepath.Glob(filepath.Join(all.folder, folderPrefix+"*")) // only a bad pattern can fail
	for _, folder := range left {
		// Another console may be using a newer one.
		if info, err := os.Stat(folder); err == nil && time.Since(info.ModTime()) > longestSignIn {
			_ = os.RemoveAll(folder)
		}
	}
	return all
}

// An upload belongs to one sign-in, and ends with it, or when it has not been looked at for a while.
type upload struct {
	all     *uploads
	id      string
	session *session
	folder  string
	ctx     context.Context
	end     context.CancelFunc
	lapse   *time.Timer
	// inUse is held while anything reads or writes the files.
	inUse sync.Mutex

	mutex sync.Mutex
	draft draft
	// idle is closed when the work in hand has ended.
	idle chan struct{}
}

func (all *uploads) begin(s *session, round string) (*upload, error) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	open, own := 0, 0
	for _, other := range all.byID {
		if other.look().Receipt != nil { // its files are gone
			continue
		}
		if open++; other.session == s {
			own++
		}
	}
	if own >= mostUploadsEach {
		return nil, mistyped{fmt.Errorf("you have %d uploads in hand; load or discard one of them first", own)}
	} else if open >= mostUploads || all.ctx.Err() != nil {
		return nil, mistyped{errors.New("the console has too many uploads in hand; try again in a few minutes")}
	}
	folder, err := os.MkdirTemp(all.folder, folderPrefix)
	if err != nil {
		return nil, err
	}
	u := &upload{all: all, id: rand.Text(), session: s, folder: folder, idle: make(chan struct{})}
	close(u.idle)
	u.draft = draft{ID: u.id, Round: round}
	u.ctx, u.end = context.WithCancel(s.lasting)
	u.lapse, all.byID[u.id] = time.AfterFunc(all.idleFor, u.end), u
	all.ending.Add(1)
	context.AfterFunc(u.ctx, u.forget)
	return u, nil
}

func (u *upload) forget() {
	defer u.all.ending.Done()
	u.all.mutex.Lock()
	delete(u.all.byID, u.id)
	u.all.mutex.Unlock()
	u.lapse.Stop()
	u.inUse.Lock()
	defer u.inUse.Unlock()
	u.removeFiles()
}

func (u *upload) removeFiles() {
	if err := os.RemoveAll(u.folder); err != nil {
		u.all.logger.Error("an upload could not be removed", "folder", u.folder)
	}
}

// discard ends the upload at once for the pages. Its files go as soon as nothing reads them.
func (u *upload) discard() {
	u.all.mutex.Lock()
	defer u.all.mutex.Unlock()
	delete(u.all.byID, u.id)
	u.end()
}

// endAll returns once every file is gone.
func (all *uploads) endAll() {
	all.mutex.Lock()
	for _, u := range all.byID {
		u.end()
	}
	all.mutex.Unlock()
	all.ending.Wait()
}

// of returns a sign-in's own uploads that have not been loaded.
func (all *uploads) of(s *session) (drafts []draft) {
	all.mutex.Lock()
	defer all.mutex.Unlock()
	for _, u := range all.byID {
		if d := u.look(); u.session == s && d.Receipt == nil {
			drafts = append(drafts, d)
		}
	}
	slices.SortFunc(drafts, func(a, b draft) int {
		return cmp.Or(cmp.Compare(a.Round, b.Round), cmp.Compare(a.ID, b.ID))
	})
	return drafts
}

// upload returns the one in the address, or nil if it has ended or is another sign-in's.
func (v *visit) upload() *upload {
	if !v.requireEditor() {
		return nil
	}
	v.uploads.mutex.Lock()
	defer v.uploads.mutex.Unlock()
	u := v.uploads.byID[v.Param("upload")]
	if u == nil || u.session != v.session {
		v.missf("this upload has ended, and its files are deleted; upload them again")
		return nil
	}
	u.lapse.Reset(v.uploads.idleFor)
	return u
}

func (u *upload) look() draft {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return u.draft
}

func (u *upload) update(change func(*draft)) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	change(&u.draft)
}
