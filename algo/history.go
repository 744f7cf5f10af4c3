package algo

import (
	"context"
	"errors"
	"slices"
)

// ErrTraceLimit is returned when a run has more events than [Options.Trace] allows.
var ErrTraceLimit = errors.New("too many events to trace")

// A History is the record of stage 1, or of the lottery's deferred acceptance.
// Its steps count events from 1, whether or not they are traced.
type History struct {
	// Rejections are the paper's rejection histories, in order of step.
	Rejections []Rejection
	// Held is the graph G′: by pair, the proposals held at the end.
	Held []uint16
	// Promotion is each applicant's level at the end: 0, 1 or 2.
	Promotion []uint8
	// Events holds step i+1 at index i. It is empty without [Options.Trace].
	Events []Event
}

// A Rejection says that a program entered R(a), the set of programs that have
// rejected an applicant at one promotion level.
type Rejection struct {
	Step      int64
	Pair      int32
	Promotion uint8
}

// An EventKind says what happened to one proposal.
type EventKind uint8

// The kinds of event.
const (
	Propose EventKind = iota
	Bounce
	Forward
	Reject
	Promote
)

// An Event is one step of stage 1.
type Event struct {
	Pair      int32 // for Promote, the pair whose rejection caused it
	To        int32 // where Bounce and Forward send the proposal; otherwise None
	Kind      EventKind
	Promotion uint8 // the applicant's level after the event
}

// recorder writes a History, and notices when the run must stop.
type recorder struct {
	History
	steps      int64
	traceLimit int64
	nextPoll   int64
}

// record notes that an event happened a number of times in a row.
func (r *recorder) record(kind EventKind, pair, to int32, promotion uint8, times int32) {
	r.steps += int64(times)
	if r.steps <= r.traceLimit {
		r.trace(Event{Kind: kind, Pair: pair, To: to, Promotion: promotion}, times)
	}
}

func (r *recorder) trace(event Event, times int32) {
	for range times {
		r.Events = append(r.Events, event)
	}
}

func (r *recorder) recordRejection(pair int32, promotion uint8) {
	if len(r.Rejections) == cap(r.Rejections) {
		r.Rejections = slices.Grow(r.Rejections, len(r.Rejections)) // append would copy a long history five times over
	}
	r.Rejections = append(r.Rejections, Rejection{Step: r.steps, Pair: pair, Promotion: promotion})
}

// interrupted is cheap enough to call for every proposal.
func (r *recorder) interrupted(ctx context.Context) error {
	if r.traceLimit > 0 && r.steps > r.traceLimit {
		return ErrTraceLimit
	}
	if r.steps < r.nextPoll {
		return nil
	}
	r.nextPoll = r.steps + 1<<16
	return ctx.Err()
}
