package flatten

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/matchday/algo/internal/market"
)

const none = market.None

// An Expansion is a round divided into parts, from which [Expansion.LayOut] builds plain rounds. The open seats of a
// program have the program's own index as a part. The reserves of all programs are numbered after the open seats.
type Expansion struct {
	round    *market.Round
	held     market.Matching // by applicant: the held pair, or none; nil if no seat is held
	reserves market.Reserves // empty if no seat is reserved

	programs       []program // by program
	seats, holders []int32   // by part: how many it has of each
	capHolders     []int32   // by cap: the number of holders at its programs
	hasMovers      []bool    // by cap
	isSpokenFor    []bool    // by part

	// IsExact reports whether the stable matchings of the plain round are all the matchings that obey the rules.
	IsExact bool
	// HasMovers reports whether some holder prefers another program under the cap of their held program.
	HasMovers bool
	// HasMoversAboveCap reports whether a cap with movers has more holders than seats. No layout lets all those movers
	// move.
	HasMoversAboveCap bool
	// IsCrowded reports whether some program is crowded.
	IsCrowded bool
	// WidestTie is the most programs that one applicant ranks alike.
	WidestTie int
	pairs     int // the number of pairs in the plain round
}

type program struct {
	firstReserve int32 // the part index of its first reserve
	ranks        int32 // one more than the worst rank that it gives
	holders      int32
	isCrowded    bool // it has reserves, and one of its parts has more holders than seats
}

// New divides a validated round into parts. Either of held and reserves may be nil.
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

// survey finds what LayOut needs to know in advance: each program's range of ranks, the number of pairs, and whether
// any tie makes the expansion inexact.
func (e *Expansion) survey() {
	for _, pair := range e.round.Pairs {
		e.programs[pair.Program].ranks = max(e.programs[pair.Program].ranks, pair.ProgramRank+1)
	}
	e.eachTie(func(_ int32, tie []entry, programs int) {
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
			// There are two tiers of ordinary ranks. Holders need four: their own, and three as borrowers.
			ranks = 2*int64(p.ranks) + 4*int64(p.holders)
		}
		if ranks > market.MaxRank {
			return fmt.Errorf("program %d needs %d ranks to put holders and categories first, and the limit is %d; "+
				"number its ranks without gaps", index, ranks, market.MaxRank)
		}
	}
	return nil
}

// A Layout says how an applicant ranks the parts of tied programs against each other.
type Layout int

// The layouts. They are all the same if the expansion is exact.
const (
	// InDrawOrder has an applicant try every part of one program before the next tied program, as a lottery requires.
	InDrawOrder Layout = iota
	// KeepingTies is for methods that make use of ties. It keeps the open seats of tied programs tied, and also ties
	// the parts that come equally far before or after those open seats.
	KeepingTies
	// Relaxed is a relaxation, used only for bounds: every matching that obeys the rules is stable in it, but so are
	// some that do not. It ties all the parts of tied programs, and all the parts of a crowded program. A crowded
	// program, or a cap with movers, ranks everyone alike. If a cap with movers has more holders than seats, all ranks
	// are tied, because an overflow seat must then be as good as the seat that its holder moved to.
	//
	// Unless a program is crowded or there are movers, a lottery gives the same result as with InDrawOrder.
	Relaxed
)

// LayOut builds the plain round.
func (e *Expansion) LayOut(layout Layout) *Plain {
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
	// rank is the rank that the current applicant gives the next entry of their list.
	var rank int32
	e.eachTie(func(applicant int32, tie []entry, programs int) {
		if p.Round.First[applicant+1] == 0 {
			rank = 0
		}
		if layout == KeepingTies && programs > 1 {
			slices.SortStableFunc(tie, func(a, b entry) int { return int(a.fromOpen - b.fromOpen) })
		}
		for index, item := range tie {
			relaxesCrowded := layout == Relaxed && e.programs[e.round.Pairs[item.origin].Program].isCrowded
			switch {
			case index == 0, relaxesCrowded, layout == Relaxed && programs > 1:
			case item.origin == tie[index-1].origin, layout == KeepingTies && item.fromOpen != tie[index-1].fromOpen:
				rank++
			}
			shared := e.round.CapAt(item.origin)
			if relaxesCrowded || layout == Relaxed && shared != none && e.hasMovers[shared] {
				item.rank = 0
			}
			if layout == Relaxed && e.HasMoversAboveCap {
				rank, item.rank = 0, 0
			}
			p.add(applicant, rank, item)
		}
		rank++
		p.Round.First[applicant+1] = int32(len(p.Round.Pairs))
	})
	// Applicants with empty lists were never visited, so their ends are still 0.
	for applicant := range e.round.Applicants() {
		p.Round.First[applicant+1] = max(p.Round.First[applicant+1], p.Round.First[applicant])
	}
	return p
}

// An entry is one element of an applicant's list in the plain round.
type entry struct {
	origin   int32 // the pair of the original round
	part     int32 // none for an overflow seat
	rank     int32 // the rank that the part gives the applicant
	fromOpen int32 // its position among the pair's entries, counted from the open seats; negative before them
	isHeld   bool  // it is the applicant's held part
	isCapped bool  // it is an overflow seat that counts against the held program's cap
}

// eachTie visits each applicant's ties, best first. It passes the entries of all the programs in the tie, and the
// number of those programs. A holder's last tie consists of the held program alone.
func (e *Expansion) eachTie(visit func(applicant int32, tie []entry, programs int)) {
	var tie []entry
	ranker := newHolderRanker(e)
	for applicant := range int32(e.round.Applicants()) {
		held := e.heldBy(applicant)
		for pair := e.round.First[applicant]; pair < e.round.First[applicant+1] && e.round.Prefers(pair, held); {
			programs := 0
			tie = tie[:0]
			for end := e.round.TieEnd(pair); pair < end; pair++ {
				before := len(tie)
				tie = e.appendParts(tie, pair, afterAllParts)
				programs += market.OneIf(len(tie) > before)
			}
			visit(applicant, tie, programs)
		}
		if held != none {
			tie = ranker.appendHeld(tie[:0], held)
			visit(applicant, tie, 1)
		}
	}
}
