package earlyexercise

import (
	"gonum.org/v1/gonum/floats"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A bondTable holds the deflated prices of a payoff's bonds on a lattice. Each is
// a factor for the plane times one for the node within it, so that there are few
// exponentials, and a payoff is a product of two matrices.
type bondTable struct {
	*lattice
	payoff          *payoff
	across, within  []float64 // by plane and bond; by bond and node
	scales, weights []float64 // room for a number for each bond
	values          []float64 // of the payoff, at each node
}

// load prices a payoff's bonds at time n of a run.
func (t *bondTable) load(p *payoff, r *run, n int) {
	count, unit := len(p.bonds), &r.deflators[n]
	t.payoff, t.scales, t.weights = p, numeric.Resize(t.scales, count), numeric.Resize(t.weights, count)
	t.across, t.within = numeric.Resize(t.across, t.planes*count), numeric.Zeros(t.within, count*t.plane)
	centre, axes := r.frame.locate(&r.placements[n])
	for b := range p.bonds {
		loadings := vectorOf(p.bonds[b].loadings)
		loadings.add(-1, &unit.loadings)
		slopes := loadings.times(&axes)
		t.across[b] = p.bonds[b].logScale + unit.logScale - loadings.dot(&centre)
		if t.inner > 0 {
			level := t.across[b]
			for j, node := range t.axes[0].nodes {
				t.across[j*count+b] = level - slopes[0]*node
			}
			slopes[0] = 0
		}
		t.addAffine(t.inPlane(t.within, b), 0, -1, 0, &slopes)
	}
	lanes.Exp(t.across, t.across)
	lanes.Exp(t.within, t.within)
}

// evaluate sets the values.
func (t *bondTable) evaluate(spread float64) {
	t.scales = t.payoff.amounts(t.scales, spread)
	amounts := t.scales
	t.values = numeric.Zeros(t.values, t.size)
	for j := range t.planes {
		floats.MulTo(t.weights, amounts, t.across[j*len(amounts):][:len(amounts)])
		lanes.AddRows(t.inPlane(t.values, j), t.weights, t.within, t.plane)
	}
}

// addPrices adds to each bond's sum its value under the state prices. It is the
// transpose of evaluate.
func (t *bondTable) addPrices(sums, statePrices []float64, spread float64) {
	factors, summed := make([]float64, t.planes), make([]float64, t.plane)
	for b, discount := range t.payoff.discounts(t.scales, spread) {
		for j := range factors {
			factors[j] = t.across[j*len(sums)+b]
		}
		clear(summed)
		lanes.AddRows(summed, factors, statePrices, t.plane)
		sums[b] += discount * floats.Dot(summed, t.inPlane(t.within, b))
	}
}

// offers hold the payoffs of one date on a lattice.
type offers struct {
	lattice *lattice
	date    *date
	tables  []bondTable // for each payoff, and perhaps more
}

func (o *offers) load(d *date, r *run, n int) {
	for len(o.tables) < len(d.payoffs) {
		o.tables = append(o.tables, bondTable{lattice: o.lattice})
	}
	o.date = d
	for k, p := range d.payoffs {
		o.tables[k].load(p, r, n)
	}
}

func (o *offers) evaluate(spread float64) {
	for k := range o.date.payoffs {
		o.tables[k].evaluate(spread)
	}
}

// A party is the range of a date's payoffs that are its own, and the sign of its gain.
type party struct {
	first, end int
	sign       float64
}

// parties returns those that have a right at the date.
func (d *date) parties() []party {
	both := []party{{0, d.holder, -1}, {d.holder, len(d.payoffs), 1}}
	switch d.holder {
	case 0:
		return both[1:]
	case len(d.payoffs):
		return both[:1]
	}
	return both
}

// taken returns the payoff that follows if a party exercises at node i. That is its
// best, unless the holder answers the counterparty with a better one.
func (o *offers) taken(p party, i int) int {
	best := p.first
	for k := best + 1; k < len(o.date.payoffs); k++ {
		x, y := o.tables[k].values[i], o.tables[best].values[i]
		if k < o.date.holder && x < y || k >= o.date.holder && x > y {
			best = k
		}
	}
	return best
}

// sole reports that taken can only return the party's first payoff.
func (o *offers) sole(p party) bool { return p.first == len(o.date.payoffs)-1 }

// gains sets out to what a party gains at each node if it exercises and does not wait.
func (o *offers) gains(out []float64, p party, waiting []float64) {
	payoff := o.tables[p.first].values
	if !o.sole(p) {
		for i := range out {
			out[i] = o.tables[o.taken(p, i)].values[i]
		}
		payoff = out
	}
	if p.sign > 0 {
		floats.SubTo(out, payoff, waiting)
	} else {
		floats.SubTo(out, waiting, payoff)
	}
}
