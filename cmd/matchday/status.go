package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"example.com/matchday/internal/pgbin"
)

// A statusLine is rewritten in place on a terminal, and is silent anywhere else.
type statusLine struct {
	command *cobra.Command
	width   int // 0 unless on a terminal
	shown   time.Time
}

func newStatusLine(command *cobra.Command) *statusLine {
	status := &statusLine{command: command}
	if descriptor := int(os.Stderr.Fd()); term.IsTerminal(descriptor) && os.Getenv("TERM") != "dumb" {
		width, _, _ := term.GetSize(descriptor)
		status.width = max(width, 40)
	}
	return status
}

const eraseLine = "\r\x1b[K"

func (s *statusLine) show(text string) {
	if s.width == 0 || time.Since(s.shown) < 100*time.Millisecond {
		return
	}
	// A line that wraps could not be erased, so show only its end, which is the part that changes.
	line := []rune(strings.Join(strings.Fields(printable(text)), " "))
	s.command.PrintErr(eraseLine, string(line[max(0, len(line)-s.width+1):]))
	s.shown = time.Now()
}

func (s *statusLine) clear() {
	if !s.shown.IsZero() {
		s.command.PrintErr(eraseLine)
	}
}

// withDownloadProgress returns a context under which a download of Postgres is announced and followed.
func withDownloadProgress(command *cobra.Command) (ctx context.Context, done func()) {
	status := newStatusLine(command)
	announce := sync.OnceFunc(func() {
		command.PrintErrln("No Postgres is installed, so one is being downloaded, once.")
	})
	return pgbin.WithProgress(command.Context(), func(received, total int64) {
		announce()
		if total > 0 {
			status.show(fmt.Sprintf("Downloaded %s of %s",
				humanize.Bytes(uint64(received)), humanize.Bytes(uint64(total))))
		}
	}), status.clear
}
