package exact

import "github.com/bondsmile/bondsmile/lib/black"

// Greeks returns Black's delta, gamma and vega at the exact implied volatility.
// They are derivatives of the present value: in the forward bond price with the
// volatility and discount held fixed, and in the volatility.
func (s *Smile) Greeks(kind black.Kind, logMoneyness float64) (black.Greeks, error) {
	vol, err := s.Vol(logMoneyness)
	if err != nil {
		return black.Greeks{}, err
	}
	g, err := black.Option{Kind: kind, Forward: s.Forward(), Strike: s.Strike(logMoneyness), Expiry: s.span}.Greeks(vol)
	return black.Greeks{Delta: s.atExpiry * g.Delta, Gamma: s.atExpiry * g.Gamma, Vega: s.atExpiry * g.Vega}, err
}
