package testround

import (
	"math/rand/v2"
	"slices"
	"strconv"
)

// A Rule is something that an office can add to a round.
type Rule string

// The rules. Those of the season are named as their columns of season_rules.
const (
	Reserves   Rule = "reserves"
	Groups     Rule = "groups"
	Turns      Rule = "turns"
	Families   Rule = "families"
	Caps       Rule = "caps"
	Minimums   Rule = "minimums"
	Guarantees Rule = "guarantees"
	Closure    Rule = "closure"

	MovesNeedConsent      Rule = "moves_need_consent"
	LatecomersLast        Rule = "latecomers_last"
	DeclineKeepsGuarantee Rule = "decline_keeps_guarantee"
	TwinsExceedCapacity   Rule = "twins_exceed_capacity"
)

// Rules lists them all.
var Rules = []Rule{
	Reserves, Groups, Turns, Families, Caps, Minimums, Guarantees, Closure,
	MovesNeedConsent, LatecomersLast, DeclineKeepsGuarantee, TwinsExceedCapacity,
}

// A Clash is a way of combining rules that Matchday does not support. Its value is the problem in check_round.
type Clash string

// The clashes.
const (
	NoClash         Clash = ""
	CapOverReserves Clash = "cap_over_reserves"
	CapSpansTurns   Clash = "cap_spans_turns"
	CapRanksDiffer  Clash = "cap_ranks_differ"
	CapGroupsDiffer Clash = "cap_groups_differ"
	GroupsAndRanks  Clash = "groups_and_ranks"
	SpansTurns      Clash = "spans_turns"
)

// Clashes lists them all.
var Clashes = []Clash{CapOverReserves, CapSpansTurns, CapRanksDiffer, CapGroupsDiffer, GroupsAndRanks, SpansTurns}

// A Mixed round has several rules at once.
type Mixed struct {
	Round
	Rules      []Rule
	Guaranteed []Entry // guaranteed_seats; the ranks are unused
	Closed     []string
}

// Has reports whether the round was drawn with a rule.
func (m Mixed) Has(rule Rule) bool { return slices.Contains(m.Rules, rule) }

// DrawRules returns each rule with an even chance.
func DrawRules(seed uint64) []Rule {
	random := rand.New(rand.NewPCG(seed, 8))
	return slices.DeleteFunc(slices.Clone(Rules), func(Rule) bool { return random.IntN(2) == 0 })
}

// Mix draws a round with ties on both sides, too few seats and the given rules. With [NoClash] it is valid. With a
// clash, nothing is done to avoid that one, so the round may or may not have it.
func Mix(seed uint64, applicants int, rules []Rule, clash Clash) Mixed {
	m := &mixer{Mixed: Mixed{Rules: rules}, random: rand.New(rand.NewPCG(seed, 9)), clash: clash, turns: 1}
	if m.Has(Turns) {
		m.turns = 2 + m.random.IntN(2)
	}
	programs := 2*m.turns + m.random.IntN(4) + applicants/40
	m.Round = blank(applicants, programs, func() int { return 1 + m.random.IntN(1+applicants*3/2/programs) })
	m.drawPrograms()
	m.drawLists()
	m.drawRankings()
	m.drawSeatRules()
	return m.Mixed
}

type mixer struct {
	Mixed
	random *rand.Rand
	clash  Clash
	turns  int
	// rankers are the sets of programs that must rank alike: those under one cap, or one program alone.
	rankers  [][]int
	isCapped map[int]bool // by program
	choices  [][]int      // by applicant: the programs that they list
}

var mixedCategories = []string{"faith", "near"}

func (m *mixer) chance(percent int) bool { return m.random.IntN(100) < percent }

func (m *mixer) turnOf(program int) int { return program % m.turns }

func (m *mixer) programsOf(turn int) (programs []int) {
	for program := turn; program < len(m.Programs); program += m.turns {
		programs = append(programs, program)
	}
	return programs
}

// drawPrograms puts some programs under caps, and gives each its school and turn.
func (m *mixer) drawPrograms() {
	m.isCapped = map[int]bool{}
	var sets [][]int
	for turn := range m.turns {
		sets = append(sets, m.programsOf(turn))
	}
	if m.clash == CapSpansTurns {
		sets = [][]int{m.random.Perm(len(m.Programs))}
	}
	for _, set := range sets {
		for programs := range slices.Chunk(set, 2+m.random.IntN(2)) {
			if m.Has(Caps) && m.chance(60) {
				m.addCap(programs)
			} else {
				m.rankers = slices.AppendSeq(m.rankers, slices.Chunk(programs, 1))
			}
		}
	}
	if !m.Has(Turns) && !m.Has(Groups) {
		return
	}
	// The programs of a cap are one school, since a sibling's place must count at all of them alike.
	for _, programs := range m.rankers {
		for _, program := range programs {
			school := "S" + strconv.Itoa(programs[0]/m.turns)
			m.Policy.Institutions = append(m.Policy.Institutions,
				Institution{programName(program), school, m.turnOf(program)})
		}
	}
}

func (m *mixer) addCap(programs []int) {
	shared := Cap{Name: "C" + strconv.Itoa(len(m.Caps))}
	for _, program := range programs {
		shared.Seats += m.Programs[program].Capacity
		shared.Programs, m.isCapped[program] = append(shared.Programs, programName(program)), true
	}
	shared.Seats = shared.Seats * (50 + m.random.IntN(50)) / 100
	m.Caps, m.rankers = append(m.Caps, shared), append(m.rankers, programs)
}

// drawLists gives each applicant up to four choices. A twin has the choices of the applicant before.
func (m *mixer) drawLists() {
	const mostChoices = 4
	for applicant, name := range m.Applicants {
		programs := m.programsOf(m.random.IntN(m.turns))
		if m.clash == SpansTurns && m.chance(10) {
			programs = m.random.Perm(len(m.Programs))
		}
		m.random.Shuffle(len(programs), func(i, j int) { programs[i], programs[j] = programs[j], programs[i] })
		programs = programs[:min(len(programs), 1+m.random.IntN(mostChoices))]
		if m.Has(Families) && applicant%2 == 1 && m.chance(50) {
			family, areTwins := "f"+name, m.chance(50)
			m.Policy.Families = append(m.Policy.Families,
				Relative{m.Applicants[applicant-1], family, areTwins}, Relative{name, family, areTwins})
			if areTwins {
				programs = m.choices[applicant-1]
			}
		}
		rank := 0
		for _, program := range programs {
			if m.chance(80) {
				rank++
			}
			m.Choices = append(m.Choices, Entry{name, programName(program), rank})
		}
		m.choices = append(m.choices, programs)
	}
}

// drawRankings has each set of programs rank by a list, by the groups for all programs, or by groups of its own.
func (m *mixer) drawRankings() {
	if m.Has(Groups) {
		m.Policy.Measures = []Measure{{Name: "distance", Unit: "km"}, {Name: "score", HigherIsBetter: true}}
		m.addGroups("", m.drawGroups())
	}
	for _, name := range m.Applicants {
		if m.chance(35) {
			m.Members = append(m.Members, Member{name, "faith", ""})
		}
		if m.Has(Groups) && m.chance(90) {
			m.Policy.Values = append(m.Policy.Values, Value{name, "score", "", float64(m.random.IntN(3))})
		}
	}
	for _, programs := range m.rankers {
		byGroups, hasOwnGroups, groups := m.Has(Groups) && m.chance(70), m.chance(40), m.drawGroups()
		for _, program := range programs {
			if m.clash == CapGroupsDiffer {
				groups = m.drawGroups()
			}
			if byGroups && hasOwnGroups || m.Has(Groups) && m.clash == GroupsAndRanks && m.chance(30) {
				m.addGroups(programName(program), groups)
			}
		}
		for applicant := range m.Applicants {
			m.drawFacts(applicant, programs, byGroups)
		}
	}
}

func (m *mixer) drawGroups() []Group {
	orders := [][]string{nil, {"distance"}, {"score"}, {"score", "distance"}}
	var groups []Group
	for _, categories := range [][]string{{"sibling_placed"}, {"faith", "near"}, {"near"}, nil} {
		// Without the last group, some applicants are not eligible.
		if m.chance(80) || len(groups) == 0 {
			position := len(groups) + 1
			groups = append(groups, Group{
				Name: "Group " + strconv.Itoa(position), Position: position, Categories: categories,
				OrderBy: orders[m.random.IntN(len(orders))],
			})
		}
	}
	return groups
}

func (m *mixer) addGroups(program string, groups []Group) {
	for _, group := range groups {
		group.Program = program
		m.Policy.Groups = append(m.Policy.Groups, group)
	}
}

// drawFacts gives an applicant the same category, and the same distance or rank, at each of some programs.
func (m *mixer) drawFacts(applicant int, programs []int, byGroups bool) {
	name, isNear, value := m.Applicants[applicant], m.chance(35), m.random.IntN(4)
	for _, program := range programs {
		// Every list has the first applicant, since a program with an empty list would take the groups for all.
		if applicant > 0 && (!slices.Contains(m.choices[applicant], program) || !byGroups && m.chance(5)) {
			continue
		}
		if m.clash == CapRanksDiffer {
			value = m.random.IntN(4)
		}
		if isNear {
			m.Members = append(m.Members, Member{name, "near", programName(program)})
		}
		if byGroups {
			m.Policy.Values = append(m.Policy.Values, Value{name, "distance", programName(program), float64(value)})
		} else {
			m.Priorities = append(m.Priorities, Entry{name, programName(program), value})
		}
	}
}

// drawSeatRules adds reserves, minimums, guaranteed seats and a closed program.
func (m *mixer) drawSeatRules() {
	for index, program := range m.Programs {
		unreserved := program.Capacity
		for _, category := range mixedCategories {
			if m.Has(Reserves) && (!m.isCapped[index] || m.clash == CapOverReserves) && m.chance(60) {
				seats := m.random.IntN(1 + (unreserved+1)/2)
				unreserved -= seats
				m.Reserves = append(m.Reserves, Reserve{program.Name, category, seats, m.chance(25), m.chance(40)})
			}
		}
		if m.Has(Minimums) && m.chance(50) {
			minimum := min(1+m.random.IntN(program.Capacity*3/2), program.Capacity+1)
			m.Minimums = append(m.Minimums, Minimum{program.Name, minimum})
		}
	}
	for applicant, name := range m.Applicants {
		if m.Has(Guarantees) && m.chance(15) {
			programs := m.programsOf(m.turnOf(m.choices[applicant][0]))
			program := programName(programs[m.random.IntN(len(programs))])
			m.Guaranteed = append(m.Guaranteed, Entry{Applicant: name, Program: program})
		}
	}
	if m.Has(Closure) {
		m.Closed = []string{programName(m.random.IntN(len(m.Programs)))}
	}
}
