package curve_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/curve"
)

func discount(t *testing.T, c *curve.Curve, time float64) float64 {
	t.Helper()
	factor, err := c.Discount(time)
	if err != nil {
		t.Fatal(err)
	}
	return factor
}

func wantDiscounts(t *testing.T, c *curve.Curve, want map[float64]float64) {
	t.Helper()
	for time, factor := range want {
		if got := discount(t, c, time); !(math.Abs(got/factor-1) <= 1e-14) {
			t.Errorf("P(%v) = %v, want %v", time, got, factor)
		}
	}
}

func TestInterpolationIsGeometric(t *testing.T) {
	c, err := curve.FromDiscountFactors([]float64{0, 2, 4}, []float64{1, 0.81, 1.21})
	if err != nil {
		t.Fatal(err)
	}
	wantDiscounts(t, c, map[float64]float64{0: 1, 1: 0.9, 2: 0.81, 3: 0.99, 4: 1.21, 6: 1.21 * 1.21 / 0.81})
	c.Maturities()[0] = 99
	if got := c.Maturities(); !slices.Equal(got, []float64{2, 4}) || c.End() != 4 {
		t.Errorf("maturities %v, end %v", got, c.End())
	}
}

func TestZeroRates(t *testing.T) {
	c, err := curve.FromZeroRates([]float64{1, 10}, []float64{-0.005, 0.03})
	if err != nil {
		t.Fatal(err)
	}
	wantDiscounts(t, c, map[float64]float64{0.5: math.Exp(0.0025), 1: math.Exp(0.005), 10: math.Exp(-0.3)})
}

// A flat par curve is a flat zero curve with the coupons' compounding.
func TestFlatParCurve(t *testing.T) {
	for _, yield := range []float64{-0.01, 0, 0.05} {
		c, err := curve.FromParYields([]float64{0.25, 0.5, 2, 10, 30}, slices.Repeat([]float64{yield}, 5), 2)
		if err != nil {
			t.Fatal(err)
		}
		want := map[float64]float64{0.25: 1 / (1 + yield/4)}
		for _, time := range []float64{0.5, 1, 7.3, 30} {
			want[time] = math.Pow(1+yield/2, -2*time)
		}
		wantDiscounts(t, c, want)
	}
}

func TestParBondsReprice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	maturities := []float64{1.0 / 12, 1.0 / 3, 0.5, 0.75, 1, 2, 3.3, 5, 10, 30}
	for trial := range 100 {
		frequency := []int{1, 2, 4, 12}[trial%4]
		yields := []float64{0.07*random.Float64() - 0.02}
		for len(yields) < len(maturities) {
			yields = append(yields, yields[len(yields)-1]+0.002*random.NormFloat64())
		}
		c, err := curve.FromParYields(maturities, yields, frequency)
		if err != nil {
			t.Fatal(err)
		}
		for i, maturity := range maturities {
			price, previous := discount(t, c, maturity), 0.0
			for n := math.Floor(maturity * float64(frequency)); n >= 0; n-- {
				date := max(0, maturity-n/float64(frequency))
				price += yields[i] * (date - previous) * discount(t, c, date)
				previous = date
			}
			if !(math.Abs(price-1) <= 1e-14) {
				t.Errorf("trial %d: the %v-year bond is worth %v", trial, maturity, price)
			}
		}
	}
}

func TestCurveErrors(t *testing.T) {
	type list = []float64
	fails := func(_ any, err error) error { return err }
	flat, _ := curve.FromZeroRates(list{1}, list{0.03})
	for _, test := range []struct {
		err, kind error
		mention   string
	}{
		{fails(curve.FromZeroRates(nil, nil)), curve.ErrInvalid, "no point"},
		{fails(curve.FromZeroRates(list{1, 2}, list{0})), curve.ErrInvalid, "2 maturities"},
		{fails(curve.FromZeroRates(list{2, 2}, list{0, 0})), curve.ErrInvalid, "must increase"},
		{fails(curve.FromZeroRates(list{-1}, list{0})), curve.ErrInvalid, "-1"},
		{fails(curve.FromZeroRates(list{math.NaN()}, list{0})), curve.ErrInvalid, "NaN"},
		{fails(curve.FromZeroRates(list{1}, list{math.NaN()})), curve.ErrInvalid, "NaN"},
		{fails(curve.FromDiscountFactors(list{1}, list{-0.5})), curve.ErrInvalid, "-0.5"},
		{fails(curve.FromDiscountFactors(list{0, 1}, list{0.9, 0.8})), curve.ErrInvalid, "0.9"},
		{fails(curve.FromParYields(list{1}, list{0.03}, 0)), curve.ErrInvalid, "0 coupons"},
		{fails(curve.FromParYields(list{1e12}, list{0.03}, 2)), curve.ErrInvalid, "limit"},
		{fails(curve.FromParYields(list{20, 30}, list{0.01, 0.2}, 2)), curve.ErrBootstrap, "0.2"},
		{fails(curve.FromParYields(list{1}, list{-3}, 1)), curve.ErrBootstrap, "-3"},
		{fails(flat.Discount(-1)), curve.ErrTime, "-1"},
		{fails(flat.Discount(math.NaN())), curve.ErrTime, "NaN"},
		{fails(flat.Discount(1e9)), curve.ErrTime, "1e+09"},
		{fails(new(curve.Curve).Discount(1)), curve.ErrInvalid, "no point"},
		{fails((*curve.Curve)(nil).Discount(1)), curve.ErrInvalid, "no point"},
	} {
		if !errors.Is(test.err, test.kind) || !strings.Contains(test.err.Error(), test.mention) {
			t.Errorf("got %v, want %q that mentions %q", test.err, test.kind, test.mention)
		}
	}
}
