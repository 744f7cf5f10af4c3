// Package history records who proposed and who was rejected, for the methods in which applicants propose.
package history

import (
	"context"
	"errors"
	"slices"
)

// ErrTraceLimit is returned when a run has more events than its recorder may trace.
var ErrTraceLimit = errors.New("too many events to trace")

// A History is the record of the proposals in one run. See algo.History, whose fields it must match.
type History struct {
	Rejections []Rejection
	Held       []uint16 // by pair: the proposals kept at the end, not held seats
	Promotion  []uint8  // by applicant
	Events     []Event
	Steps      int64
}

// A Rejection records the first time that a program rejected an applicant at one promotion level.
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

// A Recorder writes a History, and detects when the run must stop.
type Recorder struct {
	History
	traceLimit int64
	nextPoll   int64 // the step at which to check the context again
	countsOnly bool  // true if rejections are not recorded
}

// NewRecorder returns a Recorder that traces up to traceLimit events. With a limit of 0, it only counts the events.
func NewRecorder(traceLimit int) *Recorder { return &Recorder{traceLimit: int64(traceLimit)} }

// NewCounter returns a Recorder that counts steps, and records neither events nor rejections.
func NewCounter() *Recorder { return &Recorder{countsOnly: true} }

// Record notes that an event happened a number of times in a row.
func (r *Recorder) Record(kind EventKind, pair, to int32, promotion uint8, times int32) {
	r.Steps += int64(times)
	if r.Steps <= r.traceLimit {
		r.trace(Event{Kind: kind, Pair: pair, To: to, Promotion: promotion}, times)
	}
}

func (r *Recorder) trace(event Event, times int32) {
	for range times {
		r.Events = append(r.Events, event)
	}
}

// RecordRejection notes that the last event was a program's first rejection of the applicant at this promotion level.
func (r *Recorder) RecordRejection(pair int32, promotion uint8) {
	if r.countsOnly {
		return
	}
	if len(r.Rejections) == cap(r.Rejections) {
		// Doubling is cheaper than append, which grows a long slice so slowly that it copies it about five times over.
		r.Rejections = slices.Grow(r.Rejections, len(r.Rejections))
	}
	r.Rejections = append(r.Rejections, Rejection{Step: r.Steps, Pair: pair, Promotion: promotion})
}

// Interrupted returns the reason to stop, if there is one. It is cheap enough to call for every proposal.
func (r *Recorder) Interrupted(ctx context.Context) error {
	if r.traceLimit > 0 && r.Steps > r.traceLimit {
		return ErrTraceLimit
	}
	if r.Steps < r.nextPoll {
		return nil
	}
	const stepsBetweenPolls = 1 << 16
	r.nextPoll = r.Steps + stepsBetweenPolls
	return ctx.Err()
}
