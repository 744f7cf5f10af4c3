package flow

import (
	"context"
	"math"
	"slices"

	"example.com/matchday/algo/internal/queue"
)

// A network finds a circulation of least cost by the primal-dual method.
//
// Each link starts with its least allowed flow, which leaves some nodes with an excess and some with a deficit. Each
// node has a price, and an arc's reduced cost is its cost plus the price of its start minus the price of its end. An
// arc is free if it has room and its reduced cost is 0. Dinic's method moves as much flow as it can from excesses to
// deficits along free arcs. Dijkstra's method then raises the prices until more arcs are free.
type network struct {
	first  []int32 // by node, and one more: index into arcs
	arcs   []arc
	excess []int32 // by node; negative for a deficit
	price  []int64 // by node

	layer, nextArc []int32 // by node, in one phase of Dinic's method
	queue, path    []int32 // scratch
	work           int64
}

// A link carries a flow between least and most, and becomes two opposite arcs. For a link that leaves an applicant,
// label is the pair that it represents, or none.
type link struct {
	from, to, least, most, label int32
	cost                         int64
}

// An arc is one direction of a link. room is the flow that it can still take, and opposite is an index into arcs.
type arc struct {
	to, room, opposite, label int32
	cost                      int64
}

// newNetwork calls eachLink twice: once to count each node's arcs, and once to store them.
func newNetwork(nodes int, eachLink func(add func(link))) *network {
	n := &network{
		first: make([]int32, nodes+1), excess: make([]int32, nodes), price: make([]int64, nodes),
		layer: make([]int32, nodes),
	}
	eachLink(func(l link) {
		if l.most > l.least {
			n.first[l.from+1]++
			n.first[l.to+1]++
		}
	})
	for node := range nodes {
		n.first[node+1] += n.first[node]
	}
	n.arcs, n.nextArc = make([]arc, n.first[nodes]), slices.Clone(n.first[:nodes])
	eachLink(func(l link) {
		n.excess[l.from] -= l.least
		if n.excess[l.to] += l.least; l.most > l.least {
			forward, backward := n.nextArc[l.from], n.nextArc[l.to]
			n.arcs[forward] = arc{to: l.to, room: l.most - l.least, opposite: backward, label: l.label, cost: l.cost}
			n.arcs[backward] = arc{to: l.from, opposite: forward, cost: -l.cost}
			n.nextArc[l.from]++
			n.nextArc[l.to]++
		}
	})
	n.work = 4 * int64(len(n.arcs))
	return n
}

func (n *network) arcsOf(node int32) []arc { return n.arcs[n.first[node]:n.first[node+1]] }

func (n *network) isFree(from int32, a *arc) bool {
	return a.room > 0 && a.cost+n.price[from] == n.price[a.to]
}

// drain moves every excess to a deficit. sources lists all nodes that may have an excess, in the order to serve them.
//
// Invariant: no arc with room has a negative reduced cost, so the flow is the cheapest one with its current excesses.
func (n *network) drain(ctx context.Context, sources []int32) error {
	for {
		sources = slices.DeleteFunc(sources, func(node int32) bool { return n.excess[node] <= 0 })
		if len(sources) == 0 {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if !n.buildLayers(sources) {
			n.raisePrices(sources)
			continue
		}
		for _, source := range sources {
			for n.excess[source] > 0 && n.findPath(source) {
				n.pushAlongPath(source)
			}
		}
	}
}

// buildLayers reports whether free arcs lead to a deficit. It does not stop at the nearest one, so that one phase
// serves paths of many lengths.
func (n *network) buildLayers(sources []int32) (found bool) {
	for node := range n.layer {
		n.layer[node] = none
	}
	for _, source := range sources {
		n.layer[source] = 0
	}
	n.queue = append(n.queue[:0], sources...)
	for head := 0; head < len(n.queue); head++ {
		node := n.queue[head]
		arcs := n.arcsOf(node)
		n.nextArc[node] = n.first[node]
		n.work += 2 * int64(1+len(arcs)) // doubled, because findPath looks at the arcs again
		for index := range arcs {
			switch a := &arcs[index]; {
			case a.room == 0 || n.layer[a.to] != none || !n.isFree(node, a):
			case n.excess[a.to] < 0:
				found = true
			default:
				n.layer[a.to], n.queue = n.layer[node]+1, append(n.queue, a.to)
			}
		}
	}
	return found
}

// findPath looks for a path of free arcs from a source through the layers to a deficit, and stores it in n.path. It
// does not recurse, because a path can be as long as the round.
func (n *network) findPath(source int32) bool {
	n.path = n.path[:0]
	for node := source; ; {
		if n.nextArc[node] == n.first[node+1] {
			if len(n.path) == 0 {
				return false
			}
			last := len(n.path) - 1
			node, n.path = n.arcs[n.arcs[n.path[last]].opposite].to, n.path[:last]
			n.nextArc[node]++
			continue
		}
		a := &n.arcs[n.nextArc[node]]
		isDeficit := n.excess[a.to] < 0
		if !isDeficit && n.layer[a.to] != n.layer[node]+1 || !n.isFree(node, a) {
			n.nextArc[node]++
			continue
		}
		if n.path, node = append(n.path, n.nextArc[node]), a.to; isDeficit {
			return true
		}
	}
}

func (n *network) pushAlongPath(source int32) {
	for _, index := range n.path {
		n.arcs[index].room--
		n.arcs[n.arcs[index].opposite].room++
	}
	n.excess[source]--
	n.excess[n.arcs[n.path[len(n.path)-1]].to]++
}

// raisePrices adds to each node's price its distance from the nearest source, in reduced costs. No price rises by more
// than the distance of the nearest deficit.
func (n *network) raisePrices(sources []int32) {
	distance := slices.Repeat([]int64{math.MaxInt64}, len(n.price))
	var reached queue.Queue
	for _, source := range sources {
		distance[source] = 0
		reached.Add(0, source)
	}
	for len(reached) > 0 {
		far, node := reached.Take()
		if far > distance[node] {
			continue
		}
		if n.excess[node] < 0 {
			for other := range n.price {
				n.price[other] += min(distance[other], far)
			}
			return
		}
		arcs := n.arcsOf(node)
		const queueWork = 8 // for taking a node from the queue
		n.work += queueWork + int64(len(arcs))
		for _, a := range arcs {
			if further := far + a.cost + n.price[node] - n.price[a.to]; a.room > 0 && further < distance[a.to] {
				distance[a.to] = further
				reached.Add(further, a.to)
			}
		}
	}
	panic("the conditions of an assignment cannot be met")
}
