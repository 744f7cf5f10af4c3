package algo

// A desirability orders the pairs that a program holds; the greatest is
// rejected next. From the top bit down it packs the program's rank, the
// promotions still to come, the proposals held and the pair, whose index grows
// with the lottery position.
type desirability uint64

const (
	pairBits      = 25
	heldBits      = 12
	promotionBits = 2
	rankBits      = 25

	oneHeld desirability = 1 << pairBits
)

func newDesirability(rank int32, promotion uint8, held uint16, pair int32) desirability {
	class := desirability(rank)<<promotionBits | desirability(lastPromotion-promotion)
	return (class<<heldBits|desirability(held))<<pairBits | desirability(pair)
}

func (d desirability) pair() int32 { return int32(d & (maxPairs - 1)) }

// class is the rank and the promotion, which count before all else.
func (d desirability) class() uint32 { return uint32(d >> (pairBits + heldBits)) }

func (d desirability) held() uint16 { return uint16(d>>pairBits) & maxProposals }

// shortHeap is the length up to which looking through a heap is faster than keeping places.
const shortHeap = 16

// heldHeap is a program's held pairs as a binary heap, the least desirable on top.
type heldHeap struct {
	keys  []desirability
	place []int32 // by pair, shared by all programs: its index in keys; or nil
}

func (h heldHeap) put(index int, key desirability) {
	h.keys[index] = key
	if h.place != nil {
		h.place[key.pair()] = int32(index)
	}
}

// find returns the index of a pair that is in the heap.
func (h heldHeap) find(pair int32) (index int) {
	if h.place != nil && h.keys[0].pair() != pair {
		return int(h.place[pair])
	}
	for h.keys[index].pair() != pair {
		index++
	}
	return index
}

// raise stores a key at or above index.
func (h heldHeap) raise(index int, key desirability) {
	for index > 0 && h.keys[(index-1)/2] < key {
		h.put(index, h.keys[(index-1)/2])
		index = (index - 1) / 2
	}
	h.put(index, key)
}

// sink stores a key at or below index.
func (h heldHeap) sink(index int, key desirability) {
	for child := 2*index + 1; child < len(h.keys); child = 2*index + 1 {
		if child+1 < len(h.keys) {
			child += oneIf(h.keys[child+1] > h.keys[child])
		}
		if h.keys[child] < key {
			break
		}
		h.put(index, h.keys[child])
		index = child
	}
	h.put(index, key)
}

// replace stores a key instead of the one at index.
func (h heldHeap) replace(index int, key desirability) {
	if key > h.keys[index] {
		h.raise(index, key)
	} else {
		h.sink(index, key)
	}
}

// oneIf compiles to code without a branch, which no processor could predict here.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
