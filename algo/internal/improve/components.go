package improve

import "example.com/matchday/algo/internal/market"

// strongComponents labels each node with one node of its strongly connected component. It is Tarjan's method without
// recursion. edges returns the range of a node's edges, and follow returns the node that an edge leads to, or none.
func strongComponents(
	nodes int, edges func(node int32) (first, end int32), follow func(node, edge int32) int32,
) []int32 {
	type frame struct{ node, edge, end int32 }
	var (
		component = market.AllNone(nodes)
		order     = make([]int32, nodes) // by node: from 1, in the order of first visit; 0 if not visited
		lowest    = make([]int32, nodes) // by node: the lowest order that it is known to reach
		open      []int32                // visited nodes that have no component yet
		path      []frame
		seen      int32
	)
	enter := func(node int32) {
		seen++
		order[node], lowest[node] = seen, seen
		first, end := edges(node)
		open, path = append(open, node), append(path, frame{node, first, end})
	}
	for root := range int32(nodes) {
		if order[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if top.edge == top.end {
				for lowest[top.node] == order[top.node] && component[top.node] == none {
					component[open[len(open)-1]], open = top.node, open[:len(open)-1]
				}
				path = path[:len(path)-1]
				continue
			}
			next := follow(top.node, top.edge)
			if next != none && order[next] == 0 {
				enter(next) // the same edge is looked at again on the way back
				continue
			}
			if next != none && component[next] == none {
				lowest[top.node] = min(lowest[top.node], lowest[next])
			}
			top.edge++
		}
	}
	return component
}
