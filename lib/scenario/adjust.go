package scenario

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Adjusted returns the set whose mean discounted bonds, and index, equal today's
// prices at every date. It scales the discount and the index, and moves each zero
// rate, by amounts that are the same on all paths. The short rate and the state stay.
// A note among its [Set.Messages] gives the size of those amounts.
//
// The amounts depend on all the paths, which are drawn once to find them. So the parts
// of a split set no longer equal the whole. Progress, unless nil, gets the paths done.
func (s *Set) Adjusted(ctx context.Context, progress func(done int)) (*Set, error) {
	switch err := s.check(); {
	case err != nil:
		return nil, err
	case s.settings.isRealWorld():
		return nil, fmt.Errorf("%w: only a risk-neutral set can be adjusted, since real-world means are not today's prices", affine.ErrValue)
	case s.dates[0].adjustments != nil:
		return s, nil
	}
	sums := numeric.Matrix(len(s.times), s.martingales())
	for path, err := range s.Paths() {
		if err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, row := range sums {
			for k := range row {
				row[k] += s.discounted(&path, i, k)
			}
		}
		if progress != nil {
			progress(path.Number - s.settings.FirstPath + 1)
		}
	}
	return s.adjust(sums)
}

// adjust uses up the sums of the martingales over all paths.
func (s *Set) adjust(sums [][]float64) (*Set, error) {
	adjusted := *s
	adjusted.dates = slices.Clone(s.dates)
	adjusted.dates[0].adjustments = slices.Repeat([]float64{1}, s.martingales()) // today is exact already

	var largestDiscount, largestRate, largestEquity float64
	for i := 1; i < len(s.times); i++ {
		factors := sums[i]
		for k, sum := range factors {
			price, err := s.price(i, k)
			if err != nil {
				return nil, err
			}
			if factors[k] = price * float64(s.settings.Paths) / sum; !numeric.Finite(math.Log(factors[k])) {
				return nil, fmt.Errorf("%w: at time %v a mean of %v cannot be adjusted to %v", affine.ErrValue, s.times[i], sum/float64(s.settings.Paths), price)
			}
		}
		date := &adjusted.dates[i]
		date.adjustments, date.discount, date.rates = factors, date.discount*factors[0], slices.Clone(date.rates)
		largestDiscount = max(largestDiscount, math.Abs(factors[0]-1))
		for k, tenor := range s.settings.Tenors {
			row, move := slices.Clone(date.rates[1+k]), math.Log(factors[0]/factors[1+k])/tenor
			row[len(row)-1] += move
			date.rates[1+k], largestRate = row, max(largestRate, math.Abs(move))
		}
		if s.settings.EquityVol > 0 {
			date.equity = factors[len(factors)-1]
			largestEquity = max(largestEquity, math.Abs(date.equity/factors[0]-1))
		}
	}

	size := fmt.Sprintf("the discount by at most %.2g%%", 100*largestDiscount)
	if len(s.settings.Tenors) > 0 {
		size += fmt.Sprintf(", zero rates by at most %.2f bp", 1e4*largestRate)
	}
	if s.settings.EquityVol > 0 {
		size += fmt.Sprintf(", equity by at most %.2g%%", 100*largestEquity)
	}
	adjusted.messages = append(s.Messages(), message.Notef("the adjustment to today's prices moves %s", size))
	if s.settings.FirstPath > 1 {
		adjusted.messages = append(adjusted.messages, message.Warnf("this part is adjusted on its own paths, so it differs from the same paths of a whole set"))
	}
	return &adjusted, nil
}
