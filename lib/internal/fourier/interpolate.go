package fourier

import "github.com/bondsmile/bondsmile/lib/internal/lanes"

const (
	// nodesPerLog is how many nodes the smoothest laws need for each factor of e in the
	// weight. It is tuned on the benchmark's exact smiles, and affects only speed.
	nodesPerLog = 0.6
	// After those the source is asked for as many as still seem to be needed, from one
	// group of lanes to three.
	leastRequest = lanes.Width
	mostRequest  = 3 * lanes.Width
	// sourceBudget is the source's part of the error allowed in K. Interpolation magnifies
	// it by the weighted Lebesgue constant; see [interpolant.weightedError].
	sourceBudget = 1.0 / 8
)

// interpolate adds nodes to a segment until every law's weighted error is under 1. It
// returns [errUnsettled] if the segment is too wide for that.
func (b *tabulator) interpolate(profile *weightProfile) error {
	request := min(max(int(nodesPerLog*max(profile.logs[0], 0)), leastNodes), maxNodes/2)
	for request > 0 {
		if err := b.addNodes(request, profile); err != nil {
			return err
		}
		needed := 0.0
		for _, law := range b.incomplete {
			needed = max(needed, law.stillNeeded(b.nodes.count))
		}
		if needed == 0 {
			return nil
		}
		request = nextRequest(needed, maxNodes-b.nodes.count)
	}
	return errUnsettled
}

// nextRequest is how many of the nodes that are left to add, given a forecast that may
// be NaN. It is 0 if half are used, and the rest would fall well short.
func nextRequest(needed float64, left int) int {
	switch {
	case left < maxNodes/2 && !(needed < 1.5*float64(left)):
		return 0
	case needed < mostRequest:
		return min(max(int(needed)+1, leastRequest), left)
	}
	return min(mostRequest, left)
}

// addNodes evaluates the source at more nodes, and extends each law's interpolant to them.
func (b *tabulator) addNodes(count int, profile *weightProfile) error {
	nodes, first := &b.nodes, b.nodes.count
	b.points = b.points[:0]
	for range count {
		n := nodes.add()
		// The weights leave out a payoff's poles. An interpolant's error vanishes at
		// s = 0 and so cancels them, but the source's error must be asked to.
		square := nodes.squares[n]
		b.addPoint(square, sourceBudget/nodes.weights[n]*square/(1+square))
	}
	if err := b.evaluate(); err != nil {
		return err
	}
	for j, law := range b.incomplete {
		if first == 1 { // node 0 is the table's edge, and node 1 the segment's end
			s, k := b.value(0, j)
			law.begin(law.edge.k, law.edge.s, k, s, b.unit, nodes, profile.largestRatio(&law.logWeights))
		}
		for i := range b.points {
			s, k := b.value(i, j)
			law.add(nodes, first+i, k, s, b.unit)
		}
	}
	return nil
}
