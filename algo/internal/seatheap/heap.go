// Package seatheap keeps the pairs that a program holds so that the one to reject next is on top.
package seatheap

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A Key orders the pairs that a program holds; the greatest is
// rejected next. From the top bit down it packs the program's rank, the
// promotions still to come, the proposals held and the pair, whose index grows
// with the lottery position.
type Key uint64

const (
	pairBits      = market.PairBits
	heldBits      = 12
	promotionBits = 2

	// MaxHeld is the most proposals that a key can count.
	MaxHeld = 1<<heldBits - 1
	// MaxPromotion is the highest promotion level.
	MaxPromotion = 2
	// OneHeld is what one more proposal adds to a key.
	OneHeld Key = 1 << pairBits
)

// NewKey packs a key.
func NewKey(rank int32, promotion uint8, held uint16, pair int32) Key {
	class := Key(rank)<<promotionBits | Key(MaxPromotion-promotion)
	return (class<<heldBits|Key(held))<<pairBits | Key(pair)
}

// Pair returns the pair that the key stands for.
func (k Key) Pair() int32 { return int32(k & (market.MaxPairs - 1)) }

// Class is the rank and the promotion, which count before all else.
func (k Key) Class() uint32 { return uint32(k >> (pairBits + heldBits)) }

// Held returns the proposals held.
func (k Key) Held() uint16 { return uint16(k>>pairBits) & MaxHeld }

// Short is the length up to which looking through a heap is faster than keeping places.
const Short = 16

// A Heap is a program's held pairs as a binary heap, the least desirable on top.
type Heap struct {
	Keys  []Key
	Place []int32 // by pair, shared by all programs: its index in Keys; or nil
}

func (h Heap) put(index int, key Key) {
	h.Keys[index] = key
	if h.Place != nil {
		h.Place[key.Pair()] = int32(index)
	}
}

// Find returns the index of a pair that is in the heap.
func (h Heap) Find(pair int32) (index int) {
	if h.Place != nil && h.Keys[0].Pair() != pair {
		return int(h.Place[pair])
	}
	for h.Keys[index].Pair() != pair {
		index++
	}
	return index
}

// Raise stores a key at or above index.
func (h Heap) Raise(index int, key Key) {
	for index > 0 && h.Keys[(index-1)/2] < key {
		h.put(index, h.Keys[(index-1)/2])
		index = (index - 1) / 2
	}
	h.put(index, key)
}

// Sink stores a key at or below index.
func (h Heap) Sink(index int, key Key) {
	for child := 2*index + 1; child < len(h.Keys); child = 2*index + 1 {
		if child+1 < len(h.Keys) {
			child += market.OneIf(h.Keys[child+1] > h.Keys[child])
		}
		if h.Keys[child] < key {
			break
		}
		h.put(index, h.Keys[child])
		index = child
	}
	h.put(index, key)
}

// Replace stores a key instead of the one at index.
func (h Heap) Replace(index int, key Key) {
	if key > h.Keys[index] {
		h.Raise(index, key)
	} else {
		h.Sink(index, key)
	}
}

// Empty returns some heaps that grow and shrink. A pair may be in only one of them at a time.
func Empty(heaps, pairs int) []Heap {
	return slices.Repeat([]Heap{{Place: make([]int32, pairs)}}, heaps)
}

// Push adds a key.
func (h *Heap) Push(key Key) {
	h.Keys = append(h.Keys, key)
	h.Raise(len(h.Keys)-1, key)
}

// Remove takes out a pair that is in the heap.
func (h *Heap) Remove(pair int32) {
	index, last := h.Find(pair), h.Keys[len(h.Keys)-1]
	if h.Keys = h.Keys[:len(h.Keys)-1]; index < len(h.Keys) {
		h.Replace(index, last)
	}
}
