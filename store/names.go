package store

import (
	"hash/maphash"
	"math/bits"

	"example.com/matchday/algo"
)

// A nameIndex finds the positions of names, a list at a time. With a million names, a Go map would spend most of a
// run's loading time on one cache miss after another. Taking a whole list through each step of the look-up lets the
// processor wait for many misses at once.
type nameIndex struct {
	names []string
	seed  maphash.Seed
	slots []nameSlot // open addressing, at most half full

	wanted    [][]byte // scratch
	hashes    []uint32
	positions []int32
}

type nameSlot struct {
	hash            uint32
	positionPlusOne int32 // 0 for an empty slot
}

func newNameIndex(names []string) *nameIndex {
	slots := make([]nameSlot, 2<<bits.Len(uint(len(names))))
	index := &nameIndex{names: names, seed: maphash.MakeSeed(), slots: slots}
	for position, name := range names {
		hash := uint32(maphash.String(index.seed, name))
		at := hash
		for index.slot(at).positionPlusOne != 0 {
			at++
		}
		*index.slot(at) = nameSlot{hash: hash, positionPlusOne: int32(position) + 1}
	}
	return index
}

func (n *nameIndex) slot(at uint32) *nameSlot { return &n.slots[at&uint32(len(n.slots)-1)] }

// findAll returns each name's position, or algo.None for an unknown name. The result is valid until the next call.
func (n *nameIndex) findAll(list arrayReader) ([]int32, error) {
	n.wanted, n.hashes, n.positions = n.wanted[:0], n.hashes[:0], n.positions[:0]
	for len(list) > 0 {
		name := list.next()
		if name == nil {
			return nil, errDamaged
		}
		n.wanted, n.hashes = append(n.wanted, name), append(n.hashes, uint32(maphash.Bytes(n.seed, name)))
	}
	for _, hash := range n.hashes {
		n.positions = append(n.positions, n.slot(hash).positionPlusOne-1)
	}
	for i, position := range n.positions {
		if position != algo.None && n.names[position] != string(n.wanted[i]) {
			n.positions[i] = n.probe(n.wanted[i], n.hashes[i])
		}
	}
	return n.positions, nil
}

// find returns one name's position, or algo.None.
func (n *nameIndex) find(name []byte) int32 {
	return n.probe(name, uint32(maphash.Bytes(n.seed, name)))
}

func (n *nameIndex) probe(name []byte, hash uint32) int32 {
	for at := hash; ; at++ {
		slot := n.slot(at)
		if slot.positionPlusOne == 0 || slot.hash == hash && n.names[slot.positionPlusOne-1] == string(name) {
			return slot.positionPlusOne - 1
		}
	}
}
