package improve

// A cycleSearch is one half of a breadth-first search that starts from both ends of a path. It can reach the node
// outside, but does not continue from there, because that would mean looking at every program. The two halves can meet
// at that node instead.
type cycleSearch struct {
	marked []int64 // by node: the epoch in which it was last reached
	via    []int32 // by node: the pair by which it was reached
	parent []int32 // by node: the neighbour from which it was reached
	epoch  int64   // counts the searches, so that marked never needs clearing
	queue  []int32
	head   int
}

func newCycleSearch(nodes int) cycleSearch {
	return cycleSearch{marked: make([]int64, nodes), via: make([]int32, nodes), parent: make([]int32, nodes)}
}

func (s *cycleSearch) begin(node int32) {
	s.epoch++
	s.queue, s.head = s.queue[:0], 0
	s.visit(node, none, none)
}

func (s *cycleSearch) visit(node, parent, via int32) {
	s.marked[node], s.parent[node], s.via[node] = s.epoch, parent, via
	s.queue = append(s.queue, node)
}

func (s *cycleSearch) reached(node int32) bool { return s.marked[node] == s.epoch }

func (s *cycleSearch) exhausted() bool { return s.head == len(s.queue) }

func (s *cycleSearch) next() int32 {
	s.head++
	return s.queue[s.head-1]
}

// closeCycle tries to move a pair's applicant from the node source to program. It looks for a chain of moves that
// refills the seat left at source and frees a seat at program. If there is one, it makes all the moves and returns
// true.
func (m *improver) closeCycle(program, source, pair int32) bool {
	ahead, behind := &m.ahead, &m.behind
	ahead.begin(source)
	behind.begin(program)
	meeting := none
	if source == program {
		meeting = program // package flatten gives some holders two pairs at one program
	}
	for meeting == none {
		switch {
		case ahead.exhausted() && (behind.exhausted() || !ahead.reached(m.outside)),
			behind.exhausted() && !behind.reached(m.outside):
			return false
		case behind.exhausted() || !ahead.exhausted() && ahead.head <= behind.head:
			meeting = m.searchAhead(ahead.next())
		default:
			meeting = m.searchBehind(behind.next())
		}
	}
	for _, half := range []*cycleSearch{ahead, behind} {
		for node := meeting; node != none; node = half.parent[node] {
			if half.via[node] != none {
				m.move(half.via[node])
			}
		}
	}
	m.move(pair)
	return true
}

// meets extends one half of the search along an edge, on which the applicant of pair moves. It reports whether the
// other half has already reached the new node.
func (m *improver) meets(half *cycleSearch, from, to, pair int32) bool {
	if m.component[to] != m.component[from] || half.reached(to) {
		return false
	}
	half.visit(to, from, pair)
	return m.ahead.reached(to) && m.behind.reached(to)
}

// searchAhead visits the nodes from which a node may take an applicant. It returns the node where the halves meet, or
// none.
func (m *improver) searchAhead(node int32) int32 {
	if node == m.outside {
		return none
	}
	for edge, end := m.edges(node); edge < end; edge++ {
		pair := none
		if edge < m.rankings.First[node+1] {
			pair = m.rankings.Pairs[edge]
		}
		if next := m.follow(node, edge); next != none && m.meets(&m.ahead, node, next, pair) {
			return next
		}
	}
	return none
}

// searchBehind visits the nodes that may take an applicant from a node. It returns the node where the halves meet, or
// none.
func (m *improver) searchBehind(node int32) int32 {
	if node == m.outside {
		return none
	}
	if m.room[node] > 0 && m.meets(&m.behind, node, m.outside, none) {
		return m.outside
	}
	for _, own := range m.rankings.Of(node) {
		applicant := m.round.Pairs[own].Applicant
		if m.places[applicant].pair != own {
			continue
		}
		for pair, end := m.round.First[applicant], m.round.TieEnd(own); pair < end; pair++ {
			if wish := m.round.Pairs[pair]; pair != own && m.isEligible(wish) &&
				m.meets(&m.behind, node, wish.Program, pair) {
				return wish.Program
			}
		}
	}
	return none
}
