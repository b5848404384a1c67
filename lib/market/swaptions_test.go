package market_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

type swaptionOptions = market.SwaptionOptions

func relativeSwaption(expiry, tenor, offset, vol float64) swaptions.Quote {
	return swaptions.Quote{Expiry: expiry, Tenor: tenor, Strike: offset, Relative: true, Vol: vol}
}

var (
	matrixQuotes = []swaptions.Quote{
		relativeSwaption(0.5, 2, 0, 0.0071), relativeSwaption(0.5, 10, 0, 0.0072), relativeSwaption(5, 2, 0, 0.0081), relativeSwaption(5, 10, 0, 0.0082),
	}
	matrixSpellings = []string{
		"expiry,tenor,vol\n0.5,2,0.0071\n0.5,10,0.0072\n5,2,0.0081\n5,10,0.0082\n",
		"Swap Tenor;Option Tenor;Strike;Normal vol (bp)\n10Y;5Y;ATM;82\n2Y;5Y;ATM;81\n10Y;6M;ATM;72\n2Y;6M;ATM;71\n",
		"Expiry (months),Term,ATM strike,ATM vol\n6,2,3.1,71\n6,10,3.2,72\n60,2,3.3,81\n60,10,3.4,82\n",
		"Option maturity,Underlying,Bid,Ask\n6M,2Y,71,71\n6M,10Y,72,72\n5Y,2Y,81,81\n5Y,10Y,82,82\n",
		"Swaption,Vol (bp)\n6Mx2Y,71\n6M10Y,72\n5 into 2,81\n5Y x 10Y,82\n",
		"instrument,expiry,tenor,maturity,strike,vol\nswaption,0.5,2,2.5,ATM,0.0071\ncap,1,0.25,1,0.03,0.01\nswaption,0.5,10,10.5,ATM,0.0072\nswaption,5,2,7,ATM,0.0081\nswaption,5,10,15,ATM,0.0082\n",
		"Expiry,2Y,10Y\n6M,71,72\n5Y,81,82\n",
		"ATM normal vols in %\n\n,2,10\n0.5,0.71,0.72\n5,0.81,0.82\n",
		"Expiry \\ Tenor\t2 Yr\t10 Yr\n6 Mo\t71bp\t72bp\n5 Yr\t81bp\t82bp\n",
		"Tenor / Expiry,6M,5Y\n2Y,71,81\n10Y,72,82\n",
		"Tenor,2Y,10Y\n6M,71,72\n5Y,81,82\n",
		",6M,5Y\n2Y,71,81\n10Y,72,82\n",
		",,Option expiry\n,,0.5,5\nSwap tenor,2,71,81\n,10,72,82\n",
		"Expiry (months) / Tenor (years),2,10\n6,71,72\n60,81,82\n",
		"Tenor (months) \\ Expiry,0.5,5\n24,71,81\n120,72,82\n",
		"Expiry (months),2,10\n6,71,72\n60,81,82\n",
		"Maturity,2Y,10Y\n6M,71,72\n5Y,81,82\n",
		"Maturity,6M,5Y\n2Y,71,81\n10Y,72,82\n",
		"Maturity (months),2Y swap,10Y swap\n6,71,72\n60,81,82\n",
		"Date,6Mx2Y,6Mx10Y,5Y2Y,5Y10Y\n2031-03-04,71,72,81,82\n",
		"ATM - 14 Mar 2031\nExpiry,2Y,10Y\n6M,71,72\n5Y,81,82\n",
		"Interest rate swaptions\nExpiry,2Y,10Y\n6M,71,72\n5Y,81,82\n",
		"Date,Expiry,2Y,10Y\n2031-03-04,6M,71,72\n2031-03-04,5Y,81,82\n",
	}

	smileQuotes    = []swaptions.Quote{relativeSwaption(1, 5, -0.005, 0.0079), relativeSwaption(1, 5, 0, 0.008), relativeSwaption(1, 5, 0.005, 0.0083)}
	smileSpellings = []string{
		"expiry_years,tenor_years,strike_offset,vol,vol_type\n1,5,-0.005,0.0079,normal\n1,5,0,0.008,normal\n1,5,0.005,0.0083,normal\n",
		"Expiry,Tenor,Offset (bp),Vol\n1Y,5Y,-50,79\n1Y,5Y,0,80\n1Y,5Y,50,83\n",
		"Expiry,Tenor,Strike,Vol\n1Y,5Y,ATM-50,79\n1Y,5Y,ATMF,80\n1Y,5Y,ATM + 50,83\n",
		"Expiry,Tenor,-50,0,50\n1Y,5Y,79,80,83\n",
		"Tenor,Expiry,ATM,-0.5%,+0.5%\n5Y,1Y,80,79,83\n",
		"Term x Tenor,-50bps,ATM,50bps\n1Yr X 5Yr,79,80,83\n",
		"Expiry,Offset,2Y,5Y\n1Y,-50,,79\n1Y,0,,80\n1Y,50,,83\n",
	}
)

func TestSwaptionSpellings(t *testing.T) {
	for _, group := range []struct {
		spellings []string
		want      []swaptions.Quote
	}{{matrixSpellings, matrixQuotes}, {smileSpellings, smileQuotes}} {
		for _, text := range group.spellings {
			file, err := market.ReadSwaptionsFrom(strings.NewReader(text), nil)
			if err != nil || !slices.Equal(file.Quotes, group.want) {
				t.Errorf("%q: got %+v, %v", text, file, err)
				continue
			}
			wantNoWarning(t, file.Notes)
		}
	}
}

func TestSwaptionOptions(t *testing.T) {
	shifted := caps.Convention{Type: caps.ShiftedBlack, Shift: 0.03}
	for _, test := range []struct {
		text    string
		options swaptionOptions
		want    swaptions.Quote // the first
	}{
		{"expiry,tenor,strike,vol,weight\n1,5,-0.002,0.008,2\n", swaptionOptions{}, swaptions.Quote{Expiry: 1, Tenor: 5, Strike: -0.002, Vol: 0.008, Weight: 2}},
		{"Expiry,Tenor,2%,3%\n1Y,5Y,80,81\n", swaptionOptions{}, swaptions.Quote{Expiry: 1, Tenor: 5, Strike: 0.02, Vol: 0.008}},
		{"Expiry,Tenor,-1,0,2\n1Y,5Y,80,81,82\n", swaptionOptions{Strikes: market.AbsoluteStrikes}, swaptions.Quote{Expiry: 1, Tenor: 5, Strike: -0.01, Vol: 0.008}},
		{"Expiry,Tenor,-1,0,2\n1Y,5Y,80,81,82\n", swaptionOptions{Strikes: market.OffsetStrikes}, relativeSwaption(1, 5, -0.01, 0.008)},
		{"Tenor,1,2\n5,80,81\n", swaptionOptions{Columns: "swap tenor=Tenor"}, relativeSwaption(1, 5, 0, 0.008)},
		{"Tenor,1,2\n5,80,81\n", swaptionOptions{Columns: "expiry=Tenor"}, relativeSwaption(5, 1, 0, 0.008)},
		{",Option expiry\n,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{",,1Y,2Y\nSwap tenor,5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{"Maturity / Tenor,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(5, 1, 0, 0.008)},
		{"Maturity,1,1.5,2,5\n5,80,81,82,83\n", swaptionOptions{}, relativeSwaption(5, 1, 0, 0.008)},
		{"Term/Tenor,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(5, 1, 0, 0.008)},
		{"Maturity \\ Expiry,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{"Maturity,Expiry 1Y,Expiry 2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{"Expiry,1Y,2Y\nTenor,,\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{"Rows: swap tenor\n,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0, 0.008)},
		{",Swap tenor\n,1Y,2Y\n5Y,80,81\n", swaptionOptions{}, relativeSwaption(5, 1, 0, 0.008)},
		{"Strike: ATM+50bp\nExpiry,5Y,7Y\n1Y,80,81\n", swaptionOptions{}, relativeSwaption(1, 5, 0.005, 0.008)},
		{"Closing prices\nExpiry,5Y,7Y\n1Y,80,81\n", swaptionOptions{VolType: new(caps.Normal)}, relativeSwaption(1, 5, 0, 0.008)},
		{"1,5,80\n", swaptionOptions{Columns: "expiry=1,swap tenor=2,vol=3"}, relativeSwaption(1, 5, 0, 0.008)},
		{"Expiry,5Y,7Y\n1Y,60,61\n", swaptionOptions{VolType: new(caps.Black), Shift: 0.03}, swaptions.Quote{Expiry: 1, Tenor: 5, Relative: true, Convention: shifted, Vol: 0.6}},
		{"Shifted lognormal swaptions\nShift: 3%\nExpiry,5Y,7Y\n1Y,60,61\n", swaptionOptions{}, swaptions.Quote{Expiry: 1, Tenor: 5, Relative: true, Convention: shifted, Vol: 0.6}},
	} {
		if file, err := market.ReadSwaptionsFrom(strings.NewReader(test.text), &test.options); err != nil || file.Quotes[0] != test.want {
			t.Errorf("%q: got %+v, %v", test.text, file, err)
		}
	}
}

func TestAFewAbsurdQuotesAreSkipped(t *testing.T) {
	cube := func(heading string, size int, absurd ...string) string {
		text := "Expiry,Tenor," + heading + "\n"
		for i, vol := range append(slices.Repeat([]string{"80"}, size-len(absurd)), absurd...) {
			text += fmt.Sprintf("%d,5,%s\n", i+1, vol)
		}
		return text
	}
	for _, absurd := range []string{"99999", "2400000", "0.008", "-999"} {
		for _, text := range []string{cube("Normal vol (bp)", 3, absurd), cube("Vol", 20, absurd)} {
			file := Must(market.ReadSwaptionsFrom(strings.NewReader(text), nil))
			if file.Skipped != 1 || slices.ContainsFunc(file.Quotes, func(q swaptions.Quote) bool { return q.Vol != 0.008 }) {
				t.Errorf("%q: got %+v", text, file)
			}
			wantNote(t, file.Notes, "warning: skipped 1 absurd quote, the first on line")
		}
		_, err := market.ReadSwaptionsFrom(strings.NewReader(cube("Normal vol (bp)", 20, absurd, absurd)), nil)
		wantError(t, absurd, err, market.ErrFormat, "line 20…"+absurd)
	}
}

var badSwaptions = []struct {
	text     string
	kind     error
	mentions string
}{
	{"Expiry,2Y,5Y\n1Y,25,26\n", market.ErrAmbiguous, "SwaptionOptions.VolType"},
	{"In percent\nExpiry,2Y,5Y\n1Y,65,66\n", market.ErrAmbiguous, "SwaptionOptions.VolType"},
	{"Tenor,1,2\n5,80,81\n", market.ErrAmbiguous, "down or across…SwaptionOptions.Columns"},
	{"Expiry,Tenor,-1,0,2\n1Y,5Y,80,81,82\n", market.ErrAmbiguous, "absolute, or offsets…SwaptionOptions.Strikes"},
	{"Expiry,Tenor,Moneyness,Vol\n1Y,5Y,0.9,80\n1Y,5Y,1.1,80\n", market.ErrAmbiguous, "ratios"},
	{"Expiry,Tenor,Basis,Vol\n1Y,5Y,0.03,80\n", market.ErrAmbiguous, `"strike=Basis"…atm`},
	{"Expiry,Tenor,-50,ATM,50\n1Y,5Y,2.5,80,3.1\n", market.ErrFormat, "differences from it"},
	{"Expiry,Tenor,-50,ATM,50\n1Y,5Y,-1.5,80,3.1\n", market.ErrFormat, "differences from it"},
	{"Expiry,Tenor,-200,-50,ATM,50,200\n1Y,5Y,40,4,80,3,22\n", market.ErrFormat, "differences from it"},
	{"Expiry,Tenor,Offset,Vol (bp)\n1Y,5Y,-50,12\n1Y,5Y,0,0\n1Y,5Y,50,13\n", market.ErrFormat, "differences from it"},
	{"Normal vol spreads (bp)\nExpiry,Tenor,-50,50\n1Y,5Y,12,13\n", market.ErrAmbiguous, "speaks of differences"},
	{"Straddle premiums (bp)\nExpiry,2Y,5Y\n1Y,150,350\n", market.ErrFormat, "does not speak of volatilities"},
	{"ATM strikes\nExpiry,2Y,5Y\n1Y,0.02,0.021\n", market.ErrFormat, "does not speak of volatilities"},
	{"Normal vols, ATM+50\nExpiry,2Y,5Y\n1Y,80,81\n", market.ErrAmbiguous, "seems to give a strike"},
	{"Normal vols at 3% strike\nExpiry,2Y,5Y\n1Y,80,81\n", market.ErrAmbiguous, "seems to give a strike"},
	{"Expiry,Tenor,Strike,Vol\n1Y,5Y,0,80\n1Y,5Y,50,81\n", market.ErrAmbiguous, "absolute, or offsets"},
	{"expiry,maturity,vol\n1,10,80\n", market.ErrFormat, "gives only the maturity, volatility"},
	{"Expiry,Tenor,Vol\n0,5,80\n", market.ErrFormat, "line 2…expiry…not positive"},
	{"Expiry,Tenor,Vol\n1,,80\n", market.ErrFormat, "line 2…swap tenor…missing"},
	{"Expiry,Tenor,Vol\n1,5,80\n12M,5Y,81\n", market.ErrConflict, "line 3…same swaption"},
	{"Swaption,Vol\n1Yx5Y,80\n7Y,81\n", market.ErrFormat, "line 3…1Yx5Y"},
	{"Expiry,Tenor,Strike,Vol\n5Y,3M,2%,80bp\n", market.ErrFormat, "market.ReadCaps"},
	{"Cap vols\nMaturity,1,2,3\n5,80,81,82\n", market.ErrFormat, "market.ReadCaps"},
	{"Maturity,0.01,0.02\n5,80,81\n", market.ErrFormat, "market.ReadCaps"},
	{"Strike,1Y,5Y\n2%,80,81\n", market.ErrFormat, "market.ReadCaps"},
	{"a,b\n1,2\n", market.ErrFormat, "no header…SwaptionOptions.Columns"},
}

func TestSwaptionErrors(t *testing.T) {
	for _, test := range badSwaptions {
		_, err := market.ReadSwaptionsFrom(strings.NewReader(test.text), nil)
		wantError(t, test.text, err, test.kind, test.mentions)
	}
}

func FuzzReadSwaptions(f *testing.F) {
	for _, text := range slices.Concat(matrixSpellings, smileSpellings) {
		f.Add(text, "")
	}
	for _, test := range badSwaptions {
		f.Add(test.text, "")
		f.Add(test.text, "expiry=1,vol=3")
	}
	f.Fuzz(func(t *testing.T, text, columns string) {
		file, err := market.ReadSwaptionsFrom(strings.NewReader(text), &swaptionOptions{Columns: columns})
		if err != nil {
			wantError(t, text, err, err, "")
			return
		}
		for _, q := range file.Quotes {
			if !(q.Vol > 0 && q.Vol <= 20 && math.Abs(q.Strike) <= 1 && q.Expiry > 0 && q.Tenor > 0 && q.Weight >= 0 && q.Weight <= math.MaxFloat64) {
				t.Fatalf("accepted %+v", q)
			}
		}
	})
}
