package flatten_test

import (
	"go/parser"
	"go/token"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/algo"
	"example.com/matchday/algo/internal/bruteforce"
	"example.com/matchday/algo/internal/flatten"
	"example.com/matchday/algo/internal/market"
	"example.com/matchday/internal/testkit/testround"
)

// exampleBlocks returns the lines of each indented block in the package comment.
func exampleBlocks(t *testing.T) (blocks [][]string) {
	file, err := parser.ParseFile(token.NewFileSet(), "doc.go", nil, parser.ParseComments)
	require.NoError(t, err)
	for paragraph := range strings.SplitSeq(file.Doc.Text(), "\n\n") {
		if block, isIndented := strings.CutPrefix(paragraph, "\t"); isIndented {
			blocks = append(blocks, strings.Split(block, "\n\t"))
		}
	}
	return blocks
}

func TestTheExampleInThePackageCommentIsRight(t *testing.T) {
	t.Parallel()
	blocks := exampleBlocks(t)
	require.Len(t, blocks, 3, "the round, the plain round and the matching")
	applicants, parts := []string{"a", "b", "c", "d"}, []string{"X/open", "Y", "X/reserve"}
	const bY, cX, pairs = 2, 5, 7

	round := bruteforce.Inner(testround.Parse(strings.Join(blocks[0], ";")).Indexed())
	reserves := &market.Reserves{ByProgram: [][]market.Reserve{{{Seats: 1}}, nil}, Members: make([]uint32, pairs)}
	reserves.Members[cX] = 1
	expansion, err := flatten.New(round, market.Matching{market.None, bY, market.None, market.None}, reserves)
	require.NoError(t, err)
	require.True(t, expansion.IsExact)
	plain := expansion.LayOut(flatten.InDrawOrder).Round
	require.Equal(t, []int32{1, 1, 1}, plain.Capacity)

	var lists []string
	for applicant, name := range applicants {
		list := name + ":"
		for _, pair := range plain.Pairs[plain.First[applicant]:plain.First[applicant+1]] {
			list += " " + parts[pair.Program]
		}
		lists = append(lists, list)
	}
	rankings := market.NewRankings(plain)
	for part, name := range parts {
		list := name + ":"
		for _, pair := range rankings.Of(int32(part)) {
			list += " " + applicants[plain.Pairs[pair].Applicant]
		}
		lists = append(lists, list)
	}
	require.Equal(t, blocks[1], lists)
	require.Equal(t, 1, market.LargestTie(plain, rankings), "the lists show no ties")

	stable := bruteforce.StableMatchings(&algo.Round{Capacity: plain.Capacity, First: plain.First, Pairs: plain.Pairs})
	require.Len(t, stable, 1)
	var places []string
	for applicant, pair := range stable[0] {
		place := "unplaced"
		if pair != market.None {
			place = parts[plain.Pairs[pair].Program]
		}
		places = append(places, applicants[applicant]+": "+place)
	}
	require.Equal(t, blocks[2], places)
}
