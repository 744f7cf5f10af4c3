// Package seatheap orders the pairs whose proposals a program is keeping, so that the pair to reject next is on top.
package seatheap

import (
	"slices"

	"example.com/matchday/algo/internal/market"
)

// A Key orders the pairs that a program is keeping. The pair with the greatest key is rejected next.
//
// From the top bit down, a key packs the rank that the program gives, the promotions that the applicant has left, the
// number of proposals kept, and the index of the pair. That index grows with the applicant's lottery position.
type Key uint64

const (
	pairBits      = market.PairBits
	keptBits      = 12
	promotionBits = 2

	// MaxKept is the most proposals that a key can count.
	MaxKept = 1<<keptBits - 1
	// MaxPromotion is the highest promotion level.
	MaxPromotion = 2
	// OneKept is what one more proposal adds to a key.
	OneKept Key = 1 << pairBits
)

// NewKey packs a key.
func NewKey(rank int32, promotion uint8, kept uint16, pair int32) Key {
	class := Key(rank)<<promotionBits | Key(MaxPromotion-promotion)
	return (class<<keptBits|Key(kept))<<pairBits | Key(pair)
}

// Pair returns the pair that the key stands for.
func (k Key) Pair() int32 { return int32(k & (market.MaxPairs - 1)) }

// Class returns the rank and the promotion as one number, where greater is worse. They outweigh the rest of the key.
func (k Key) Class() uint32 { return uint32(k >> (pairBits + keptBits)) }

// Kept returns the number of proposals kept.
func (k Key) Kept() uint16 { return uint16(k>>pairBits) & MaxKept }

// Short is the length up to which scanning a heap for a pair is faster than maintaining [Heap.IndexOf].
const Short = 16

// A Heap is a binary heap of the pairs that a program is keeping, with the least desirable on top.
type Heap struct {
	Keys []Key
	// IndexOf is by pair: its index in Keys. Several heaps share one slice. If it is nil, Find scans Keys instead.
	IndexOf []int32
}

func (h Heap) put(index int, key Key) {
	h.Keys[index] = key
	if h.IndexOf != nil {
		h.IndexOf[key.Pair()] = int32(index)
	}
}

// Find returns the index of a pair that is in the heap.
func (h Heap) Find(pair int32) (index int) {
	if h.IndexOf != nil && h.Keys[0].Pair() != pair {
		return int(h.IndexOf[pair])
	}
	for h.Keys[index].Pair() != pair {
		index++
	}
	return index
}

// Raise stores a key at index, and sifts it up.
func (h Heap) Raise(index int, key Key) {
	for index > 0 && h.Keys[(index-1)/2] < key {
		h.put(index, h.Keys[(index-1)/2])
		index = (index - 1) / 2
	}
	h.put(index, key)
}

// Sink stores a key at index, and sifts it down.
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

// Empty returns a number of empty heaps, for use with Push and Remove. They share one IndexOf, so a pair may be in only
// one of them at a time.
func Empty(heaps, pairs int) []Heap {
	return slices.Repeat([]Heap{{IndexOf: make([]int32, pairs)}}, heaps)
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
