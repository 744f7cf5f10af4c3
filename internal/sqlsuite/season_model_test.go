package sqlsuite_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// unranked is the rank of a program that an applicant did not list, or of an applicant whom a program did not rank. It
// is worse than any real rank.
const unranked = 1 << 20

// A model is a season in plain Go, which follows the rules in docs/season.md and shares no code with the product.
type model struct {
	families []*family // in lottery order
	programs []string
	capacity map[string]int
}

// A family is one applicant in the model.
type family struct {
	name                string
	choices, priorities map[string]int // by program
	offer, state        string         // the standing offer's program and state, or ""
	guaranteed          string         // the program of the guaranteed seat, or "" if there is none or it was given up
	givenUp             map[string]bool
	withdrawn           bool
}

func rankIn(ranks map[string]int, program string) int { return cmp.Or(ranks[program], unranked) }

func (f *family) prefers(program, own string) bool {
	return program != "" && (own == "" || rankIn(f.choices, program) < rankIn(f.choices, own))
}

// held returns the program at which the family holds a seat, or "".
func (f *family) held() string {
	if f.state != "accepted" && f.prefers(f.guaranteed, f.offer) && !f.givenUp[f.guaranteed] && !f.withdrawn {
		return f.guaranteed
	}
	return f.offer
}

func (f *family) waitsFor(program, own string) bool {
	return f.choices[program] > 0 && f.priorities[program] > 0 && f.prefers(program, own) &&
		!f.withdrawn && f.state != "accepted" && !f.givenUp[program]
}

func (f *family) decline() {
	for _, program := range append(slices.Collect(maps.Keys(f.choices)), f.offer, f.guaranteed) {
		if program != "" && !f.prefers(program, f.offer) {
			f.givenUp[program] = true
		}
	}
	if f.givenUp[f.guaranteed] {
		f.guaranteed = ""
	}
	f.offer, f.state = "", ""
}

func (f *family) receive(program string) {
	hasBetter := slices.ContainsFunc(slices.Collect(maps.Keys(f.choices)), func(other string) bool {
		return f.prefers(other, program)
	})
	switch {
	case f.state == "":
		f.state = "open"
	case f.state == "accepted_waiting" && !hasBetter:
		f.state = "accepted"
	}
	f.offer = program
	delete(f.givenUp, program)
}

// seats maps an applicant's name to their program, or to "" if they have none.
type seats map[string]string

func (m *model) heldSeats() seats {
	held := seats{}
	for _, f := range m.families {
		held[f.name] = f.held()
	}
	return held
}

// inOrder returns the families that pass a test, in a program's order.
func (m *model) inOrder(program string, passes func(*family) bool) []*family {
	found := slices.DeleteFunc(slices.Clone(m.families), func(f *family) bool { return !passes(f) })
	slices.SortStableFunc(found, func(a, b *family) int {
		return rankIn(a.priorities, program) - rankIn(b.priorities, program)
	})
	return found
}

func (m *model) seated(program string, at seats) []*family {
	return m.inOrder(program, func(f *family) bool { return at[f.name] == program })
}

func (m *model) waiting(program string, at seats) []*family {
	return m.inOrder(program, func(f *family) bool { return f.waitsFor(program, at[f.name]) })
}

// moveLists returns what the method waitlist should give. It gives one free seat at a time to the head of that
// program's waiting list, until nobody can move.
func (m *model) moveLists() seats {
	held, at := m.heldSeats(), m.heldSeats()
	// drawn orders a family's choices by rank, and tied choices by the draw.
	drawn := func(f *family, program string) string {
		return fmt.Sprintf("%9d %s", f.choices[program], drawKey(f.name+":"+program))
	}
	for moved := true; moved; {
		moved = false
		for _, program := range m.programs {
			list := m.inOrder(program, func(f *family) bool {
				own := at[f.name]
				return f.waitsFor(program, held[f.name]) && (own == held[f.name] || drawn(f, program) < drawn(f, own))
			})
			if len(list) > 0 && len(m.seated(program, at)) < m.capacity[program] {
				at[list[0].name], moved = program, true
			}
		}
	}
	return at
}

// requireFair checks any method's result against the rules. If byDraw is true, ties must also follow the lottery order.
func (m *model) requireFair(t *testing.T, at seats, byDraw bool) {
	held := m.heldSeats()
	for _, f := range m.families {
		own := at[f.name]
		require.True(t, own == held[f.name] || f.waitsFor(own, held[f.name]),
			"%s is worse off, or did not wait", f.name)
	}
	for _, program := range m.programs {
		seated, waiting := m.seated(program, at), m.waiting(program, at)
		require.False(t, len(seated) < m.capacity[program] && len(waiting) > 0,
			"%s has a free seat and a waiting list", program)
		for _, newcomer := range seated {
			if held[newcomer.name] == program {
				continue
			}
			require.LessOrEqual(t, len(seated), m.capacity[program], "%s is above its capacity", program)
			for _, f := range waiting {
				order := cmp.Compare(f.priorities[program], newcomer.priorities[program])
				isLuckier := slices.Index(m.families, f) < slices.Index(m.families, newcomer)
				require.False(t, order < 0 || order == 0 && byDraw && isLuckier,
					"%s is passed over at %s", f.name, program)
			}
		}
	}
}

func (m *model) outcome(f *family, program string, at seats) string {
	switch {
	case f.withdrawn:
		return "withdrawn"
	case at[f.name] == program:
		return "placed"
	case f.givenUp[program]:
		return "declined"
	case !f.prefers(program, at[f.name]):
		return "placed_elsewhere"
	case f.state == "accepted":
		return "declined"
	case m.capacity[program] == 0:
		return "no_seats"
	case f.priorities[program] == 0:
		return "not_ranked"
	}
	lastSeat := m.seated(program, at)[m.capacity[program]-1]
	order := cmp.Compare(f.priorities[program], rankIn(lastSeat.priorities, program))
	return []string{"seats_held", "lost_tie", "below_cutoff"}[order+1]
}

// standings returns "applicant program outcome position" for every choice and place.
func (m *model) standings(at seats) (rows []string) {
	for _, f := range m.families {
		for _, program := range m.programs {
			if f.choices[program] == 0 && at[f.name] != program {
				continue
			}
			position := "-"
			if index := slices.Index(m.waiting(program, at), f); index >= 0 {
				position = fmt.Sprint(index + 1)
			}
			rows = append(rows, fmt.Sprint(f.name, " ", program, " ", m.outcome(f, program, at), " ", position))
		}
	}
	return rows
}
