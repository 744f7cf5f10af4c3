package importer_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// requireLoadable checks that files are either refused with reasons, or give rows that the input tables would take.
func requireLoadable(t *testing.T, f folder, options importer.Options) {
	options.Path = f.write(t) + "/" + options.Path
	opened, err := importer.Open(t.Context(), options)
	var faults []string
	if err == nil {
		defer opened.Close()
		seen := map[[3]string]bool{}
		sink := func(table plan.Name, fields ...string) {
			if !isLoadable(table, fields, seen) {
				faults = append(faults, strings.Join(fields, "|"))
			}
		}
		_, err = opened.Read(t.Context(), read.Output{Limits: read.DefaultLimits, Sink: sink})
	}
	if err != nil {
		var refusal *importer.Refusal
		require.ErrorAs(t, err, &refusal)
		_, err = plan.Parse(refusal.Plan())
		require.NoError(t, err)
		return
	}
	_, err = plan.Parse(opened.Plan())
	require.NoError(t, err)
	require.Empty(t, faults)
}

// isLoadable reports whether an input table would accept a row. seen has the keys of the earlier rows.
func isLoadable(table plan.Name, fields []string, seen map[[3]string]bool) bool {
	names, number := fields[:len(fields)-1], fields[len(fields)-1]
	switch table {
	case read.Units:
		return fields[1] != ""
	case read.Details:
		names = names[:2]
	case read.RankDetails:
		return plainNumber.MatchString(fields[2])
	case plan.GuaranteedSeats, plan.SharedCapPrograms:
		number = "0"
	case plan.ApplicantMeasures:
		return plainNumber.MatchString(fields[2]) && fields[1] != ""
	case plan.PriorityGroups, plan.Measures, plan.ApplicantCategories, plan.Families, plan.SeasonRules:
		return !slices.ContainsFunc(fields, func(field string) bool { return strings.ContainsRune(field, 0) })
	}
	key := [3]string{string(table)}
	copy(key[1:], names)
	isRepeat := seen[key]
	seen[key] = true
	return !isRepeat && (plainNumber.MatchString(number) || number == "" && table == plan.Applicants) &&
		!slices.ContainsFunc(names, func(name string) bool {
			return name == "" || !utf8.ValidString(name) || strings.ContainsRune(name, 0)
		})
}

func FuzzPlans(f *testing.F) {
	for _, seed := range []string{
		`unranked = "last"/[program_preferences]/layout = "common"/rank = ["n", "South"]/best = ["lowest", "highest"]`,
		`[applicant_preferences]/header = []/layout = "matrix"/rows = "programs"/program = "column B"`,
		`[applicant_preferences]/choices = ["program"]/keep = "n"/resubmitted = "last"/[programs]/default_capacity = 1`,
		`[applicant_preferences]/layout = "list"/list = "program"/best = "tied"/applicant = ["applicant", "n"]`,
		`[guaranteed_seats]/file = "applicant_preferences.csv"/program = "program"/[applicants]/file = "programs.csv"`,
	} {
		f.Add(seed, "applicant,program,n,South/a,North,1,2/b,South,2,1")
	}
	f.Fuzz(func(t *testing.T, text, choices string) {
		if parsed, err := plan.Parse(lineEnds.Replace(text)); err == nil && !staysInItsFolder(parsed) {
			return
		}
		requireLoadable(t, with(folder{"plan.toml": text, choicesFile: choices, prioritiesFile: choices}),
			importer.Options{})
	})
}

func staysInItsFolder(p *plan.Plan) bool {
	for _, table := range p.Tables {
		if table.File != "" && !filepath.IsLocal(table.File) {
			return false
		}
	}
	return p.Glasgow == "" || filepath.IsLocal(p.Glasgow)
}

func FuzzTables(f *testing.F) {
	for _, choices := range []string{
		"applicant,program,rank/a,North,1.5", "student;school;score/a;North;1.234,5",
		"name,1st choice,choice 2/a,South,North/b",
		",North,South/1.0,0.30000000000000004,", "applicant,program,rank,priority/a,North,1,1e2",
	} {
		f.Add("program,capacity/North,2/South,1", choices, false)
		f.Add("school;seats/North;2,0/South;0", choices, true)
	}
	f.Fuzz(func(t *testing.T, programs, choices string, ranks bool) {
		round := folder{programsFile: programs, choicesFile: choices}
		if ranks {
			round[prioritiesFile] = choices
		}
		requireLoadable(t, round,
			importer.Options{AllTied: true, MatrixOfRanks: ranks && strings.Contains(choices, "North,South")})
	})
}

func FuzzGlasgow(f *testing.F) {
	f.Add("0/3/2/1 1 2/2 (1 2)/3/1 1 (1 2)/2 1 2 (1)")
	f.Add("0/1/1/1: (1)/1: (1)")
	f.Add("2 2 1/1 1 2/2 2/1 1 1/2 1 1/1 2 (1 2)")
	f.Fuzz(func(t *testing.T, content string) {
		requireLoadable(t, folder{"g.txt": content}, importer.Options{Path: "g.txt"})
	})
}

func FuzzRules(f *testing.F) {
	const choices = "applicant,choice 1,sibling at,distance 1 (m),family,together/a,North,South,1.5,f,x"
	for index, seed := range []string{
		"name,categories,order_by/A,sibling,distance/B,sibling_placed,", "cap,seats/Kim,1", "rule,value/time_zone,UTC",
		"applicant,measure,value,program/a,distance,1,North", "program,minimum/North,2",
	} {
		f.Add(uint8(index), seed, choices, index%2 == 0)
	}
	names := []string{
		"priority_groups", "shared_caps", "season_rules", "applicant_measures", "minimum_intakes", "measures",
		"families", "institutions", "shared_cap_programs",
	}
	f.Fuzz(func(t *testing.T, table uint8, content, choices string, hasPrograms bool) {
		round := folder{choicesFile: choices, groupsFile: "name,order_by/All,distance"}
		if round["plan.toml"] = "[programs]/default_capacity = 1"; hasPrograms {
			round[programsFile] = "program,capacity,supervisor/North,2,Kim/South,1,"
		}
		round[names[int(table)%len(names)]+".csv"] = content
		requireLoadable(t, round, importer.Options{})
	})
}
