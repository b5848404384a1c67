package expansion

import "github.com/bondsmile/bondsmile/internal/numeric"

// placePoint sets the expansion point on every panel, as the weights that take
// the rows to φ. It runs forwards in time, so from the last panel to the first.
func (e *engine) placePoint() {
	e.linear.state = append(e.linear.state[:0], e.model.State...)
	drifted := 0.0
	for i := len(e.panels) - 1; i >= 0; i-- {
		panel := &e.panels[i]
		point := e.point(panel)
		var weights vec
		weights.scale(panel.length, &rule.weights)
		for j, y := range e.model.State {
			point[j].scale(y, &weights)
		}
		point[e.d] = weights

		switch {
		case e.needsEta():
			// Holding x still takes a move in the first factor that undoes its drift.
			var move vec
			e.frozenDrift(&move, panel)
			drifted += weights.dot(&move)
			move.integrate(drifted, -panel.length, &move)
			move.product(&move, &panel.inverse)
			point[0].addProduct(&move, &weights)
		case e.scheme == MeanPath && len(e.active) > 0:
			e.followMean(panel)
			for _, j := range e.active {
				point[j].product(&point[j], &weights)
			}
		}
	}
}

// frozenDrift sets the rate at which x = A(s) + D(s)·y falls while y stands
// still. As e^X is a martingale, that is c + D·(drift of Y).
func (e *engine) frozenDrift(rate *vec, panel *panel) {
	g, d := e.loadings(panel), e.difference(panel)
	var value, sum vec
	weight := func(row int) float64 {
		if row == e.d {
			return 1
		}
		return e.model.State[row]
	}
	for k := range panel.piece.Drift {
		t := &panel.piece.Drift[k]
		e.coefficient(&value, panel, t)
		value.scale(weight(t.Row), &value)
		rate.addProduct(&value, &d[t.A])
	}
	for k := range panel.piece.Covariance {
		t := &panel.piece.Covariance[k]
		a, b, da, db := &g[t.A], &g[t.B], &d[t.A], &d[t.B]
		y := weight(t.Row)
		if t.A == t.B {
			y /= 2
		}
		for i := range sum {
			sum[i] = y * (da[i]*(db[i]-b[i]) - a[i]*db[i])
		}
		e.coefficient(&value, panel, t)
		rate.addProduct(&value, &sum)
	}
}

// followMean carries the factors' mean under the forward measure over a panel.
func (e *engine) followMean(panel *panel) {
	l, point := &e.linear, e.point(panel)
	l.factor(e, panel, forward)
	l.solve(e.active, func(j int) (*float64, *vec, *vec) { return &l.state[j], &l.constant[j], &point[j] })
}

// A direction is the way in which a linear system runs through calendar time.
type direction bool

const (
	forward  direction = true  // the mean:     ȳ′ = Bᵀȳ + source, in s
	backward direction = false // the loadings: P′ = B P + source, in τ
)

// A linearSystem integrates the exact drift B over a panel by collocation,
// which is stable however fast the mean reversion.
type linearSystem struct {
	direction direction
	length    float64
	lu        numeric.LU[float64]
	constant  []vec // the drift at y = 0
	state     []float64
	unknowns  []float64
}

// node maps the order of integration to the order of a vec, and back.
func (l *linearSystem) node(i int) int {
	if l.direction == forward {
		return nodeCount - 1 - i
	}
	return i
}

func (l *linearSystem) factor(e *engine, panel *panel, way direction) {
	n := len(e.active) * nodeCount
	l.direction, l.length = way, panel.length
	l.constant, l.unknowns = numeric.Zeros(l.constant, e.d), numeric.Resize(l.unknowns, n)
	matrix := l.lu.Identity(n)
	e.eachDrift(panel, func(row, j int, drift *vec) {
		if row == e.d {
			l.constant[j].addScaled(1, drift)
			return
		}
		to, from := e.slot[row], e.slot[j]
		if way == forward {
			to, from = from, to
		}
		var rate vec
		for k := range rate {
			rate[k] = -l.length * drift[l.node(k)]
		}
		for i := range nodeCount {
			(*vec)(matrix[(to*nodeCount+i)*n+from*nodeCount:]).addProduct(&rule.running[i], &rate)
		}
	})
	l.lu.Factor()
}

// solve integrates from each coordinate's start with its source. It writes the
// values at the nodes, and moves the start to the panel's other end.
func (l *linearSystem) solve(active []int, coordinate func(j int) (start *float64, source, values *vec)) {
	for slot, j := range active {
		start, source, _ := coordinate(j)
		unknowns := (*vec)(l.unknowns[slot*nodeCount:])
		for i := range unknowns {
			unknowns[i] = source[l.node(i)]
		}
		unknowns.integrate(*start, l.length, unknowns)
	}
	l.lu.Solve(l.unknowns)
	for slot, j := range active {
		start, _, values := coordinate(j)
		end := *start
		for i, x := range l.unknowns[slot*nodeCount:][:nodeCount] {
			values[l.node(i)] = x
			end += rule.atEnd[i] * (x - *start)
		}
		*start = end
	}
}
