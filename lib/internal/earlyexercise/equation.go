package earlyexercise

import "github.com/bondsmile/bondsmile/lib/internal/moments"

// An equation is the pricing equation in ξ over one step, which is affine too: ξ
// has the drift b + beta·ξ and the covariance ell + Σ ξᵢ·lambda[i]. The rate is
// rate + rateSlope·ξ, and leaves out the rate along the mean's path.
type equation struct {
	step      float64
	b         vector
	beta, ell matrix
	lambda    [MaxGridFactors]matrix
	rate      float64
	rateSlope vector
}

// covarianceOf returns that of two coordinates as level + slope·ξ.
func (q *equation) covarianceOf(a, b int) (level float64, slope vector) {
	return q.ell[a][b], vector{q.lambda[0][a][b], q.lambda[1][a][b], q.lambda[2][a][b]}
}

// A run is a history at the times of a grid's steps, and the frame that follows it.
type run struct {
	*history
	frame      *frame
	measure    measure
	placements []placement
	dynamics   moments.Dynamics // room for those of one step
}

func (p *plan) newRun(times []float64) (*run, error) {
	m := p.layout.measures[0]
	h, err := p.newHistory(times, m)
	if err != nil {
		return nil, err
	}
	return &run{h, p.frame, m, p.frame.placements(h), moments.NewDynamics(p.line.Factors(), p.line.Positive().Has)}, nil
}

// start returns the coordinates of today's state.
func (r *run) start() vector { return r.frame.coordinates(&r.placements[0], r.placements[0].mean) }

// drift returns b and β of the dynamics that were last read.
func (r *run) drift() (b vector, beta matrix) {
	for i, part := range r.dynamics[:len(r.dynamics)-1] {
		for a, x := range part.Mean {
			beta[a][i] = x
		}
	}
	return vectorOf(r.dynamics.Constant().Mean), beta
}

// pricing returns the equation of deflated values, over the step from time n.
func (r *run) pricing(n int) equation {
	r.read(r.dynamics, n, r.measure)
	return r.restate(n, &vector{}, &r.psi)
}

// chance returns the equation of risk-neutral probabilities, over the step from
// time n. The frame still follows the mean under the run's own measure.
func (r *run) chance(n int) equation {
	velocity := func(m measure) vector {
		r.read(r.dynamics, n, m)
		b, beta := r.drift()
		v := beta.apply(&r.averages[n])
		v.add(1, &b)
		return v
	}
	own, excess := velocity(r.measure), velocity(riskNeutral)
	excess.add(-1, &own)
	return r.restate(n, &excess, &vector{})
}

// restate changes the dynamics that were last read to the frame's coordinates.
// Their drift at the mean exceeds the centre's by excess. With A = basis·scale and
// W its inverse, ξ has the drift W·(drift of y − centre′ − A′ξ) and the covariance
// W·(that of y)·Wᵀ.
func (r *run) restate(n int, excess, psi *vector) (q equation) {
	f, from, to, average := r.frame, &r.placements[n], &r.placements[n+1], &r.averages[n]
	q.step = r.times[n+1] - r.times[n]
	middle, growth := placement{mean: *average}, matrix{}
	middle.scale.add(0.5, &from.scale)
	middle.scale.add(0.5, &to.scale)
	growth.add(1/q.step, &to.scale)
	growth.add(-1/q.step, &from.scale)
	for a := f.gaussian; a < f.size; a++ {
		i := f.factor[a]
		middle.scale[a][a] += max(average[i], 0) - (from.mean[i]+to.mean[i])/2
	}
	centre, axes := f.locate(&middle)
	inverse := middle.scale.inverseOfLower(f.size)
	w := inverse.times(&f.dual)

	// The centre moves with the mean, so what is left of the drift at ξ = 0 comes
	// from the positive factors, which are not centred.
	b, beta := r.drift()
	offset := centre
	offset.add(-1, average)
	drift, uncentred := beta.apply(&offset), beta.apply(&centre)
	drift.add(1, excess)
	for _, i := range f.factor[f.gaussian:f.size] {
		drift[i] = b[i] + uncentred[i]
	}
	q.b = w.apply(&drift)
	response, stretch := beta.times(&axes), inverse.times(&growth)
	q.beta = w.times(&response)
	q.beta.add(-1, &stretch)

	covariance := matrixOf(r.dynamics.Constant().Covariance)
	for i, part := range r.dynamics[:len(r.dynamics)-1] {
		if part.Covariance != nil {
			covariance.add(centre[i], new(matrixOf(part.Covariance)))
		}
	}
	q.ell = w.transport(&covariance)
	for a := f.gaussian; a < f.size; a++ {
		covariance = w.transport(new(matrixOf(r.dynamics[f.factor[a]].Covariance)))
		q.lambda[a].add(middle.scale[a][a], &covariance)
	}
	q.rate, q.rateSlope = psi.dot(&offset), psi.times(&axes)
	return q
}
