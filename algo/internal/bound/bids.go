package bound

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A bid is an amount in the high half and a pair in the low half, so no two are equal.
type bid int64

const smallestBid bid = 1 << 32

func newBid(amount, pair int32) bid { return bid(amount)<<32 | bid(pair) }

// bestBids keeps the highest positive bids that fit into a program's seats.
// Offers made in a trial can be taken back.
type bestBids struct {
	bids  []bid // a heap, the lowest on top, once the seats are all taken
	seats int
	sum   int64

	inTrial     bool
	before      int
	sumBefore   int64
	overwritten []overwrittenBid
}

type overwrittenBid struct {
	index int
	bid   bid
}

func (b *bestBids) reset(seats int) { b.bids, b.seats, b.sum = b.bids[:0], seats, 0 }

// lowest returns the least that a bid must be to hold a seat.
func (b *bestBids) lowest() bid {
	if len(b.bids) < b.seats {
		return smallestBid
	}
	return b.bids[0]
}

func (b *bestBids) offer(offered bid) {
	if offered >= b.lowest() {
		b.accept(offered)
	}
}

func (b *bestBids) accept(offered bid) {
	b.sum += int64(offered >> 32)
	if len(b.bids) == b.seats {
		b.sum -= int64(b.bids[0] >> 32)
		b.sink(0, offered)
		return
	}
	if b.bids = append(b.bids, offered); len(b.bids) == b.seats {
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
