package store

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgtype"
	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
)

func forSeeds(t *testing.T, property func(t *testing.T, random *rand.Rand, codecs *pgtype.Map)) {
	codecs := pgtype.NewMap()
	for seed := range uint64(2000) {
		property(t, rand.New(rand.NewPCG(seed, 0)), codecs)
	}
}

// encoded returns a value in the binary format that pgx would send.
func encoded[Value any](t *testing.T, codecs *pgtype.Map, oid uint32, value Value) []byte {
	bytes, err := codecs.Encode(oid, pgtype.BinaryFormatCode, value, []byte{})
	require.NoError(t, err)
	return bytes
}

func anyInteger(random *rand.Rand) int64 { return int64(random.Uint64()) >> random.IntN(64) }

func anyText(random *rand.Rand) string {
	return strings.Repeat([]string{"a", "é", "\\", "\"", "名", "\t"}[random.IntN(6)], random.IntN(4))
}

func TestRowsAreWrittenAsPgxWouldWriteThem(t *testing.T) {
	forSeeds(t, func(t *testing.T, random *rand.Rand, codecs *pgtype.Map) {
		number, text, truth := anyInteger(random), anyText(random), random.IntN(2) == 0
		var (
			numbers []int64
			texts   []string
		)
		for range 1 + random.IntN(4) {
			numbers, texts = append(numbers, anyInteger(random)), append(texts, anyText(random))
		}
		fields := arrayReader(row(nil).bigint(number).integer(int32(number)).smallint(uint8(number)).boolean(truth).
			bytes(text).null().bigints(nil).bigints(numbers).
			array(pgtype.TextOID, len(texts), func(r row, index int) row { return r.bytes(texts[index]) }))
		for index, want := range [][]byte{
			encoded(t, codecs, pgtype.Int8OID, number), encoded(t, codecs, pgtype.Int4OID, int32(number)),
			encoded(t, codecs, pgtype.Int2OID, uint8(number)), encoded(t, codecs, pgtype.BoolOID, truth),
			encoded(t, codecs, pgtype.TextOID, text), nil, nil, encoded(t, codecs, pgtype.Int8ArrayOID, numbers),
			encoded(t, codecs, pgtype.TextArrayOID, texts),
		} {
			require.Equal(t, want, fields.next(), "field %d", index)
		}
		require.Empty(t, fields)
		require.Equal(t, int32(number), decodeInt32(encoded(t, codecs, pgtype.Int4OID, int32(number))))
	})
}

func TestArraysAreReadAsPgxWroteThem(t *testing.T) {
	forSeeds(t, func(t *testing.T, random *rand.Rand, codecs *pgtype.Map) {
		texts := make([]*string, random.IntN(5))
		for index := range texts {
			if random.IntN(4) > 0 {
				texts[index] = new(anyText(random))
			}
		}
		elements := newArrayReader(encoded(t, codecs, pgtype.TextArrayOID, texts))
		for _, want := range texts {
			if got := elements.next(); want == nil {
				require.Nil(t, got)
			} else {
				require.Equal(t, append([]byte{}, *want...), got)
			}
		}
		require.Empty(t, elements)
		require.Nil(t, elements.next())
	})
}

// asPostgresSends drops the zero digits that pgx leaves at either end, and Postgres does not.
func asPostgresSends(numeric []byte) string {
	header, digits := numeric[:8], string(numeric[8:])
	weight := int16(header[2])<<8 | int16(header[3])
	for ; strings.HasPrefix(digits, "\x00\x00"); weight-- {
		digits = digits[2:]
	}
	for strings.HasSuffix(digits, "\x00\x00") {
		digits = digits[:len(digits)-2]
	}
	header[1], header[2], header[3] = byte(len(digits)/2), byte(weight>>8), byte(weight)
	return string(header) + digits
}

func TestNumericsCompareByTheirValue(t *testing.T) {
	forSeeds(t, func(t *testing.T, random *rand.Rand, codecs *pgtype.Map) {
		var (
			values [2]decimal.Decimal
			sent   [2]string
		)
		for index := range values {
			digits := []int64{anyInteger(random), random.Int64N(21) - 10, 10000}[random.IntN(3)]
			values[index] = decimal.New(digits, int32(random.IntN(13)-6)*int32(1+14*(random.IntN(5)/4)))
			sent[index] = asPostgresSends(encoded(t, codecs, pgtype.NumericOID,
				pgtype.Numeric{Int: values[index].Coefficient(), Exp: values[index].Exponent(), Valid: true}))
		}
		require.Equal(t, values[0].Cmp(values[1]), compareNumerics(sent[0], sent[1]), fmt.Sprint(values))
	})
}

func TestWholeNumbersAreWrittenAsPostgresSendsThem(t *testing.T) {
	forSeeds(t, func(t *testing.T, random *rand.Rand, codecs *pgtype.Map) {
		number := (1 + random.Int32N(9999)) * []int32{1, 7, 10_000}[random.IntN(3)]
		fields := arrayReader(row(nil).numeric(number))
		require.Equal(t, asPostgresSends(encoded(t, codecs, pgtype.NumericOID, number)), string(fields.next()))
	})
}
