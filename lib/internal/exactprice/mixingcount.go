package exactprice

import "math"

// A mixingCount gives the law of the count that writes some parts on one scale γ, the
// least of theirs (Moschopoulos, Annals of the Institute of Statistical Mathematics 37,
// 1985, has the central case). With pᵢ = γ/γᵢ = 1 − qᵢ, its generating function is
//
//	W(t) = Π (pᵢ/(1 − qᵢt))^νᵢ exp(countᵢ (pᵢt/(1 − qᵢt) − 1)),
//
// in which a part of the scale γ is Poisson's. So W′ = Σ νᵢqᵢAᵢ + countᵢpᵢBᵢ, where
// Aᵢ = W/(1 − qᵢt) and Bᵢ = Aᵢ/(1 − qᵢt). That is a recurrence for the coefficients, with no negative term.
type mixingCount struct {
	poisson float64 // the counts of the parts with q = 0
	wider   []widerPart
}

type widerPart struct{ q, timesA, timesB, a, b float64 }

// newMixingCount also returns w₀.
func newMixingCount(parts []gammaPart, gamma float64) (c mixingCount, first float64) {
	logFirst := 0.0
	for _, part := range parts {
		if logFirst -= part.count; part.gamma == gamma {
			c.poisson += part.count
			continue
		}
		p, q := gamma/part.gamma, (part.gamma-gamma)/part.gamma
		c.wider = append(c.wider, widerPart{q: q, timesA: part.shape * q, timesB: part.count * p})
		logFirst += part.shape * math.Log(p)
	}
	return c, math.Exp(logFirst)
}

// next takes each wₙ in turn, and returns (n + 1) wₙ₊₁.
func (c *mixingCount) next(weight float64) float64 {
	slope := c.poisson * weight
	for i := range c.wider {
		s := &c.wider[i]
		s.a = s.q*s.a + weight
		s.b = s.q*s.b + s.a
		slope += s.timesA*s.a + s.timesB*s.b
	}
	return slope
}
