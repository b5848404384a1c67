package timeline

import "github.com/bondsmile/bondsmile/lib/internal/factorset"

// A Form says how the Riccati equations of a piece depend on one another. Each
// form is a special case of the next, so compare them with ≤.
type Form int

const (
	// Separable factors do not interact, and each is Vasicek or CIR.
	Separable Form = iota
	// ClosedForm also lets the Gaussian factors be correlated, as G2's are.
	ClosedForm
	// Decoupled equations are of two kinds. A linear one is g′ = ψ − κg. Each of the
	// others involves its own loading and linear ones alone, and so is a scalar equation.
	// Fong-Vasicek, the three-factor model, g2-sv and their sums are decoupled.
	Decoupled
	// Coupled is any other form, and that of coefficients that vary over the piece.
	Coupled
)

// A Shape is what a piece's pattern of zeros says about it.
type Shape struct {
	Form Form
	// Constant means that no term varies over the piece.
	Constant bool
	// Nonlinear holds the factors whose equation is not g′ = ψ − κg: those that
	// move the covariance, or the drift of another factor.
	Nonlinear factorset.Set
	// FongVasicek means two decoupled factors, of which one is the variance of both.
	FongVasicek bool
}

// classified returns the timeline of some pieces, and sets their shapes.
func classified(model Constants, pieces []Piece) *Timeline {
	line := &Timeline{Model: model, Pieces: pieces}
	var inCovariance factorset.Set
	for i := range pieces {
		pieces[i].Shape = shapeOf(&pieces[i], model.Psi)
		inCovariance |= rowsOf(pieces[i].Covariance, line.Factors())
	}
	line.positive = inCovariance.Closure(line.inDriftOf)
	line.Parts = line.split()
	return line
}

// rowsOf returns the factors that multiply any of the terms.
func rowsOf(terms []Term, d int) (set factorset.Set) {
	for i := range terms {
		if row := terms[i].Row; row < d {
			set = set.With(row)
		}
	}
	return set
}

func shapeOf(p *Piece, psi []float64) Shape {
	d := len(psi)
	s := Shape{Constant: true, Nonlinear: rowsOf(p.Covariance, d)}
	for i := range p.Drift {
		if t := &p.Drift[i]; t.Row < d && t.A != t.Row {
			s.Nonlinear = s.Nonlinear.With(t.Row)
		}
	}
	for i := range p.Drift {
		if t := &p.Drift[i]; t.Row < d {
			s.Form = max(s.Form, s.formOfLink(t.Row, t.A))
		}
		s.Constant = s.Constant && p.Drift[i].Higher == nil
	}
	constantNoise := false
	for i := range p.Covariance {
		t := &p.Covariance[i]
		s.Form = max(s.Form, s.formOfCovariance(t, psi))
		s.Constant, constantNoise = s.Constant && t.Higher == nil, constantNoise || t.Row == d
	}
	if !s.Constant {
		s.Form = Coupled
	}
	s.FongVasicek = d == 2 && s.Form == Decoupled && s.Nonlinear.Len() == 1 && len(p.Covariance) > 0 && !constantNoise
	return s
}

// formOfCovariance is the simplest form that may have a covariance term.
func (s *Shape) formOfCovariance(t *Term, psi []float64) Form {
	if t.Row < len(psi) {
		form := max(s.formOfLink(t.Row, t.A), s.formOfLink(t.Row, t.B))
		if psi[t.Row] < 0 { // a CIR factor that lowers the rate can have a trigonometric solution
			return max(form, Decoupled)
		}
		return form
	}
	switch { // the term is in the equation of F
	case s.Nonlinear.Has(t.A) || s.Nonlinear.Has(t.B):
		return Coupled
	case t.A != t.B:
		return ClosedForm
	}
	return Separable
}

// formOfLink is the simplest form in which the equation of a row may involve a factor's loading.
func (s *Shape) formOfLink(row, factor int) Form {
	switch {
	case factor == row:
		return Separable
	case s.Nonlinear.Has(factor):
		return Coupled
	}
	return Decoupled
}

// Form returns the most general form of any piece.
func (line *Timeline) Form() (form Form) {
	for i := range line.Pieces {
		form = max(form, line.Pieces[i].Form)
	}
	return form
}

// Homogeneous reports whether the coefficients never change, so that F and G
// depend on the time to maturity alone.
func (line *Timeline) Homogeneous() bool { return len(line.Pieces) == 1 && line.Pieces[0].Constant }

// Positive returns the factors that move the covariance, themselves or through
// the drift of one that does. They never go below zero.
func (line *Timeline) Positive() factorset.Set { return line.positive }

// Gaussian reports whether the covariance is the same in every state.
func (line *Timeline) Gaussian() bool { return line.positive == 0 }

// inDriftOf returns the factors on which the drift of factor a depends.
func (line *Timeline) inDriftOf(a int) (set factorset.Set) {
	for p := range line.Pieces {
		for i := range line.Pieces[p].Drift {
			if t := &line.Pieces[p].Drift[i]; t.A == a && t.Row < line.Factors() {
				set = set.With(t.Row)
			}
		}
	}
	return set
}
