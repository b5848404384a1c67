package earlyexercise

// A stepper moves values back in time under the pricing equation −V′ = L·V, by the
// alternating-direction scheme of Hundsdorfer and Verwer, of second order:
//
//	P = Π (I − θ·h·Lₐ)
//	P·K₁ = h·L·V
//	P·K₂ = h·L·(V + ½·K₁) − K₁
//	V ← V + K₁ + K₂
//
// (Hundsdorfer and Verwer, Numerical Solution of Time-Dependent
// Advection-Diffusion-Reaction Equations, 2003, chapter IV.) The transpose of that
// moves state prices forward in time.
type stepper struct {
	*operator
	damped     bool
	k1, k2, k3 field
}

func newStepper(l *lattice) *stepper {
	return &stepper{operator: newOperator(l), k1: l.newField(), k2: l.newField(), k3: l.newField()}
}

// leastTheta is indexed by the number of axes. The scheme is stable at any
// correlations from 0.293 on with two axes, and from 0.402 on with three (in 't
// Hout and Welfert, Applied Numerical Mathematics 59, 2009). With one, 1 − √½
// damps the fastest modes at once.
var leastTheta = [MaxGridFactors + 1]float64{0, 0.2928932188134524, 0.35, 0.45}

// theta rises to ½ + √3/6, which is stable with any drift in two dimensions, as
// one coordinate's drift in another outruns the step. That change vanishes with
// h, so it leaves the error's leading term alone.
func (s *stepper) theta(q *equation) float64 {
	const stable = 0.5 + 1.7320508075688772/6
	var coupling float64
	for a := range s.axes {
		for b := range a {
			coupling += q.step * q.step * (q.beta[a][b]*q.beta[a][b] + q.beta[b][a]*q.beta[b][a])
		}
	}
	least := leastTheta[len(s.axes)]
	return least + (stable-least)*coupling/(1+coupling)
}

// prepare sets the step that starts at time n, for any number of fields.
//
// With several axes the one from today is two halves of the implicit Euler scheme,
// V ← P⁻¹·(V + mixed terms) with θ = 1. That removes what is left of the kinks in
// modes that are fast along several axes, which the others hardly damp. One such step
// keeps the error of second order (Rannacher, Numerische Mathematik 43, 1984).
func (s *stepper) prepare(q equation, n int) {
	if s.damped = n == 0 && len(s.axes) > 1; s.damped {
		s.assemble(&q, q.step/2, 1)
	} else {
		s.assemble(&q, q.step, s.theta(&q))
	}
}

// back moves values to the start of the step.
func (s *stepper) back(v field) {
	if s.transposed = false; s.damped {
		for range 2 {
			s.mix(v)
			s.solve(v)
		}
		return
	}
	k1, k2 := s.k1, s.k2
	clear(k1.values)
	s.add(k1, v)
	s.solve(k1)
	addScaled(v.values, 0.5, k1.values)
	clear(k2.values)
	addScaled(k2.values, -1, k1.values)
	s.add(k2, v)
	s.solve(k2)
	addScaled(v.values, 0.5, k1.values)
	addScaled(v.values, 1, k2.values)
}

// forward moves state prices p to the end of the step. It is the transpose of back:
//
//	Pᵀ·R₂ = p
//	Pᵀ·R₁ = p + ½·h·Lᵀ·R₂ − R₂
//	p ← p + h·Lᵀ·(R₁ + R₂)
func (s *stepper) forward(p field) {
	if s.transposed = true; s.damped {
		for range 2 {
			s.solve(p)
			s.mix(p)
		}
		return
	}
	r1, r2, change := s.k1, s.k2, s.k3
	copy(r2.values, p.values)
	s.solve(r2)
	clear(change.values)
	s.add(change, r2)
	copy(r1.values, p.values)
	addScaled(r1.values, 0.5, change.values)
	addScaled(r1.values, -1, r2.values)
	s.solve(r1)
	s.add(change, r1)
	addScaled(p.values, 1, change.values)
}

// mix adds its own mixed terms to f.
func (s *stepper) mix(f field) {
	copy(s.k1.values, f.values)
	for j := range s.planes {
		s.addMixed(f, s.k1, j)
	}
}
