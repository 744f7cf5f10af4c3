package bound

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A bid is what a program earns by seating a pair. It packs the amount in the high half and the pair in the low half,
// so no two bids are equal.
type bid int64

// smallestBid is the least bid with a positive amount.
const smallestBid bid = 1 << 32

func newBid(amount, pair int32) bid { return bid(amount)<<32 | bid(pair) }

// bestBids keeps the highest positive bids that fit into a program's seats. The bids that are considered between
// beginTrial and undoTrial are taken back afterwards.
type bestBids struct {
	bids  []bid // a heap, the lowest on top, once the seats are all taken
	seats int
	sum   int64 // of the amounts in bids

	inTrial     bool
	before      int // the number of bids when the trial began
	sumBefore   int64
	overwritten []overwrittenBid
}

type overwrittenBid struct {
	index int
	bid   bid
}

func (b *bestBids) reset(seats int) { b.bids, b.seats, b.sum = b.bids[:0], seats, 0 }

// lowest returns the least that a bid must be to get a seat.
func (b *bestBids) lowest() bid {
	if len(b.bids) < b.seats {
		return smallestBid
	}
	return b.bids[0]
}

func (b *bestBids) consider(candidate bid) {
	if candidate >= b.lowest() {
		b.accept(candidate)
	}
}

func (b *bestBids) accept(candidate bid) {
	b.sum += int64(candidate >> 32)
	if len(b.bids) == b.seats {
		b.sum -= int64(b.bids[0] >> 32)
		b.sink(0, candidate)
		return
	}
	if b.bids = append(b.bids, candidate); len(b.bids) == b.seats {
		for index := b.seats/2 - 1; index >= 0; index-- {
			b.sink(index, b.bids[index])
		}
	}
}

func (b *bestBids) sink(index int, sinking bid) {
	for child := 2*index + 1; child < len(b.bids); child = 2*index + 1 {
		if child+1 < len(b.bids) {
			child += market.OneIf(b.bids[child+1] < b.bids[child])
		}
		if b.bids[child] > sinking {
			break
		}
		b.set(index, b.bids[child])
		index = child
	}
	b.set(index, sinking)
}

func (b *bestBids) set(index int, value bid) {
	if b.inTrial && index < b.before {
		b.overwritten = append(b.overwritten, overwrittenBid{index: index, bid: b.bids[index]})
	}
	b.bids[index] = value
}

func (b *bestBids) beginTrial() {
	b.inTrial, b.before, b.sumBefore, b.overwritten = true, len(b.bids), b.sum, b.overwritten[:0]
}

func (b *bestBids) undoTrial() {
	for _, old := range slices.Backward(b.overwritten) {
		b.bids[old.index] = old.bid
	}
	b.inTrial, b.bids, b.sum = false, b.bids[:b.before], b.sumBefore
}
