package importer_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/matchday/internal/importer"
	"example.com/matchday/internal/importer/plan"
	"example.com/matchday/internal/importer/read"
)

const (
	groupsFile = "priority_groups.csv"
	policy     = `name,categories,order_by/` +
		`In care,in_care,distance/Siblings,sibling,distance/Others,,"score, then distance"`
)

func TestSpellingsOfAPolicysFacts(t *testing.T) {
	for name, files := range map[string]folder{
		"a row for each choice": {choicesFile: "Pupil,School,Choice,In care,Sibling,Score,Distance (m)/" +
			"Ann,Oak,1,yes,no,70,850/Ann,Elm,2,yes,yes,70,1200/Bob,Oak,1,no,no,,90"},
		"a column for each program": {choicesFile: "Pupil,Choice 1,Choice 2,in_care,Sibling at,Score," +
			"Distance to Oak (m),Distance [Elm]/Ann,Oak,Elm,x,Elm,70,850,1200/Bob,Oak,,,,,90,"},
		"a column for each choice": {
			choicesFile: "Pupil,Choice 1,Distance 1 (m),Sibling 1,Choice 2,Distance 2,Sibling 2,Categories,Score/" +
				"Ann,Oak,850,n,Elm,1200,y,In care,70/Bob,Oak,90,n,,,,,n⁄a",
		},
		"tables of their own": {
			choicesFile: twoPupils, categoriesFile: "applicant,category,program/Ann,in_care,/Ann,sibling,Elm",
			"measures.csv": "measure,unit,higher_is_better/distance,m,/score,,true",
			"applicant_measures.csv": "applicant,measure,value,program/Ann,score,70,/Ann,distance,850,Oak/" +
				"Ann,distance,1200,Elm/Bob,distance,90,Oak/Bob,score,,",
		},
	} {
		t.Run(name, func(t *testing.T) {
			maps.Copy(files, folder{programsFile: trees, groupsFile: policy})
			round := settle(t, files, importer.Options{})
			delete(round, plan.Programs)
			require.Equal(t, tables{
				plan.ApplicantPreferences: {"Ann|Elm|2", "Ann|Oak|1", "Bob|Oak|1"},
				plan.PriorityGroups: {
					`|1|In care|{"in_care"}|{"distance"}`, `|2|Siblings|{"sibling"}|{"distance"}`,
					`|3|Others|{}|{"score","distance"}`,
				},
				plan.Measures:            {"distance|m|false", "score||true"},
				plan.ApplicantCategories: {"Ann|in_care|", "Ann|sibling|Elm"},
				plan.ApplicantMeasures: {
					"Ann|distance|1200|Elm", "Ann|distance|850|Oak", "Ann|score|70|", "Bob|distance|90|Oak",
				},
			}, round)
		})
	}
}

func TestWhatAPolicyLeavesOpenIsAsked(t *testing.T) {
	f := folder{
		programsFile: trees, groupsFile: "name,categories,order_by/Siblings,sibling,age/Others,,age",
		choicesFile: "Pupil,School,Choice,Sibling,Age/Ann,Oak,1,x,5/Ann,Elm,2,,5",
	}
	round := settle(t, f, importer.Options{}, `highest = "age"`, `facts = "choices"`)
	require.Equal(t, []string{"age||true"}, round[plan.Measures])
	require.Equal(t, []string{"Ann|sibling|Oak"}, round[plan.ApplicantCategories])
	round = settle(t, f, importer.Options{}, `highest = []`, `facts = "applicants"`)
	require.Equal(t, []string{"age||false"}, round[plan.Measures])
	require.Equal(t, []string{"Ann|sibling|"}, round[plan.ApplicantCategories])
}

func TestProgramsWithGroupsGetNoRanks(t *testing.T) {
	f := folder{programsFile: trees, choicesFile: twoPupils, groupsFile: "program,name,categories/Oak,All,"}
	require.Equal(t, "Elm: Ann", lists(settle(t, f, importer.Options{AllTied: true})[plan.ProgramPreferences]))
	f[prioritiesFile] = "Name,Score/Ann,1/Bob,2"
	require.Equal(t, "Elm: Ann", lists(settle(t, f, importer.Options{})[plan.ProgramPreferences]))
}

func TestSpellingsOfFamiliesAndInstitutions(t *testing.T) {
	for _, files := range []folder{
		{
			programsFile: "program,capacity,institution,turn/Oak,1,Hill,1/Elm,1,Hill,",
			choicesFile:  "Name,Choice 1,Family,Together/Ann,Oak,Reed,yes/Bob,Elm,reed,/Cy,Oak,,",
		},
		{
			programsFile: trees, choicesFile: twoPupils,
			"institutions.csv": "program,institution,turn/Oak,Hill,1/Elm,Hill,0",
			"families.csv":     "applicant,family,together/Ann,Reed,true/Bob,Reed,false",
		},
	} {
		files[groupsFile] = "name,categories/Siblings,sibling_placed/Others,"
		round := settle(t, files, importer.Options{})
		require.Equal(t, []string{"Ann|Reed|true", "Bob|Reed|false"}, round[plan.Families])
		require.Equal(t, []string{"Elm|Hill|0", "Oak|Hill|1"}, round[plan.Institutions])
	}
	unrelated := with(folder{"institutions.csv": "name,town/Hill,York", "measures.csv": "what,cost/paint,3"})
	require.Equal(t, cleanRound, mustRead(t, unrelated, importer.Options{}))
}

func TestSpellingsOfCapsAndMinimums(t *testing.T) {
	const supervised = "Project,Places,Supervisor,Min/Oak,2,Kim,2/Elm,1,kim,/Ash,1,,"
	for name, test := range map[string]struct {
		folder
		answers []string
	}{
		"a table of loads": {folder{programsFile: supervised, "staff.csv": "Name,Room,Load/Kim,B1,2"},
			[]string{`cap = "Supervisor"`, `minimum = "Min"`}},
		"under its own name": {folder{programsFile: supervised, "shared_caps.csv": "cap,seats/Kim,2"},
			[]string{`minimum = "Min"`}},
		"loads beside": {
			folder{programsFile: "Project,Places,Supervisor,Supervisor load,Min/Oak,2,Kim,2,2/Elm,1,Kim,,/Ash,1,,,"},
			[]string{`cap = "Supervisor"`, `minimum = "Min"`},
		},
		"tables of their own": {folder{
			programsFile: trees, "shared_caps.csv": "cap,seats/Kim,2", "minimum_intakes.csv": "program,minimum/Oak,2",
			"shared_cap_programs.csv": "program,cap/Oak,Kim/Elm,Kim",
		}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			test.folder[choicesFile] = twoPupils
			test.folder[prioritiesFile] = "Supervisor,Student,Rank/Kim,Bob,1/Kim,Ann,2"
			round := settle(t, test.folder, importer.Options{}, test.answers...)
			require.Equal(t, []string{"Kim|2"}, round[plan.SharedCaps])
			require.Equal(t, []string{"Elm|Kim", "Oak|Kim"}, round[plan.SharedCapPrograms])
			require.Equal(t, []string{"Oak|2"}, round[plan.MinimumIntakes])
			require.Equal(t, "Elm: Ann; Oak: Bob Ann", lists(round[plan.ProgramPreferences]))
		})
	}
	f := folder{
		programsFile: "Project,Places,Supervisor/Oak,1,Kim/Elm,1,Kim", choicesFile: twoPupils,
		"staff.csv": "Name,Room/Kim,12",
	}
	require.Empty(t, settle(t, f, importer.Options{AllTied: true}, `ignore = "Supervisor"`)[plan.SharedCaps])
}

func TestSpellingsOfTheSeasonsRules(t *testing.T) {
	for _, content := range []string{
		"Rule,Value/Time zone,Europe⁄London/Deadline time,5 pm/Moves need consent,Yes/Lists close at,2027-08-31 17:00",
		"time_zone,deadline_time,moves_need_consent,lists_close_at,latecomers_last/" +
			"Europe⁄London,17:00,true,2027-08-31T17:00:00,",
	} {
		require.Equal(t, []string{"Europe/London|17:00:00|true|false|false|2027-08-31 17:00:00 Europe/London|false"},
			settle(t, with(folder{"season_rules.csv": content}), importer.Options{})[plan.SeasonRules])
	}
}

func TestSeveralColumnsOfARankKeepTheirWords(t *testing.T) {
	round := settle(t, folder{
		programsFile: trees, choicesFile: `Name,Band,Test mark,Choice 1/Ann,2,"71,5",Oak/Bob,1,,Oak`,
		"plan.toml": `[program_preferences]/rank = ["Band", "Test mark"]/best = ["lowest", "highest"]`,
	}, importer.Options{})
	require.Equal(t, []string{"Oak|Ann|2", "Oak|Bob|1"}, round[plan.ProgramPreferences])
	require.Equal(t, []string{
		`Ann||2|{"Band","Test mark"}|{"2","71,5"}`, `Bob||1|{"Band","Test mark"}|{"1",NULL}`,
	}, round[read.RankDetails])
}

func TestFaultsInTheRulesHaveTheirPlace(t *testing.T) {
	const season = "season_rules.csv"
	for want, changes := range map[string]folder{
		`row 3.*the group "A" has the name or the position of an earlier one`: {groupsFile: "name,categories/A,x/A,"},
		`row 2.*"East" is not among the programs`: {
			groupsFile: "program,name,categories/East,A,",
		},
		`Weight.* may be part of the policy`: {
			groupsFile: "name,categories,Weight/A,,3",
		},
		`row 2.*the value "far" is not a number`: {
			groupsFile: policy, "applicants.csv": "applicant,distance/007,far",
		},
		`row 3.*the score of "007" is 2 here, and 1 in .*row 2`: {
			groupsFile: policy, "applicant_measures.csv": "applicant,measure,value/007,score,1/007,score,2",
		},
		`row 4.*"Nort" is neither yes, no nor a program`: {
			groupsFile: policy, "applicants.csv": "applicant,sibling/007,North/Al,South/Zoë,Nort",
		},
		`row 3.*"007" has "B, false" here, and "A, false" in`: {"families.csv": "applicant,family/007,A/007,B"},
		`row 2.*is to be kept together with their family`:     {"families.csv": "applicant,family,together/007,,x"},
		`row 2.*nothing says how many "Kimm" can take across all its programs; did you mean "Kim"`: {
			"shared_caps.csv": "cap,seats/Kim,1", "shared_cap_programs.csv": "program,cap/North,Kimm",
		},
		`Dist\) may be what the priority groups call "distance", "score"`: {
			groupsFile: policy, "applicants.csv": "applicant,Dist/007,850",
		},
		`Looked after\) may be what the priority groups call "in_care"`: {
			groupsFile: policy, "applicants.csv": "applicant,Looked after,Sibling/007,yes,no",
		},
		`row 2.*nothing says how many "Kim" can take`: {
			programsFile: "program,capacity,supervisor/North,1,Kim/South,1,", "shared_caps.csv": "cap,seats/Lou,1",
		},
		`row 1.*this cannot be used without a column for the family`: {
			"applicants.csv": "applicant,Twin/007,x", "plan.toml": `[applicants]/together = "Twin"`,
		},
		`row 2.*the minimum is 1.5`:                    {"minimum_intakes.csv": "program,minimum/North,1.5"},
		`row 2.*"London" is not a time zone`:           {season: "rule,value/time_zone,London"},
		`row 2.*"noon" is not a time of day`:           {season: "rule,value/deadline_time,noon"},
		`row 2.*"2027-08-31" is not a date with a`:     {season: "rule,value/lists_close_at,2027-08-31"},
		`row 1.*"consent" is not a rule of the season`: {season: "time_zone,consent/UTC,yes"},
		`row 3.*time_zone is given twice`:              {season: "time_zone/UTC/UTC"},
	} {
		_, _, err := with(changes).read(t, importer.Options{})
		require.Error(t, err, want)
		require.Regexp(t, want, strings.ReplaceAll(err.Error(), "\n", " "))
	}
}
