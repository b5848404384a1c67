package portfolio

import (
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// An ExerciseChance is the risk-neutral probability that a right is used at one time.
// An American right has one for each time at which its pricer looks at it.
type ExerciseChance struct {
	Time float64    // of the decision, in years from today
	Date dates.Date // of the same, or 0 under a [Plain] schedule
	// Counterparty says that the right is not the holder's, as with an issuer's call.
	Counterparty bool
	Probability  float64
}

func (p *position) reportChances(a contract.Analysis, result *Result) {
	if len(p.contract.Rights) == 0 && !(p.kind.redeems() && p.kind.isQuoted()) {
		return
	}
	if a.Simulated {
		p.notef("its rule of exercise is fitted by regression, and acts late: the chance of exercise may be 0.02 too low, and a life a tenth too long")
	}
	var sum float64
	for _, c := range a.Chances {
		e := ExerciseChance{Time: c.Time, Counterparty: p.contract.Rights[c.Right].Counterparty, Probability: c.Probability}
		if p.convention != nil {
			e.Date = p.date(c.Time)
		}
		result.Exercises, sum = append(result.Exercises, e), sum+c.Probability
	}
	result.ExerciseProbability = new(min(max(sum, 0), 1))
}

// expectedLife returns the mean time at which a unit of a bond's principal is repaid. A
// redemption brings forward what is still outstanding then.
func expectedLife(c *contract.Contract, chances []contract.Chance) float64 {
	leg := c.Fixed
	if len(leg) == 0 {
		leg = c.Floating
	}
	// From each period on, these are the principal and its sum of times.
	principal, years := make([]float64, len(leg)+1), make([]float64, len(leg)+1)
	for i := len(leg) - 1; i >= 0; i-- {
		principal[i], years[i] = principal[i+1]+leg[i].Principal, years[i+1]+leg[i].Principal*leg[i].Payment
	}
	life := years[0]
	for _, chance := range chances {
		r := c.Rights[chance.Right]
		life -= chance.Probability * (years[r.Fixed] - principal[r.Fixed]*r.CashAt(chance.Time).Time)
	}
	return life / principal[0]
}
