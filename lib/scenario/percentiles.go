package scenario

import (
	"math"
	"slices"
)

// A Distribution is that of one variable at one date, over the paths.
type Distribution struct {
	Variable string // one of [Set.Variables]
	Time     float64
	Mean     float64
	// These are the percentiles 0.5, 5, 25, 50, 75, 95 and 99.5. Up to 1,024 paths they
	// interpolate between the sorted values, as NumPy's and Excel's do. Beyond, their
	// rank is within about 0.05% of the paths.
	P005, P05, P25, P50, P75, P95, P995 float64
	// Negative is the share of the paths on which the variable is below zero.
	Negative float64
}

// edgeCount is how many values a histogram keeps.
const edgeCount = 1024

// A histogram gives percentiles in fixed memory. Its edges are the first values that it
// sees, so its bins are about equally likely, whatever the scale.
type histogram struct {
	edges                []float64
	counts               []int32   // of the later values under each edge, and over the last
	waiting              []float64 // to be counted together, while the edges are in the cache
	least, most          float64
	sum, count, negative float64
}

func (h *histogram) add(x float64) {
	if h.count == 0 {
		h.least, h.most = x, x
	}
	h.least, h.most, h.sum, h.count = min(h.least, x), max(h.most, x), h.sum+x, h.count+1
	if x < 0 {
		h.negative++
	}
	if len(h.edges) < edgeCount {
		h.edges = append(h.edges, x)
		return
	}
	if h.waiting = append(h.waiting, x); len(h.waiting) == edgeCount {
		h.settle()
	}
}

// settle sorts the edges, and counts the values that wait.
func (h *histogram) settle() {
	slices.Sort(h.edges)
	if h.counts == nil && len(h.waiting) > 0 {
		h.counts = make([]int32, edgeCount+1)
	}
	for _, x := range h.waiting {
		bin, _ := slices.BinarySearch(h.edges, x)
		h.counts[bin]++
	}
	h.waiting = h.waiting[:0]
}

// percentile spreads the values of a bin evenly over it. The histogram must be settled.
func (h *histogram) percentile(share float64) float64 {
	if h.counts == nil {
		place, fraction := math.Modf(share * (h.count - 1))
		below, above := h.edges[int(place)], h.edges[min(int(place)+1, len(h.edges)-1)]
		return below + fraction*(above-below)
	}
	rank, below := share*(h.count-1)+1, h.least // the rank counts from the last edge passed
	for bin, above := range h.edges {
		steps := float64(h.counts[bin] + 1)
		if rank <= steps {
			return below + rank/steps*(above-below)
		}
		rank, below = rank-steps, above
	}
	return below + rank/float64(h.counts[edgeCount])*(h.most-below)
}

func (h *histogram) distribution(variable string, time float64) Distribution {
	h.settle()
	p := h.percentile
	return Distribution{variable, time, h.sum / h.count, p(0.005), p(0.05), p(0.25), p(0.5), p(0.75), p(0.95), p(0.995), h.negative / h.count}
}
