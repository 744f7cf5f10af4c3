package store

import (
	"bytes"
	"crypto/sha256"
	"slices"
)

// A drum is the scratch space of draws.
type drum struct {
	tickets        []ticket
	names, message []byte
}

type ticket struct {
	hash    [sha256.Size]byte
	holder  int32
	nameEnd int // index into drum.names
}

// draw sorts holders by the SHA-256 of the prefixes and their name, joined by colons.
func (d *drum) draw(holders []int32, name func(holder int32) string, prefixes ...string) {
	// The names are fetched first, so that their cache misses overlap.
	d.tickets, d.names, d.message = slices.Grow(d.tickets[:0], len(holders)), d.names[:0], d.message[:0]
	for _, holder := range holders {
		d.names = append(d.names, name(holder)...)
		d.tickets = append(d.tickets, ticket{holder: holder, nameEnd: len(d.names)})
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
		holders[index] = ticket.holder
	}
}
