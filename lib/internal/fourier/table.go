package fourier

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
)

// A table interpolates one cumulant along a line u = c + is. The cumulant is far
// smoother than its exponential, so a few dozen costly evaluations replace the
// hundreds that the integral needs.
//
// Re K and Im K / s are even in s, so they are smooth functions of
//
//	t = log(1 + s²/unit²).
//
// K's singularities are real values of u, at a distance d from the line. They map to
// t = log(1 − d²/unit²), which is π off the real axis if d > unit. So segments of a
// fixed width in t converge equally fast at any frequency.
type table struct {
	unit     float64
	segments []segment
	end      float64 // in s
	noise    float64 // of K at s = 0
	// If the table had to stop early, lost is the reason, and missing is the effect
	// on a price of what lies beyond.
	lost    error
	missing float64
}

// A segment holds a polynomial in t for
//
//	Re K + i (Im K / s − drift) √(s² + unit²).
//
// The drift takes out a phase that grows like s, and the root makes errors in the
// two parts count alike.
type segment struct {
	start, width float64 // in t
	nodes        []float64
	newton       []complex128
	drift        float64
	// error is the effect on a price of its error over each [coherentLength], which
	// depends on the frequency.
	error, frequency float64
}

// exponentiate sets the samples to e^K, and to 0 beyond the table's end. Their noise
// is already that of the integrand, with its payoff.
func (tb *table) exponentiate(out *Samples) {
	var squares, t lanes.Block
	perUnit := 1 / tb.unit
	for k, s := range out.S {
		squares[k] = (s * perUnit) * (s * perUnit)
	}
	lanes.Log1p(t[:], squares[:])

	// Each segment takes a run of nodes, padded to whole groups of lanes. The next
	// run overwrites the padding.
	var x, re, im [PanelNodes + lanes.Width]float64
	covered := 0
	for i := range tb.segments {
		seg, from := &tb.segments[i], covered
		isLast, perWidth := i == len(tb.segments)-1, nodeSpan/seg.width
		for ; covered < PanelNodes && out.S[covered] <= tb.end && (isLast || t[covered] < seg.start+seg.width); covered++ {
			x[covered] = (t[covered] - seg.start) * perWidth
		}
		if covered == from {
			continue
		}
		padded := lanes.Padded(covered - from)
		lanes.Newton(re[from:], im[from:], x[from:from+padded], seg.newton, seg.nodes)
		density, least := seg.error/math.Pi*perUnit, math.Abs(seg.frequency)*tb.unit/(2*PanelNodes)
		for k := from; k < covered; k++ {
			perRoot := 1 / math.Sqrt(1+squares[k])
			out.Phase[k], out.Noise[k] = out.S[k]*(seg.drift+im[k]*perRoot*perUnit), density*(perRoot+least)
		}
	}
	for k := covered; k < PanelNodes; k++ {
		re[k], out.Phase[k], out.Noise[k] = math.Inf(-1), 0, 0
	}

	size := re[:PanelNodes]
	lanes.Exp(size, size)
	lanes.SinCos(out.Im[:], out.Re[:], out.Phase[:])
	for k, size := range size {
		out.Re[k], out.Im[k] = size*out.Re[k], size*out.Im[k]
	}
}
