// Package flatten turns a round with held or reserved seats into a plain one, so that no method needs to know of
// either.
//
// Each reserve, and each program's open seats, is a part, and becomes a program of its own. A part ranks those who
// hold a seat in it first, then its category, and then everyone else. In an applicant's list a program becomes its
// parts, in the order of the four steps. A holder's list is cut to the strictly better choices, the earlier parts of
// the held program, and the held part. What follows that, where holders outnumber a part's seats, is in holders.go.
//
// Every stable matching of the plain round keeps the rules. If the expansion [Expansion.IsExact] there are no others,
// so bounds and guarantees carry over too.
package flatten

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An Expansion is a round seen as parts. A program's open seats keep its index, and all the reserves come after those.
type Expansion struct {
	round    *market.Round
	held     market.Matching // nil if no seat is
	reserves market.Reserves // empty if no seat is reserved

	programs       []program
	seats, holders []int32 // by part
	capHolders     []int32 // by cap
	hasMovers      []bool  // by cap: one of its holders would rather be at another of its programs
	isSpokenFor    []bool  // by part: no seat of it can be left over

	// IsExact is false if someone ties a program of several parts with another program, which no list of parts can
	// say, if a program is crowded, or if a holder could move within a cap.
	IsExact bool
	// HasMovers says that one could.
	HasMovers bool
	// HasMoversAboveCap says that one could where holders outnumber the cap's seats. No layout lets them all move.
	HasMoversAboveCap bool
	// IsCrowded says that some program is.
	IsCrowded bool
	// WidestTie is the most programs that one applicant ranks alike.
	WidestTie int
	pairs     int // of the plain round
}

type program struct {
	firstReserve int32 // as a part
	ranks        int32 // one more than the worst that it gives
	holders      int32
	// It has reserves, and some part has more holders than seats.
	isCrowded bool
}

// New takes a sound round. Either of held and reserves may be nil.
func New(round *market.Round, held market.Matching, reserves *market.Reserves) (*Expansion, error) {
	if err := Validate(round, held, reserves); err != nil {
		return nil, err
	}
	e := &Expansion{round: round, held: held, reserves: *cmp.Or(reserves, &market.Reserves{}), IsExact: true}
	e.divideSeats()
	e.countHolders()
	e.findSpokenFor()
	e.survey()
	return e, e.validateSize()
}

// survey goes through the lists once, to learn what laying them out will need.
func (e *Expansion) survey() {
	for _, pair := range e.round.Pairs {
		e.programs[pair.Program].ranks = max(e.programs[pair.Program].ranks, pair.ProgramRank+1)
	}
	e.eachTie(func(_ int32, tie []option, programs int) {
		e.pairs += len(tie)
		e.WidestTie = max(e.WidestTie, programs)
		e.IsExact = e.IsExact && (programs == 1 || programs == len(tie))
	})
}

func (e *Expansion) validateSize() error {
	if e.pairs >= market.MaxPairs {
		return fmt.Errorf("with a pair for each reserve the round has %d pairs; the limit is %d",
			e.pairs, market.MaxPairs-1)
	}
	for index, p := range e.programs {
		ranks := int64(p.ranks) + int64(e.holdersAhead(int32(index), int32(index)))
		if len(e.reservesOf(int32(index))) > 0 {
			ranks = 2*int64(p.ranks) + 4*int64(p.holders)
		}
		if ranks > market.MaxRank {
			return fmt.Errorf("program %d needs %d ranks to put holders and categories first, and the limit is %d; "+
				"number its ranks without gaps", index, ranks, market.MaxRank)
		}
	}
	return nil
}

// A Layout says how the parts of tied programs are ranked against each other.
type Layout int

// The layouts. They are all the same if the expansion is exact.
const (
	// InDrawOrder has an applicant try every part of one program before the next program, as the lottery must.
	InDrawOrder Layout = iota
	// ByStep keeps the open seats of tied programs tied, and so on outwards, for methods that make use of ties.
	ByStep
	// Loosely ties all those parts, and has a crowded program, or a cap with movers, rank everyone alike. With movers
	// above a cap it ties everything, since a stand-in must then be as good as the seat that its owner moved to.
	// Whatever keeps the rules is stable in it, but so is more, so this is only for bounds. Unless the expansion is
	// crowded or has movers, a lottery cannot tell it from InDrawOrder.
	Loosely
)

// Lay writes out the plain round.
func (e *Expansion) Lay(layout Layout) *Plain {
	p := &Plain{expansion: e, origin: make([]int32, 0, e.pairs), Round: &market.Round{
		Capacity: slices.Clone(e.seats),
		First:    make([]int32, e.round.Applicants()+1),
		Pairs:    make([]market.Pair, 0, e.pairs),
	}}
	if caps := e.round.Caps; caps != nil {
		reserves := market.AllNone(len(e.seats) - len(caps.Of))
		p.Round.Caps = &market.Caps{Seats: caps.Seats, Of: slices.Concat(caps.Of, reserves)}
	}
	if e.held != nil {
		p.heldPair = market.AllNone(len(e.held))
	}
	var rank int32
	e.eachTie(func(applicant int32, tie []option, programs int) {
		if p.Round.First[applicant+1] == 0 {
			rank = 0
		}
		if layout == ByStep && programs > 1 {
			slices.SortStableFunc(tie, func(a, b option) int { return int(a.fromOpen - b.fromOpen) })
		}
		for index, o := range tie {
			isLoose := layout == Loosely && e.programs[e.round.Pairs[o.origin].Program].isCrowded
			switch {
			case index == 0, isLoose, layout == Loosely && programs > 1:
			case o.origin == tie[index-1].origin, layout == ByStep && o.fromOpen != tie[index-1].fromOpen:
				rank++
			}
			shared := e.round.CapAt(o.origin)
			if isLoose || layout == Loosely && shared != none && e.hasMovers[shared] {
				o.rank = 0
			}
			if layout == Loosely && e.HasMoversAboveCap {
				rank, o.rank = 0, 0
			}
			p.add(applicant, rank, o)
		}
		rank++
		p.Round.First[applicant+1] = int32(len(p.Round.Pairs))
	})
	for applicant := range e.round.Applicants() {
		p.Round.First[applicant+1] = max(p.Round.First[applicant+1], p.Round.First[applicant])
	}
	return p
}

// An option is one entry in an applicant's list of parts.
type option struct {
	origin   int32 // the pair
	part     int32 // none for a stand-in
	rank     int32 // that the part gives the applicant
	fromOpen int32 // how many of the pair's options it comes after the open seats, or if negative before them
	isHeld   bool
	isCapped bool // a stand-in that counts against the held program's cap
}

// eachTie visits every applicant's choices, best first, a tie at a time and as options. The held program is a tie of
// its own, and the last.
func (e *Expansion) eachTie(visit func(applicant int32, tie []option, programs int)) {
	var tie []option
	queue := newHolderQueue(e)
	for applicant := range int32(e.round.Applicants()) {
		held := e.heldBy(applicant)
		for pair := e.round.First[applicant]; pair < e.round.First[applicant+1] && e.round.Prefers(pair, held); {
			programs := 0
			tie = tie[:0]
			for end := e.round.TieEnd(pair); pair < end; pair++ {
				before := len(tie)
				tie = e.appendParts(tie, pair, afterAll)
				programs += market.OneIf(len(tie) > before)
			}
			visit(applicant, tie, programs)
		}
		if held != none {
			tie = queue.appendHeld(tie[:0], held)
			visit(applicant, tie, 1)
		}
	}
}
