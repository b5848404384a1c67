package riccatiode

import "github.com/bondsmile/bondsmile/lib/internal/lanes"

// A laneMask picks some of an integrator's lanes.
type laneMask [lanes.Width]bool

func (m laneMask) any() bool { return m != laneMask{} }

// all yields the lanes that are picked.
func (m laneMask) all(yield func(int) bool) {
	for i, picked := range m {
		if picked && !yield(i) {
			return
		}
	}
}

// laneSteps say in which lanes a series holds, and there up to which x in (0, 1].
type laneSteps struct {
	holds laneMask
	ends  lanes.Real
}

func (s *laneSteps) set(i int, end float64) { s.holds[i], s.ends[i] = true, end }
