package earlyexercise

import "slices"

// An induction values an option on one lattice, from its last exercise back to today.
type induction struct {
	*plan
	lattice *lattice
	stepper *stepper
	offers  offers
	kink    kink
	gains   [2][]float64 // room for each party's

	tracing  bool // whether to record the boundary
	boundary []BoundaryPoint
	// decisions receives each party's gains at each time of a run, unless it is nil.
	decisions [][2][]float64
	// observe sees the values of waiting at each time of a run, unless it is nil.
	observe func(n int, waiting []float64)
}

func newInduction(p *plan, l *lattice) *induction {
	return &induction{plan: p, lattice: l, stepper: newStepper(l), offers: offers{lattice: l}, kink: l.kinkAlong(p.main),
		gains: [2][]float64{make([]float64, l.size), make([]float64, l.size)}}
}

// back returns the value of not exercising today, at each of some spreads. They go
// side by side, and share the operator and the bonds' prices. The run's times are loaded.
func (in *induction) back(r *run, spreads []float64) ([]float64, error) {
	fields := make([]field, len(spreads)) // of deflated values
	for s := range fields {
		fields[s] = in.lattice.newField()
	}
	in.boundary = nil
	for n := len(r.times) - 1; n > 0; n-- {
		if err := in.ctx.Err(); err != nil {
			return nil, err
		}
		if in.observe != nil {
			in.observe(n, fields[0].values)
		}
		d := in.dates[r.times[n]]
		if d != nil {
			in.offers.load(d, r, n)
		}
		in.stepper.prepare(r.pricing(n-1), n-1)
		for s, f := range fields {
			if d != nil {
				in.exercise(f.values, r, n, spreads[s])
			}
			in.stepper.back(f)
		}
	}
	if in.observe != nil {
		in.observe(0, fields[0].values)
	}
	slices.Reverse(in.boundary)
	values, start := make([]float64, len(spreads)), r.start()
	for s, f := range fields {
		values[s] = in.lattice.interpolate(f.values, &start)
	}
	return values, nil
}

// exercise turns the values of waiting into those of the option. Both parties'
// gains count from waiting, so that one's kink does not disturb the other's.
func (in *induction) exercise(values []float64, r *run, n int, spread float64) {
	d := in.offers.date
	parties := d.parties()
	in.offers.evaluate(spread)
	for k, p := range parties {
		in.offers.gains(in.gains[k], p, values)
	}
	for k, p := range parties {
		in.kink.add(values, p.sign, in.gains[k])
		if in.decisions != nil {
			in.decisions[n][k] = slices.Clone(in.gains[k])
		}
		if in.tracing {
			in.trace(r.times[n], d.payoffs[p.first:p.end], p.sign, spread, in.gains[k], &r.placements[n])
		}
	}
}
