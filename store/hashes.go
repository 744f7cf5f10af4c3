package store

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"
)

// A digester computes a result's two hashes from its rows, as summarize_results in runs/hashes.sql does from the stored
// rows. Computing them here overlaps the server's work on the COPY. Computing them in SQL would make a save a third
// slower.
type digester struct {
	places, histories, moves, traces hash.Hash
	line                             []byte
}

func newDigester() *digester {
	return &digester{places: sha256.New(), histories: sha256.New(), moves: sha256.New(), traces: sha256.New()}
}

// flush adds the hash of the current line to into, and starts a new line.
func (d *digester) flush(into hash.Hash) {
	digest := sha256.Sum256(d.line)
	into.Write(digest[:])
	d.line = d.line[:0]
}

// name adds a name to the line, between before and after. It quotes the name as Postgres does in the text of a row.
func (d *digester) name(before string, name []byte, after string) {
	d.line = append(d.line, before...)
	if bytes.ContainsAny(name, " \t\n\v\f\r\"\\(),") {
		name = bytes.ReplaceAll(bytes.ReplaceAll(name, []byte(`\`), []byte(`\\`)), []byte(`"`), []byte(`""`))
		name = slices.Concat([]byte(`"`), name, []byte(`"`))
	}
	d.line = append(append(d.line, name...), after...)
}

// array adds a bigint array in binary format to the line. It treats NULL as an empty array.
func (d *digester) array(value []byte) {
	if value == nil {
		value = []byte{11: pgtype.Int8OID} // no dimensions, no NULLs, and the type
	}
	d.line = append(d.line, value...)
}

// addResult, addMove and addTrace each add one row, whose fields are in the order of the columns of its [table].
func (d *digester) addResult(fields arrayReader) {
	applicant, _, program, _, _ := fields.next(), fields.next(), fields.next(), fields.next(), fields.next()
	reserve, _, _ := fields.next(), fields.next(), fields.next()
	d.name("(", applicant, ",")
	d.name("", program, ")")
	d.line = append(d.line, reserve...)
	d.flush(d.places)

	d.line = append(d.line, fields.next()...)
	d.array(fields.next())
	d.array(fields.next())
	d.flush(d.histories)
}

func (d *digester) addMove(fields arrayReader) {
	d.name("(", fields.next(), ",")
	d.name("", fields.next(), ",")
	d.name("", fields.next(), ",")
	d.name("", fields.next(), ")")
	d.flush(d.moves)
}

func (d *digester) addTrace(fields arrayReader) {
	applicant := sha256.Sum256(fields.next())
	d.line = append(d.line, applicant[:]...)
	d.array(fields.next())
	d.array(fields.next())
	d.flush(d.traces)
}

func (d *digester) sums() (result, history string) {
	whole := sha256.Sum256(d.traces.Sum(d.moves.Sum(d.histories.Sum(nil))))
	return hex.EncodeToString(d.places.Sum(nil)), hex.EncodeToString(whole[:])
}
