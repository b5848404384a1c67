package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Filter chooses among a market's caps and swaptions. Its times are the quoted
// ones, in years. A field that is zero sets no limit.
type Filter struct {
	MaxMaturity float64 // of caps
	// These limit swaptions. MaxEnd is the longest expiry plus tenor, and
	// Coterminal keeps only those whose expiry plus tenor it is.
	MinExpiry, MaxExpiry, MaxTenor, MaxEnd, Coterminal float64
	// StrikeWindow is the greatest distance from the at-the-money strike.
	StrikeWindow float64
	// AtTheMoney keeps, of each cap and swaption, only the strike nearest the money.
	AtTheMoney bool
	// StrikeDeviations is the greatest distance from the money in standard deviations.
	// One is the at-the-money normal volatility times the root of the expiry, or of a
	// cap's maturity. That volatility is linear between the nearest quoted strikes.
	StrikeDeviations float64
}

// sameTime is how far two quoted times may differ, since a month is typed as 0.0833.
const sameTime = 1e-4

// Filter returns the market with only the quotes that pass. Bond options all do.
func (m Market) Filter(f Filter) (Market, error) {
	if !(min(f.MaxMaturity, f.MinExpiry, f.MaxExpiry, f.MaxTenor, f.MaxEnd, f.Coterminal, f.StrikeWindow, f.StrikeDeviations) >= 0) {
		return Market{}, fmt.Errorf("%w: a limit is negative or NaN in %+v", affine.ErrValue, f)
	}
	f.StrikeWindow = cmp.Or(f.StrikeWindow, math.Inf(1))
	return m.filter(f)
}

// Select returns the market with only those caps that mature by maxMaturity, and
// those caps and swaptions whose strike is within strikeWindow of the money.
// Either limit may be +Inf. [Market.Filter] has more choices.
func (m Market) Select(maxMaturity, strikeWindow float64) (Market, error) {
	if !(maxMaturity > 0) || !(strikeWindow >= 0) {
		return Market{}, fmt.Errorf("%w: the longest maturity is %v and the strike window %v", affine.ErrValue, maxMaturity, strikeWindow)
	}
	return m.filter(Filter{MaxMaturity: maxMaturity, StrikeWindow: strikeWindow})
}

// filter takes a window of 0 as it stands. A NaN in a quote passes, for Fit to refuse.
func (m Market) filter(f Filter) (Market, error) {
	all, listings := m.terms(), m.listings()
	marks, smiles := make([]bool, len(all)), map[contract]smile{}
	var contracts []contract
	for i, q := range all {
		if marks[i] = f.admits(q.contract); !marks[i] || q.kind == bondOptionKind {
			continue
		}
		offset := q.strike
		if !q.relative {
			listing, err := listings.find(q.contract)
			if err != nil {
				return Market{}, err
			}
			offset -= listing.forward
		}
		if smiles[q.contract] == nil {
			contracts = append(contracts, q.contract)
		}
		smiles[q.contract] = append(smiles[q.contract], strike{q, i, offset})
	}
	for _, c := range contracts {
		widest, err := f.widest(smiles[c], listings)
		if err != nil {
			return Market{}, err
		}
		for _, q := range smiles[c] {
			marks[q.index] = !(math.Abs(q.offset) > widest)
		}
	}
	return m.keep(marks), nil
}

// A smile is the quotes of one cap or swaption.
type smile []strike

type strike struct {
	terms
	index  int
	offset float64 // from the money
}

// widest is the greatest distance from the money that the filter keeps of a smile.
func (f *Filter) widest(s smile, listings listings) (float64, error) {
	const rounding = 1e-12 // of an offset that was read in basis points
	widest := f.StrikeWindow + rounding
	if f.AtTheMoney {
		for _, q := range s {
			widest = min(widest, math.Abs(q.offset))
		}
	}
	if f.StrikeDeviations == 0 {
		return widest, nil
	}
	vol, err := s.normalVolAtTheMoney(listings)
	return min(widest, f.StrikeDeviations*vol*math.Sqrt(cmp.Or(s[0].expiry, s[0].maturity))+rounding), err
}

// normalVolAtTheMoney is flat beyond the quoted strikes.
func (s smile) normalVolAtTheMoney(listings listings) (float64, error) {
	s = slices.SortedFunc(slices.Values(s), func(a, b strike) int { return cmp.Compare(a.offset, b.offset) })
	next, _ := slices.BinarySearchFunc(s, 0, func(q strike, offset float64) int { return cmp.Compare(q.offset, offset) })
	below, above := s[max(next-1, 0)], s[min(next, len(s)-1)]
	if above.offset == 0 {
		below = above
	}
	low, lowErr := listings.quote(below.terms)
	high, highErr := listings.quote(above.terms)
	if err := cmp.Or(lowErr, highErr); err != nil {
		return 0, err
	}
	if below.offset == above.offset {
		return low.normal.vol, nil
	}
	return (low.normal.vol*above.offset - high.normal.vol*below.offset) / (above.offset - below.offset), nil
}

func (f *Filter) admits(c contract) bool {
	exceeds := func(value, limit float64) bool { return limit > 0 && value > limit+sameTime }
	switch c.kind {
	case capKind:
		return !exceeds(c.maturity, f.MaxMaturity)
	case swaptionKind:
		return !(exceeds(c.expiry, f.MaxExpiry) || exceeds(c.tenor, f.MaxTenor) || exceeds(c.maturity, f.MaxEnd) ||
			f.MinExpiry > 0 && c.expiry < f.MinExpiry-sameTime || f.Coterminal > 0 && math.Abs(c.maturity-f.Coterminal) > sameTime)
	}
	return true
}
