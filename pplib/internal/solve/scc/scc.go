// Package scc finds strongly connected components by Tarjan's algorithm. It works on plain
// indices and without recursion, because Markov chains here have millions of nodes.
package scc

// Components numbers the components of a graph on 0..n-1 so that every edge leads to an equal
// or lower number: bottom components come before those that reach them.
func Components[Node ~int | ~int32](
	n int, successors func(Node) []Node,
) (component []Node, count int) {
	const unassigned = -1
	type frame struct {
		node Node
		rest []Node // the successors that are still to be looked at
	}

	var (
		order   = make([]Node, n) // when a node was entered, from 1
		low     = make([]Node, n) // the earliest open node that it is known to reach
		visited Node
		open    []Node  // entered, and in no component yet
		path    []frame // stands in for the call stack
	)
	component = make([]Node, n)

	enter := func(v Node) {
		visited++
		order[v], low[v], component[v] = visited, visited, unassigned
		open, path = append(open, v), append(path, frame{v, successors(v)})
	}
	leave := func(v Node) {
		path = path[:len(path)-1]
		if len(path) > 0 {
			parent := path[len(path)-1].node
			low[parent] = min(low[parent], low[v])
		}

		if low[v] == order[v] {
			for component[v] == unassigned {
				last := len(open) - 1
				component[open[last]], open = Node(count), open[:last]
			}
			count++
		}
	}

	for root := Node(0); int(root) < n; root++ {
		if order[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			if len(top.rest) == 0 {
				leave(top.node)
				continue
			}

			v, w := top.node, top.rest[0]
			top.rest = top.rest[1:]
			if order[w] == 0 {
				enter(w)
			} else if component[w] == unassigned {
				low[v] = min(low[v], order[w])
			}
		}
	}
	return component, count
}
