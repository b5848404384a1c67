package calibrate

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
)

// Select returns the market with only those cap quotes that mature by
// maxMaturity and whose strike is within strikeWindow of the cap's at-the-money
// strike. Either limit may be +Inf.
func (m Market) Select(maxMaturity, strikeWindow float64) (Market, error) {
	if !(maxMaturity > 0) || !(strikeWindow >= 0) {
		return Market{}, fmt.Errorf("%w: the longest maturity is %v and the strike window %v", affine.ErrValue, maxMaturity, strikeWindow)
	}
	quotes := m.Caps
	m.Caps = nil
	atTheMoney := map[caps.Schedule]float64{}
	for _, q := range quotes {
		if q.Maturity > maxMaturity {
			continue
		}
		centre, known := atTheMoney[q.Schedule()]
		if !known {
			forwards, err := caps.NewForwards(m.Curve, q.Schedule())
			if err != nil {
				return Market{}, err
			}
			centre = forwards.AtTheMoney()
			atTheMoney[q.Schedule()] = centre
		}
		if !(math.Abs(q.Strike-centre) > strikeWindow) { // a NaN stays, for Fit to refuse
			m.Caps = append(m.Caps, q)
		}
	}
	return m, nil
}
