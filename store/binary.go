package store

import (
	"encoding/binary"

	"github.com/jackc/pgx/v5/pgtype"
)

// This file reads and writes Postgres's binary formats directly. pgx's codecs allocate for each element, and a round
// can have tens of millions of elements.

func decodeInt32(value []byte) int32 { return int32(binary.BigEndian.Uint32(value)) }

// An arrayReader is the unread elements of an array in binary format, each preceded by its length.
type arrayReader []byte

func newArrayReader(array []byte) arrayReader {
	const header, eachDimension = 12, 8
	return array[header+eachDimension*decodeInt32(array):]
}

// next consumes one element and returns its bytes. It returns nil for a NULL, or after the last element.
func (r *arrayReader) next() []byte {
	if len(*r) == 0 {
		return nil
	}
	length, rest := decodeInt32(*r), (*r)[4:]
	if length < 0 {
		*r = rest
		return nil
	}
	*r = rest[length:]
	return rest[:length]
}

// A row is the fields of one row in the format of binary COPY, each preceded by its length. Its methods append a field.
type row []byte

func (r row) length(bytes int) row { return binary.BigEndian.AppendUint32(r, uint32(bytes)) }

func (r row) null() row { return r.length(-1) }

// bytes adds text, or a value that is already in binary form.
func (r row) bytes(value string) row { return append(r.length(len(value)), value...) }

func (r row) boolean(value bool) row {
	if value {
		return append(r.length(1), 1)
	}
	return append(r.length(1), 0)
}

func (r row) smallint(value uint8) row { return append(r.length(2), 0, value) }

func (r row) integer(value int32) row {
	return binary.BigEndian.AppendUint32(r.length(4), uint32(value))
}

func (r row) bigint(value int64) row {
	return binary.BigEndian.AppendUint64(r.length(8), uint64(value))
}

// numeric adds a whole number from 1 to 99,999,999, in the format described at compareNumerics.
func (r row) numeric(value int32) row {
	const base = 10_000
	digits, weight := []uint16{uint16(value / base), uint16(value % base)}, uint16(1)
	if digits[0] == 0 {
		digits, weight = digits[1:], 0
	} else if digits[1] == 0 {
		digits = digits[:1]
	}
	const positive, scale = 0, 0
	r = r.length(8 + 2*len(digits))
	for _, word := range append([]uint16{uint16(len(digits)), weight, positive, scale}, digits...) {
		r = binary.BigEndian.AppendUint16(r, word)
	}
	return r
}

// array adds a one-dimensional array of count elements of the type oid. addElement must append each element as a field.
func (r row) array(oid uint32, count int, addElement func(r row, index int) row) row {
	const dimensions, hasNulls, lowerBound = 1, 0, 1
	r = r.length(0)
	start := len(r)
	for _, word := range [...]uint32{dimensions, hasNulls, oid, uint32(count), lowerBound} {
		r = binary.BigEndian.AppendUint32(r, word)
	}
	for index := range count {
		r = addElement(r, index)
	}
	binary.BigEndian.PutUint32(r[start-4:], uint32(len(r)-start))
	return r
}

// bigints adds an array, or NULL for an empty one.
func (r row) bigints(values []int64) row {
	if len(values) == 0 {
		return r.null()
	}
	return r.array(pgtype.Int8OID, len(values), func(r row, index int) row { return r.bigint(values[index]) })
}
