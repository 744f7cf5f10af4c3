package layout_test

import (
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"example.com/matchday/cmd/matchday/internal/layout"
)

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// requireLoadable checks that files are either refused with reasons, or give rows that the input tables would take.
func requireLoadable(t *testing.T, f files, options layout.Options) {
	options.Path, options.MaxRows = f.write(t)+"/"+options.Path, 1000
	var faults []string
	seen := map[[3]string]bool{}
	_, err := layout.Read(t.Context(), options, func(table layout.Table, fields ...string) {
		names, number := fields[:len(fields)-1], fields[len(fields)-1]
		key := [3]string{string(table)}
		copy(key[1:], names)
		for _, name := range names {
			if name == "" || !utf8.ValidString(name) || strings.ContainsRune(name, 0) {
				faults = append(faults, "name "+name)
			}
		}
		if seen[key] || !plainNumber.MatchString(number) && (number != "" || table != layout.Applicants) {
			faults = append(faults, strings.Join(fields, "|"))
		}
		seen[key] = true
	})
	if err != nil {
		require.ErrorAs(t, err, new(*layout.Problems))
		return
	}
	require.Empty(t, faults)
}

func FuzzTables(f *testing.F) {
	for _, choices := range []string{
		"applicant,program,rank/a,North,1.5", "student;school;score/a;North;1.234,5", "name,1st choice,choice 2/a,South,North/b",
		",North,South/1.0,0.30000000000000004,", "applicant,program,rank,priority/a,North,1,1e2",
	} {
		f.Add("program,capacity/North,2/South,1", choices, false)
		f.Add("school;seats/North;2,0/South;0", choices, true)
	}
	f.Fuzz(func(t *testing.T, programs, choices string, ranks bool) {
		round := files{programsFile: programs, choicesFile: choices}
		if ranks {
			round[prioritiesFile] = choices
		}
		requireLoadable(t, round, layout.Options{AllTied: true, MatrixOfRanks: ranks})
	})
}

func FuzzGlasgow(f *testing.F) {
	f.Add("0/3/2/1 1 2/2 (1 2)/3/1 1 (1 2)/2 1 2 (1)")
	f.Add("0/1/1/1: (1)/1: (1)")
	f.Fuzz(func(t *testing.T, content string) {
		requireLoadable(t, files{"g.txt": content}, layout.Options{Path: "g.txt"})
	})
}
