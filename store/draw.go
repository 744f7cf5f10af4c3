package store

import (
	"bytes"
	"crypto/sha256"
	"slices"
)

// A drawer puts items in lottery order. It keeps its buffers from one draw to the next.
type drawer struct {
	tickets        []ticket
	names, message []byte
}

// A ticket is one item in a draw, with the hash that decides its position.
type ticket struct {
	hash    [sha256.Size]byte
	item    int32
	nameEnd int // index into drawer.names
}

// draw sorts items in place. An item's sort key is the SHA-256 of the prefixes and its name, joined by colons.
func (d *drawer) draw(items []int32, name func(item int32) string, prefixes ...string) {
	// The names are fetched first, so that their cache misses overlap.
	d.tickets, d.names, d.message = slices.Grow(d.tickets[:0], len(items)), d.names[:0], d.message[:0]
	for _, item := range items {
		d.names = append(d.names, name(item)...)
		d.tickets = append(d.tickets, ticket{item: item, nameEnd: len(d.names)})
	}
	for _, prefix := range prefixes {
		d.message = append(append(d.message, prefix...), ':')
	}
	prefixEnd, nameStart := len(d.message), 0
	for index := range d.tickets {
		ticket := &d.tickets[index]
		d.message = append(d.message[:prefixEnd], d.names[nameStart:ticket.nameEnd]...)
		ticket.hash, nameStart = sha256.Sum256(d.message), ticket.nameEnd
	}
	slices.SortFunc(d.tickets, func(a, b ticket) int { return bytes.Compare(a.hash[:], b.hash[:]) })
	for index, ticket := range d.tickets {
		items[index] = ticket.item
	}
}
