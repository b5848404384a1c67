package black

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// models lets one test serve both models.
var models = []struct {
	name           string
	price, implied func(Option, float64) (float64, error)
	// forwardAt is the forward at expiry after a standard normal shock.
	forwardAt func(forward, stdDev, shock float64) float64
}{
	{"Black", Option.Price, Option.ImpliedVol, func(f, s, z float64) float64 { return f * math.Exp(s*z-s*s/2) }},
	{"Bachelier", Option.NormalPrice, Option.NormalImpliedVol, func(f, s, z float64) float64 { return f + s*z }},
}

func near(t *testing.T, what string, o Option, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s of %+v: got %v, want %v", what, o, got, want)
	}
}

func TestPriceIsTheExpectedPayoff(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, model := range models {
		for i := range 100 {
			o := Option{Kind: Kind(i % 2), Forward: 0.5 + random.Float64(), Expiry: 0.1 + 5*random.Float64()}
			if model.name == "Bachelier" {
				o.Forward--
			}
			vol, kink := 0.01+random.Float64(), 6*random.Float64()-3
			stdDev := vol * math.Sqrt(o.Expiry)
			o.Strike = model.forwardAt(o.Forward, stdDev, kink)
			// Simpson's rule, from the payoff's kink outwards.
			const step = 1e-3
			want := 0.0
			for j := 1; j < 16000; j++ {
				z := kink + o.sign()*float64(j)*step
				payoff := math.Abs(model.forwardAt(o.Forward, stdDev, z) - o.Strike)
				want += float64(2+2*(j%2)) * step / 3 * payoff * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi)
			}
			price, priceErr := model.price(o, vol)
			implied, impliedErr := model.implied(o, price)
			if err := errors.Join(priceErr, impliedErr); err != nil {
				t.Fatal(err)
			}
			near(t, model.name+" price", o, price, want, 1e-11*want)
			near(t, model.name+" volatility", o, implied, vol, 1e-10*vol)
		}
	}
}

func TestGreeksMatchDifferences(t *testing.T) {
	const vol, bump = 0.3, 1e-4
	for _, o := range []Option{{Call, 1.1, 0.9, 2}, {Put, 1.1, 0.9, 2}, {Put, 0.8, 0.8, 0.5}} {
		price := func(forwardBump, volBump float64) float64 {
			p, _ := Option{o.Kind, o.Forward + forwardBump, o.Strike, o.Expiry}.Price(vol + volBump)
			return p
		}
		greeks, err := o.Greeks(vol)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "delta", o, greeks.Delta, (price(bump, 0)-price(-bump, 0))/(2*bump), 1e-7)
		near(t, "gamma", o, greeks.Gamma, (price(bump, 0)-2*price(0, 0)+price(-bump, 0))/(bump*bump), 1e-6)
		near(t, "vega", o, greeks.Vega, (price(0, bump)-price(0, -bump))/(2*bump), 1e-7)
	}
}

func TestGreeksAtExpiry(t *testing.T) {
	for o, want := range map[Option]Greeks{
		{Call, 2, 1, 0}: {Delta: 1},
		{Put, 2, 1, 0}:  {},
		{Put, 1, 1, 0}:  {Delta: -0.5, Gamma: math.Inf(1)},
	} {
		if got, err := o.Greeks(0.2); err != nil || got != want {
			t.Errorf("%+v: got %+v, %v, want %+v", o, got, err, want)
		}
	}
}

func TestIntrinsicValueMeansZeroVolatility(t *testing.T) {
	for _, model := range models {
		for _, o := range []Option{{Call, 1, 0.7, 2}, {Put, 1, 0.7, 2}, {Put, 1, 1, 2}, {Call, 1, 0.7, 0}} {
			price, err := model.price(o, 0)
			if err != nil || price != o.intrinsic() {
				t.Errorf("%s price of %+v: got %v, %v", model.name, o, price, err)
			}
			for _, p := range []float64{price, price - 2e-16} {
				if vol, err := model.implied(o, p); err != nil || vol != 0 {
					t.Errorf("%s volatility of %+v at %v: got %v, %v", model.name, o, p, vol, err)
				}
			}
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	nan, valid := math.NaN(), Option{Call, 1.5, 1.25, 1}
	for _, c := range []struct {
		method   func(Option, float64) (float64, error)
		option   Option
		argument float64
		kind     error
		text     string
	}{
		{Option.ImpliedVol, valid, 0.25 - 1e-13, ErrBounds, "intrinsic value 0.25"},
		{Option.NormalImpliedVol, valid, 0.2, ErrBounds, "intrinsic value 0.25"},
		{Option.ImpliedVol, valid, 1.5, ErrBounds, "upper bound 1.5"},
		{Option.ImpliedVol, Option{Put, 1.5, 1.25, 1}, 1.3, ErrBounds, "upper bound 1.25"},
		{Option.NormalImpliedVol, Option{Call, 1.5, 1.25, 0}, 0.3, ErrBounds, "expiry 0"},
		{Option.ImpliedVol, valid, nan, ErrInput, "price is NaN"},
		{Option.NormalImpliedVol, valid, 1e308, ErrInput, "beyond floating point"},
		{Option.Price, valid, -0.1, ErrInput, "volatility is -0.1"},
		{Option.NormalPrice, valid, nan, ErrInput, "volatility is NaN"},
		{Option.Price, Option{Call, -1, 1, 1}, 0.1, ErrInput, "positive forward"},
		{Option.Price, Option{Call, 1e-200, 1e200, 1}, 0.1, ErrInput, "factor"},
		{Option.NormalPrice, Option{Call, 1, nan, 1}, 0.1, ErrInput, "strike NaN"},
		{Option.Price, Option{Call, 1, 1, -1}, 0.1, ErrInput, "expiry is -1"},
		{Option.Price, Option{7, 1, 1, 1}, 0.1, ErrInput, "Kind(7)"},
	} {
		if _, err := c.method(c.option, c.argument); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%+v at %v: got %v, want %v with %q", c.option, c.argument, err, c.kind, c.text)
		}
	}
}
