package layout

import (
	"fmt"
	"slices"
	"strings"
)

const (
	problemsShown = 40
	// Past this many the file is plainly not what it was taken for.
	problemsCounted = 10_000
)

// Problems is what is wrong with the files, each with its place and its mend.
type Problems struct {
	First   []string
	Count   int
	Stopped bool // the files were not read to their end
}

func (p *Problems) addf(format string, args ...any) {
	if !p.isFull() {
		// An applications table is read once for each side.
		problem := fmt.Sprintf(format, args...)
		if slices.Contains(p.First, problem) {
			return
		}
		p.First = append(p.First, problem)
	}
	p.Count++
	p.Stopped = p.Stopped || p.Count >= problemsCounted
}

func (p *Problems) isFull() bool { return len(p.First) == problemsShown }

func (p *Problems) Error() string {
	if p.Count == 1 {
		return p.First[0]
	}
	message := "the files have these problems:\n  " + strings.Join(p.First, "\n  ")
	if p.Count > len(p.First) {
		message += fmt.Sprintf("\n  and at least %d more", p.Count-len(p.First))
	}
	return message
}
