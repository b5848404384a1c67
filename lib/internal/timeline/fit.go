package timeline

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

const (
	// fitTolerance bounds a piece's relative error, times its length if that is
	// under a year. Weighing by length lets a piece step over a singular point. It is a
	// hundred roundings, which a function of a few operations stays within.
	fitTolerance = 2e-14
	// missFactor is how many tolerances a fit may be off between its nodes. It allows
	// for the Lebesgue constant, 2.6, and for rounding in the change to powers of x.
	missFactor = 100
	// day is the spacing at which a fit is compared with the function.
	day = 1.0 / 366
	// maxYears holds those comparisons to 366,000.
	maxYears = 1000
	// leastHorizon gives an option at its expiry a piece to read its instantaneous volatility from.
	leastHorizon = 1e-9
)

// fitFunc approximates the model's Func by polynomials, taking each piece as
// far as one will fit. A piece therefore ends at any jump or kink.
func fitFunc(model *affine.General, horizon float64) (pieces []Piece, err error) {
	if horizon-model.Time > maxYears {
		return nil, fmt.Errorf("%w: coefficients given by a function can be followed for %d years, not %v",
			affine.ErrLimit, maxYears, horizon-model.Time)
	}
	horizon = max(horizon, model.Time+leastHorizon)
	f := fitter{model: model, scale: map[entry]float64{}}
	var samples []affine.Step
	for from := model.Time; from < horizon; {
		to := horizon
		if i, _ := slices.BinarySearch(model.Breaks, math.Nextafter(from, horizon)); i < len(model.Breaks) {
			to = min(to, model.Breaks[i])
		}
		fit := f.longest(from, to)
		if f.err != nil {
			return nil, f.err
		}
		if len(pieces) == affine.MaxSteps {
			return nil, fmt.Errorf("%w: the coefficient function is too rough near time %v to fit in %d smooth pieces",
				numeric.ErrNoConvergence, from, affine.MaxSteps)
		}
		pieces = append(pieces, fit.piece())
		samples = append(samples, affine.Step{From: from, Coefficients: fit.middle})
		from = fit.to
	}
	// Each sample is valid alone, but they must also agree on the state space.
	_, err = affine.General{Psi: model.Psi, State: model.State, Time: model.Time,
		Coefficients: samples[0].Coefficients, Steps: samples[1:]}.General()
	return pieces, err
}

func (fit fit) piece() Piece {
	piece := Piece{From: fit.from, To: fit.to}
	eachEntry(len(fit.middle.B), func(e entry) {
		term := Term{Row: e.row, A: e.a, B: e.b, Value: e.in(&fit.middle)}
		if p := fit.polynomials[e]; p != nil {
			term.Value, term.Higher = p[0], p[1:]
		} else if term.Value == 0 {
			return
		}
		if e.isDrift {
			piece.Drift = append(piece.Drift, term)
		} else {
			piece.Covariance = append(piece.Covariance, term)
		}
	})
	return piece
}

// An entry finds one number in a set of coefficients, as a [Term] does.
type entry struct {
	isDrift   bool
	row, a, b int
}

func (e entry) in(c *affine.Coefficients) float64 {
	drift, covariance := row(c, e.row)
	if e.isDrift {
		return drift[e.a]
	}
	return covariance[e.a][e.b]
}

// A fitter samples a model's Func. After its first error it does nothing.
type fitter struct {
	model *affine.General
	scale map[entry]float64 // the largest size that each varying entry has had
	err   error
}

// A fit is the coefficients on one interval, as polynomials in the x of [Term.Higher].
type fit struct {
	from, to    float64
	middle      affine.Coefficients
	polynomials map[entry][]float64 // of the entries that vary
	accurate    bool
}

// longest returns a fit from the start of an interval that reaches its end, its
// first singular point, or as far as the degree allows.
func (f *fitter) longest(from, to float64) fit {
	for {
		best := f.fit(from, to)
		if !best.accurate {
			best = f.shorten(from, to)
		}
		missed, found := f.firstMiss(best)
		if !found || f.err != nil {
			return best
		}
		to = missed
	}
}

// shorten bisects for the end of the longest accurate fit. It stops early once
// what lies between the two candidates is smooth.
func (f *fitter) shorten(from, bad float64) fit {
	best := f.fit(from, math.Nextafter(from, bad))
	for f.err == nil {
		middle := best.to + (bad-best.to)/2
		if middle == best.to || middle == bad {
			break
		}
		if trial := f.fit(from, middle); !trial.accurate {
			bad = middle
		} else if best = trial; f.fit(middle, bad).accurate {
			break
		}
	}
	return best
}

// firstMiss looks, day by day, for a feature that fell between a fit's nodes.
func (f *fitter) firstMiss(fit fit) (t float64, found bool) {
	days := math.Ceil((fit.to - fit.from) / day)
	for i := 1.0; i < days && !found && f.err == nil; i++ {
		t = fit.from + (fit.to-fit.from)*i/days
		c := f.sample(t)
		eachEntry(len(c.B), func(e entry) {
			want := e.in(&fit.middle)
			if p := fit.polynomials[e]; p != nil {
				want = numeric.Horner(p, 2*i/days-1)
			}
			found = found || math.Abs(e.in(&c)-want) > missFactor*fit.tolerance()*max(f.scale[e], math.Abs(want))
		})
	}
	return t, found
}

func (fit fit) tolerance() float64 { return fitTolerance / min(1, fit.to-fit.from) }

// fit interpolates at Chebyshev points. The end points move just inside, so it
// does not matter to which side a jump's own time belongs. The error is taken to be the
// larger of the last two coefficients, since symmetry can make every other one zero.
func (f *fitter) fit(from, to float64) fit {
	var samples [degree + 1]affine.Coefficients
	for k := range samples {
		t := (from+to)/2 + (to-from)/2*chebyshevPoint(k)
		samples[k] = f.sample(min(max(t, math.Nextafter(from, to)), math.Nextafter(to, from)))
	}
	result := fit{from: from, to: to, middle: samples[degree/2], polynomials: map[entry][]float64{}, accurate: true}
	if f.err != nil {
		return result
	}
	eachEntry(len(result.middle.B), func(e entry) {
		var changes [degree + 1]float64
		middle, size := e.in(&result.middle), f.scale[e]
		for k := range samples {
			changes[k] = e.in(&samples[k]) - middle
			size = max(size, math.Abs(e.in(&samples[k])))
		}
		if changes == [degree + 1]float64{} {
			return
		}
		series := chebyshev(changes)
		tail := max(math.Abs(series[degree]), math.Abs(series[degree-1]))
		result.accurate = result.accurate && tail <= result.tolerance()*size
		result.polynomials[e] = monomials(series)
		result.polynomials[e][0] += middle
		f.scale[e] = size
	})
	return result
}

// sample returns a private copy, in case Func reuses its slices.
func (f *fitter) sample(t float64) (c affine.Coefficients) {
	if f.err != nil {
		return c
	}
	if c, f.err = f.model.CoefficientsAt(t); f.err != nil {
		return affine.Coefficients{}
	}
	clone := func(matrix [][]float64) [][]float64 {
		matrix = slices.Clone(matrix)
		for i := range matrix {
			matrix[i] = slices.Clone(matrix[i])
		}
		return matrix
	}
	c = affine.Coefficients{B: slices.Clone(c.B), Beta: clone(c.Beta), Ell: clone(c.Ell), Lambda: slices.Clone(c.Lambda)}
	for i := range c.Lambda {
		c.Lambda[i] = clone(c.Lambda[i])
	}
	return c
}

// eachEntry visits the entries of d factors, in the order of a piece's terms.
func eachEntry(d int, visit func(entry)) {
	for i := range d + 1 {
		for a := range d {
			visit(entry{isDrift: true, row: i, a: a, b: a})
			for b := a; b < d; b++ {
				visit(entry{row: i, a: a, b: b})
			}
		}
	}
}
