package exactprice

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/fourier"
)

// A Term is a number of out-of-the-money options on one law, as in a cap.
type Term struct {
	Law                  *Law
	LogMoneyness, Number float64
	// Price and Bound are results: the value of them all, and an estimate of its error.
	Price, Bound float64
}

// sure is the least that a term is worth.
func (t *Term) sure() float64 { return max(t.Price-t.Bound, 0) }

// PriceTerms prices each term. It aims at a relative accuracy in the sum of the first
// n, for every n of at least shortest, so a term that is small beside the others is
// left with a rough price.
func PriceTerms(terms []Term, shortest int, accuracy float64) error {
	s, nearest, leastDistance := sum{terms: terms, accuracy: accuracy}, 0, math.Inf(1)
	for j := range terms {
		t := &terms[j]
		price, bound := t.Law.Near(t.LogMoneyness)
		if t.Price, t.Bound = t.Number*price, t.Number*bound; j >= shortest {
			continue
		}
		s.sure += t.sure()
		if distance := math.Abs(t.LogMoneyness) / t.Law.stdDev; bound > 0 && distance < leastDistance {
			nearest, leastDistance = j, distance
		}
	}

	// The term nearest the money is likely the largest, and may excuse the others.
	// Those go from the last, because a law's contour suits the earlier laws too.
	err := s.refine(nearest)
	for j := shortest - 1; j >= 0 && err == nil; j-- {
		if j != nearest {
			err = s.refine(j)
		}
	}
	for j := shortest; j < len(terms) && err == nil; j++ {
		s.sure += terms[j].sure()
		err = s.refine(j)
	}
	return err
}

// A sum is a list of terms, with the least that those counted so far are worth.
type sum struct {
	terms          []Term
	sure, accuracy float64
}

// enough is the error in one of a term's options that does not matter.
func (s *sum) enough(t *Term) float64 { return max(s.accuracy*s.sure/t.Number, Underflow) }

func (s *sum) settled(t *Term) bool { return !(t.Bound > t.Number*s.enough(t)) }

func (s *sum) improve(t *Term, price, bound float64) {
	s.sure -= t.sure()
	t.Price, t.Bound = t.Number*price, t.Number*bound
	s.sure += t.sure()
}

// refine settles a term, and what it can of the earlier ones on the same contour.
func (s *sum) refine(j int) error {
	t := &s.terms[j]
	if s.settled(t) {
		return nil
	}
	e := estimate{value: t.Price / t.Number, bound: t.Bound / t.Number, accuracy: s.accuracy, enough: s.enough(t)}
	if err := t.Law.refinePrice(&e, t.LogMoneyness); err != nil {
		return err
	}
	if s.improve(t, e.value, e.bound); e.contour != nil {
		s.share(e.contour, t, s.terms[:j])
	}
	return nil
}

// share tries a term's contour on the earlier terms of its group and side. A moment
// that is finite at some time is finite at all earlier times.
func (s *sum) share(contour *fourier.Contour, lead *Term, earlier []Term) {
	options, members := make([]fourier.Option, lead.Law.member), make([]*Term, lead.Law.member)
	count := 0
	for i := range earlier {
		t := &earlier[i]
		if m := t.Law.member; t.Law.transform == lead.Law.transform && m < len(members) && (t.LogMoneyness < 0) == (lead.LogMoneyness < 0) && !s.settled(t) {
			strike := math.Exp(t.LogMoneyness)
			options[m] = fourier.Option{LogMoneyness: t.LogMoneyness, Enough: s.enough(t) / strike, Error: t.Bound / (t.Number * strike)}
			members[m], count = t, max(count, m+1)
		}
	}
	if count == 0 {
		return
	}
	contour.PriceOthers(lead.Law.source(0), options[:count])
	for m, o := range options[:count] {
		if t, strike := members[m], math.Exp(o.LogMoneyness); t != nil && t.Number*strike*o.Bound < t.Bound {
			s.improve(t, max(strike*o.Price, 0), max(strike*o.Bound, Underflow))
		}
	}
}
