package compiled

import (
	"math"
	"reflect"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/provenance"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A Prepared is an [affine.Model] that has been validated, and keeps what is compiled
// from it. It shares no memory with its source, and is safe for concurrent use.
type Prepared struct {
	*unshifted // which its fits to any number of curves share
	shift      *affine.Shift
}

// unshifted is a model without its shift, and all that has been compiled from it.
type unshifted struct {
	general *affine.General
	// If the coefficients are constant, one set of dynamics serves every horizon. So does
	// one model, if there is no shift.
	constant dynamics
	plain    Model
	// origin is the model as it was when its shift was fitted, if it has moved on since.
	origin *unshifted

	mutex   sync.Mutex
	byReach map[float64]*dynamics
	pieces  int // in all of those
}

// Prepare validates a model, unless it is prepared already, or is a fit to a curve that
// has not changed since it was.
func Prepare(model affine.Model) (Prepared, error) {
	if p, ok := model.(Prepared); ok {
		return p, nil
	}
	fit, ok := model.(*affine.General)
	if !ok || fit == nil {
		return prepare(model)
	}
	if p, ok := preparedFit(fit); ok {
		return p, nil
	}
	p, err := prepare(fit)
	if err == nil && fit.Func == nil { // a function that nobody prepared may yet change its values
		provenance.Replace(fit, p)
	}
	return p, err
}

func prepare(model affine.Model) (Prepared, error) {
	general, err := affine.Resolve(model)
	if err != nil {
		return Prepared{}, err
	}
	p := Prepared{newUnshifted(general), general.Shift}
	if general.Shift = nil; p.shift != nil && !p.fittedNow() {
		then := *general
		then.Time, then.State = p.shift.Time, p.shift.State
		p.origin = newUnshifted(&then)
	}
	return p, nil
}

func newUnshifted(general *affine.General) *unshifted {
	u := &unshifted{general: general}
	if general.Func == nil && len(general.Steps) == 0 {
		u.constant.line, _ = timeline.New(general, general.Time) // only a function can fail
		u.plain = Model{dynamics: &u.constant, source: Prepared{unshifted: u}}
	}
	return u
}

// fittedNow reports whether the shift was fitted at the model's own time and state.
func (p Prepared) fittedNow() bool {
	return p.shift.Time == p.Now() && slices.Equal(p.shift.State, p.general.State)
}

// preparedFit finds what has been compiled for a result of curve.Fit. Its owner is free
// to change that, so every number is compared, which costs far less than compiling.
func preparedFit(m *affine.General) (Prepared, bool) {
	p, ok := provenance.Of(m).(Prepared)
	if !ok || !p.equals(m) || m.Shift == nil || m.Shift.LogBond == nil || !(Prepared{p.unshifted, m.Shift}).fittedNow() {
		return Prepared{}, false
	}
	return Prepared{p.unshifted, &affine.Shift{Time: m.Time, State: p.general.State, LogBond: m.Shift.LogBond}}, true
}

// equals compares all but the shift.
func (u *unshifted) equals(m *affine.General) bool {
	g := u.general
	// Go cannot compare functions, but equal reflect.Values are copies of one closure.
	return m.Q == g.Q && m.Time == g.Time && slices.Equal(m.Psi, g.Psi) && slices.Equal(m.State, g.State) &&
		reflect.ValueOf(m.Func) == reflect.ValueOf(g.Func) && slices.Equal(m.Breaks, g.Breaks) &&
		equalCoefficients(&m.Coefficients, &g.Coefficients) &&
		slices.EqualFunc(m.Steps, g.Steps, func(a, b affine.Step) bool {
			return a.From == b.From && equalCoefficients(&a.Coefficients, &b.Coefficients)
		})
}

func equalCoefficients(a, b *affine.Coefficients) bool {
	return slices.Equal(a.B, b.B) && equalMatrices(a.Beta, b.Beta) && equalMatrices(a.Ell, b.Ell) &&
		slices.EqualFunc(a.Lambda, b.Lambda, equalMatrices)
}

func equalMatrices(a, b [][]float64) bool { return slices.EqualFunc(a, b, slices.Equal) }

// General implements [affine.Model], with a copy that is the caller's own.
func (p Prepared) General() (*affine.General, error) {
	general := *p.general
	general.Shift = p.shift
	return general.General()
}

// Now returns the valuation time.
func (p Prepared) Now() float64 { return p.general.Time }

// Factors returns the model's dimension d.
func (p Prepared) Factors() int { return len(p.general.Psi) }

// Shifted reports whether the model has a shift.
func (p Prepared) Shifted() bool { return p.shift != nil }

// WithoutShift returns the same factors, with what has been compiled for them.
func (p Prepared) WithoutShift() Prepared { return Prepared{unshifted: p.unshifted} }

// Until returns the model for use at times up to the horizon.
func (p Prepared) Until(horizon float64) (*Model, error) {
	if err := CheckDates(p.Now(), horizon, horizon); err != nil {
		return nil, err
	}
	if p.shift == nil && p.constant.line != nil {
		return &p.plain, nil
	}
	d, err := p.dynamicsUntil(horizon)
	if err != nil {
		return nil, err
	}
	return &Model{dynamics: d, source: p, horizon: horizon}, nil
}

// maxKeptPieces holds the timelines that one model keeps to some tens of megabytes.
const maxKeptPieces = 1 << 15

// dynamicsUntil compiles no further than it must, because a model is often simpler
// before a later step, and a function may not be defined beyond the horizon. What
// it returns depends on the horizon alone, and so no price depends on earlier calls.
func (u *unshifted) dynamicsUntil(horizon float64) (*dynamics, error) {
	if u.constant.line != nil {
		return &u.constant, nil
	}
	reach := u.reach(horizon)
	u.mutex.Lock()
	d := u.byReach[reach]
	u.mutex.Unlock()
	if d != nil {
		return d, nil
	}
	line, err := timeline.New(u.general, reach) // racing callers work out the same numbers
	if err != nil {
		return nil, err
	}
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if u.byReach == nil || u.pieces > maxKeptPieces {
		u.byReach, u.pieces = map[float64]*dynamics{}, 0
	}
	u.byReach[reach], u.pieces = &dynamics{line: line}, u.pieces+len(line.Pieces)
	return u.byReach[reach], nil
}

// reach is the latest horizon that has the same timeline as a given one.
func (u *unshifted) reach(horizon float64) float64 {
	if u.general.Func != nil {
		return horizon
	}
	for i := range u.general.Steps {
		if from := u.general.Steps[i].From; from >= horizon {
			return from
		}
	}
	return math.Inf(1)
}
