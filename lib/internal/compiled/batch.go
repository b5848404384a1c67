package compiled

import (
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A workspace holds the solvers that keep what they have learnt of the last timeline
// that they saw, with the memory for their problems.
type workspace struct {
	bond     riccatiode.Bond
	batch    riccatiode.Batch
	problems []riccatiode.Problem
	states   []complex128
}

// A workspace takes 15 kB. Making one for each law would add a fifth to the time of a
// Fong-Vasicek swaption, and more to a smile's.
var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (m *Model) borrowWorkspace() *workspace {
	w := workspaces.Get().(*workspace)
	w.batch.Reset(m.line)
	return w
}

// Release lets another have the memory, which must not be used again. Calling it is optional.
func (w *workspace) Release() { workspaces.Put(w) }

// prefersBatch reports whether even real solutions are found faster side by side than
// one by one. For swaptions in a sum of two g2-sv with steps, that is a factor of 2.5.
func (m *Model) prefersBatch() bool { return m.line.Form() == timeline.Decoupled }

// batchLoadings fills in the bonds of [Model.Loadings].
func (m *Model) batchLoadings(maturities, spans []float64, bonds [][]float64) error {
	w, width := m.borrowWorkspace(), m.Factors()+1
	defer w.Release()
	w.problems, w.states = numeric.Resize(w.problems, len(bonds)), numeric.Zeros(w.states, len(bonds)*width)
	for i, maturity := range maturities {
		w.problems[i] = riccatiode.Problem{State: w.states[i*width:][:width], Maturity: maturity, Spans: spans[i : i+1],
			RateWeight: 1, Tolerance: riccatiode.FullAccuracy, Floor: relativeFloor}
	}
	err := w.batch.Sweep(w.problems)
	for i, bond := range bonds {
		for j := range bond {
			bond[j] = real(w.problems[i].State[j])
		}
	}
	return err
}
