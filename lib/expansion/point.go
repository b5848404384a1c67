package expansion

// startPoint puts the expansion point at today's state.
func (e *engine) startPoint() {
	p := e.program
	e.carried = append(e.carried[:0], 0)
	if p.needsEta() {
		for j, y := range e.model.State {
			p.state[j].fill(y)
		}
	} else if e.scheme == MeanPath {
		e.carried = e.carried[:0]
		for j := range p.positive.All() {
			e.carried = append(e.carried, e.model.State[j])
		}
	}
}

// placePoint moves the expansion point over a panel, and sets the weights that
// take the rows to φ there.
func (e *engine) placePoint(panel *panel) {
	p := e.program
	weights := &panel.point[e.d]
	weights.scale(panel.length, &rule.weights)
	for j, y := range e.model.State {
		panel.point[j].scale(y, weights)
	}
	switch {
	case p.needsEta():
		// Holding x still takes a move in the first factor that undoes its drift.
		var move vec
		e.carried[0] += weights.dot(&p.frozenDrift.vec)
		move.integrate(e.carried[0], -panel.length, &p.frozenDrift.vec)
		move.product(&move, &panel.inverse)
		panel.point[0].addProduct(&move, weights)
	case e.scheme == MeanPath && p.positive != 0:
		e.linear.factor(p, panel.length, forward)
		e.linear.solve(e.carried, e.linear.mean)
		mean := e.linear.mean
		for j := range p.positive.All() {
			panel.point[j].product(&mean[0].values.vec, weights)
			mean = mean[1:]
		}
	}
}
