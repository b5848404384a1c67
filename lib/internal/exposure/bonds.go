package exposure

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
)

// A relative bond is a bond's price at time t over the price that today's curve
// gives it for that time:
//
//	R(t, T) = B(t, T)·D(t)/D(T) = exp(constant + weights·Y(t)).
//
// The shift to the curve cancels, so R is smooth in T between the model's steps.
// A logBond holds the weights and then the constant.
type logBond []float64

func (b logBond) at(state []float64) float64 { return numeric.Dot(state, b) + b[len(state)] }

// relativeBonds solves for log R(t, T) at rising maturities, none before t.
func relativeBonds(model *compiled.Model, t float64, maturities []float64) ([]logBond, error) {
	times := append([]float64{t}, maturities...)
	floats.AddConst(model.Now(), times)
	today, todayErr := model.Loadings(model.Now(), times)
	then, thenErr := model.Loadings(times[0], times[1:])
	if err := cmp.Or(todayErr, thenErr); err != nil {
		return nil, err
	}
	bonds, state := make([]logBond, len(maturities)), model.State()
	for i := range bonds {
		bonds[i] = then[i]
		floats.Scale(-1, bonds[i])
		bonds[i][len(state)] += logBond(today[i+1]).at(state) - logBond(today[0]).at(state)
	}
	return bonds, nil
}

const (
	// nodes is the number of bonds that stand for a panel's maturities.
	nodes = 13
	// panelTolerance is the error of that, relative to the largest bond of the panel.
	panelTolerance = 1e-10
	// narrowestPanel, in years, still resolves a mean reversion of 100 to the tolerance,
	// and ends the halving where rounding in the loadings is all that is left.
	narrowestPanel = 1.0 / 32
)

// A panel interpolates in maturity, both log R and R itself, by a polynomial through
// Chebyshev points (Berrut and Trefethen, SIAM Review 46, 2004).
type panel struct {
	maturities [nodes]float64
	bonds      []logBond
}

// barycentric is the weight of Chebyshev point j: ±1, and half that at the ends.
func barycentric(j int) float64 {
	weight := float64(1 - 2*(j%2))
	if j == 0 || j == nodes-1 {
		return weight / 2
	}
	return weight
}

// newPanels covers the maturities from t to the horizon. It cuts them at the model's
// steps, and halves each piece until it is accurate in all the given states.
func newPanels(model *compiled.Model, t, horizon float64, states [][]float64) (panels []panel, err error) {
	var cover func(from, to float64) error
	cover = func(from, to float64) error {
		var p panel
		for j := range p.maturities {
			p.maturities[j] = from + (to-from)*(1-math.Cos(math.Pi*float64(j)/(nodes-1)))/2
		}
		p.maturities[nodes-1] = to
		if p.bonds, err = relativeBonds(model, t, p.maturities[:]); err != nil {
			return err
		}
		if to-from <= narrowestPanel || !slices.ContainsFunc(states, p.inaccurate) {
			panels = append(panels, p)
			return nil
		}
		if err := cover(from, (from+to)/2); err != nil {
			return err
		}
		return cover((from+to)/2, to)
	}
	from := t
	for _, piece := range model.Timeline().Pieces[1:] {
		if step := piece.From - model.Now(); from+SameTime < step && step < horizon-SameTime {
			if err := cover(from, step); err != nil {
				return nil, err
			}
			from = step
		}
	}
	if from < horizon {
		err = cover(from, horizon)
	}
	return panels, err
}

// inaccurate judges by the last Chebyshev coefficient, which is the barycentric sum
// of the values over the degree.
func (p *panel) inaccurate(state []float64) bool {
	var sum, largest float64
	for j, bond := range p.bonds {
		price := math.Exp(bond.at(state))
		sum, largest = sum+barycentric(j)*price, max(largest, price)
	}
	return math.Abs(sum)/(nodes-1) > panelTolerance*largest
}

func (p *panel) end() float64 { return p.maturities[nodes-1] }

// shares returns the Lagrange weights of the nodes at a maturity. They add up to 1.
func (p *panel) shares(maturity float64) (shares [nodes]float64) {
	if j := slices.Index(p.maturities[:], maturity); j >= 0 {
		shares[j] = 1
		return shares
	}
	for j, node := range p.maturities {
		shares[j] = barycentric(j) / (maturity - node)
	}
	floats.Scale(1/floats.Sum(shares[:]), shares[:])
	return shares
}

// bond returns log R at a maturity within the panel.
func (p *panel) bond(maturity float64) logBond {
	bond := make(logBond, len(p.bonds[0]))
	for j, share := range p.shares(maturity) {
		floats.AddScaled(bond, share, p.bonds[j])
	}
	return bond
}
