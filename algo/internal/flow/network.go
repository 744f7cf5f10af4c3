package flow

import (
	"context"
	"math"
	"slices"

	"example.com/matchday/algo/internal/queue"
)

// A network finds a circulation of least cost by the primal-dual method. Each link starts with its least flow, which
// leaves some nodes with an excess and some with a deficit. Dinic's method moves what it can from the first to the
// second along arcs that are free at today's prices. Then Dijkstra's method raises the prices until more arcs are free.
//
// Invariant: no arc with room has a negative cost after prices, so the flow is always the cheapest of its kind.
type network struct {
	first  []int32 // by node, and one more: index into arcs
	arcs   []arc
	excess []int32 // by node; negative for a deficit
	price  []int64 // by node

	layer, nextArc []int32 // by node, in one phase of Dinic's method
	queue, path    []int32 // scratch
	work           int64
}

// A link is a pair of opposite arcs.
type link struct {
	from, to, least, most, label int32
	cost                         int64
}

type arc struct {
	to, room, opposite, label int32
	cost                      int64
}

// newNetwork goes through the links twice.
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

// drain takes every node that may have an excess, in the order in which to serve them.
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
		n.work += 2 * int64(1+len(arcs)) // once more in findPath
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

// findPath leaves in path the arcs from a source through the layers to a deficit. It does not recurse, since a path
// can be as long as the round.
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

// raisePrices adds to each node's its distance from the nearest source, but no more than that of the nearest deficit.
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
		n.work += 8 + int64(len(arcs))
		for _, a := range arcs {
			if further := far + a.cost + n.price[node] - n.price[a.to]; a.room > 0 && further < distance[a.to] {
				distance[a.to] = further
				reached.Add(further, a.to)
			}
		}
	}
	panic("the conditions of an assignment cannot be met")
}
