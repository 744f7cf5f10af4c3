package algo

import "example.com/matchday/algo/internal/history"

// ErrTraceLimit is returned when a run has more events than [Options.Trace] allows.
var ErrTraceLimit = history.ErrTraceLimit

// A History is the record of stage 1 of [TwoStage], or of the deferred acceptance of [Lottery]. Steps number the events
// from 1, whether or not the events are traced.
type History struct {
	// Rejections are the paper's rejection histories, in order of step.
	Rejections []Rejection
	// Held is by pair: the number of proposals that the program kept at the end, which is the paper's graph G′. The
	// name is the paper's, and is unrelated to the held seats of [Options.Held].
	Held []uint16
	// Promotion is by applicant: their promotion level at the end, which is 0, 1 or 2.
	Promotion []uint8
	// Events has step i+1 at index i. It is empty without [Options.Trace].
	Events []Event
	// Steps is the number of events.
	Steps int64
}

// A Rejection records the first time that a program rejected an applicant at one promotion level. In the paper's terms,
// the program entered the applicant's set R(a). Its fields are:
//
//	Step      int64
//	Pair      int32
//	Promotion uint8
type Rejection = history.Rejection

// An EventKind is a uint8 that says what happened to one proposal.
type EventKind = history.EventKind

// The kinds of event.
const (
	Propose EventKind = history.Propose
	Bounce  EventKind = history.Bounce
	Forward EventKind = history.Forward
	Reject  EventKind = history.Reject
	Promote EventKind = history.Promote
)

// An Event is one step of stage 1. Its fields are:
//
//	Pair      int32 // for Promote, the pair whose rejection caused it
//	To        int32 // where Bounce and Forward send the proposal; otherwise None
//	Kind      EventKind
//	Promotion uint8 // the applicant's level after the event
type Event = history.Event
