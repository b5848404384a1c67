package market_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/market"
)

// capStrikes give the strikes of five-year caps, absolute and relative, and a note.
var capStrikes = []struct {
	text               string
	options            quoteOptions
	absolute, relative []float64
	note               string
}{
	{"t,-50bp,ATM,50bp\n5Y,80bp,80bp,80bp\n", quoteOptions{}, nil, []float64{-0.005, 0, 0.005}, "offsets"},
	{"t,ATM,+100,+200\n5Y,80bp,80bp,80bp\n", quoteOptions{}, nil, []float64{0, 0.01, 0.02}, "offsets"},
	{"t,-100,-50,0,50,100\n5Y,80bp,80bp,80bp,80bp,80bp\n", quoteOptions{}, nil, []float64{-0.01, -0.005, 0, 0.005, 0.01}, "symmetric"},
	{"Strike offsets in bp\nt,0,5\n5Y,80bp,80bp\n", quoteOptions{}, nil, []float64{0, 0.0005}, "title"},
	{"t,strike offset,vol\n5,0.01,0.008\n", quoteOptions{}, nil, []float64{0.01}, ""},
	{"t,k,vol\n5,ATM-25,0.008\n5,2,0.008\n5,atm,0.008\n", quoteOptions{}, []float64{0.02}, []float64{-0.0025, 0}, ""},
	{"t,k,vol\n5,0.01,0.008\n", quoteOptions{Strikes: market.OffsetStrikes}, nil, []float64{0.01}, ""},
	{"t,ATM vol (bp),ATM strike\n5,80,3.2\n", quoteOptions{}, nil, []float64{0}, ""},
	{"t,Basis,vol\n5,3,0.008\n", quoteOptions{Strikes: market.AtTheMoney}, nil, []float64{0}, ""},
	{"Normal vols\nt,ATM,Strike,2%,3%\n5,80,3.2,81,82\n", quoteOptions{}, []float64{0.02, 0.03}, []float64{0}, ""},
	{"Normal vols\nt,ATM,2%,3%\n5,3.2,81,82\n", quoteOptions{}, []float64{0.02, 0.03}, nil, "warning…hold strikes"},
	{"t,-1%,0%,1%\n5Y,80bp,80bp,80bp\n", quoteOptions{}, []float64{-0.01, 0, 0.01}, nil, "warning…symmetric"},
	{"t,+1%,+2%\n5Y,80bp,80bp\n", quoteOptions{Strikes: market.AbsoluteStrikes}, []float64{0.01, 0.02}, nil, ""},
	{"t,strke,vol,wieght\n5,0.01,0.008,1\n", quoteOptions{}, []float64{0.01}, nil, `"strke" as the strike…"wieght" as the weight`},
	{"t,k,vol,Mode,Shift size\n5,0.01,0.008,live,2\n", quoteOptions{}, []float64{0.01}, nil, `warning: column "Shift size"`},
	{"type,t,tenor,k,vol\nswaption,5,10,0.02,0.008\nfloor,5,0.25,0.01,0.008\n", quoteOptions{}, []float64{0.01}, nil, "1 swaption row"},
	{"Normal vol (bp),5Y,7Y\nATM,80,\n2%,81,\n", quoteOptions{}, []float64{0.02}, []float64{0}, ""},

	// Histories at the money, and a corner with a tenor in it.
	{"Cap normal vols (bp)\nDate,5Y,10Y\n2031-03-03,70,\n2031-03-04,80,\n", quoteOptions{Date: date(2031, 3, 4)}, nil, []float64{0}, "at the money"},
	{"asof,ATM 5Y,ATM 10Y\n2031-03-04,0.008,\n", quoteOptions{}, nil, []float64{0}, ""},
	{"caldt,5,10\n2031-03-04,80,\n", quoteOptions{VolType: new(caps.Normal)}, nil, []float64{0}, ""},
	{"Cap vols 3M,2%,3%\n5Y,80bp,80bp\n", quoteOptions{}, []float64{0.02, 0.03}, nil, ""},

	// Doubts, which change no number.
	{"t,-50bp,0bp,100bp\n5Y,80bp,80bp,80bp\n", quoteOptions{}, []float64{-0.005, 0, 0.01}, nil, "warning…absolute, or offsets"},
	{"Cap prices\nt,0.02,0.03\n5,0.008,0.003\n", quoteOptions{}, []float64{0.02, 0.03}, nil, "warning…does not speak of volatilities"},
	{"Black vols\nt,50%,100%\n5,30,22\n", quoteOptions{}, []float64{0.5, 1}, nil, "warning…share of the forward"},
	{"Normal vols, bp/day\nt,2%,3%\n5Y,6.1,6.2\n", quoteOptions{VolUnit: market.BasisPoints}, []float64{0.02, 0.03}, nil, "warning…per day"},
	{"Inflation caps\nt,k,vol\n5,0.01,0.008\n", quoteOptions{}, []float64{0.01}, nil, "warning…nominal"},
	{"instrument,t,k,vol\ncaplet,5,0.01,0.008\n", quoteOptions{}, []float64{0.01}, nil, "warning…caplets"},
	{"Ccy,t,k,vol\nEUR,5,0.01,0.008\nUSD,5,0.02,0.008\n", quoteOptions{}, []float64{0.01, 0.02}, nil, "warning…one market's"},
	{"Start,t,k,vol\n1Y,5,0.01,0.008\n2Y,5,0.02,0.008\n", quoteOptions{}, []float64{0.01, 0.02}, nil, "warning…at spot"},
	{"index,t,k,vol\n0,5,0.01,0.008\n1,5,0.02,0.008\n", quoteOptions{}, []float64{0.01, 0.02}, nil, ""},
	{"Maturity / Strike price,0.02,0.03\n5,0.008,0.008\n", quoteOptions{}, []float64{0.02, 0.03}, nil, ""},

	// Whole numbers could be swaps' tenors, unless something says otherwise.
	{"Expiry,1,2\n5,80bp,80bp\n", quoteOptions{StrikeUnit: market.Percent}, []float64{0.01, 0.02}, nil, ""},
	{"Cap vols\nExpiry,1,2\n5,80bp,80bp\n", quoteOptions{}, []float64{0.01, 0.02}, nil, ""},
	{"Expiry/Strike,1,2\n5,80bp,80bp\n", quoteOptions{}, []float64{0.01, 0.02}, nil, ""},
	{"Expiry,K=1,K=2\n5,80bp,80bp\n", quoteOptions{}, []float64{0.01, 0.02}, nil, ""},
	{"Expiry,1.5,2\n5,80bp,80bp\n", quoteOptions{}, []float64{0.015, 0.02}, nil, ""},
}

func TestCapStrikes(t *testing.T) {
	for _, test := range capStrikes {
		test.options.DefaultTenor = 0.25
		file, err := market.ReadCapsFrom(strings.NewReader(test.text), &test.options)
		if err != nil {
			t.Errorf("%q: %v", test.text, err)
			continue
		}
		if !slices.EqualFunc(file.Quotes, test.absolute, func(q caps.Quote, strike float64) bool { return q.Maturity == 5 && q.Strike == strike }) ||
			!slices.EqualFunc(file.Relative, test.relative, func(q caps.RelativeQuote, offset float64) bool { return q.Maturity == 5 && q.Strike == offset }) {
			t.Errorf("%q: got %+v", test.text, file)
		}
		for mention := range strings.SplitSeq(test.note, "…") {
			wantNote(t, file.Notes, mention)
		}
		if !strings.Contains(test.note, "warning") {
			wantNoWarning(t, file.Notes)
		}

		// ReadQuotes must never pass a relative strike off as an absolute one.
		if old, err := market.ReadQuotesFrom(strings.NewReader(test.text), &test.options); err == nil && !slices.Equal(old.Quotes, file.Quotes) {
			t.Errorf("%q: ReadQuotes gives %+v", test.text, old.Quotes)
		}
	}
}

func TestGridsThatCouldBeSwaptions(t *testing.T) {
	for text, kind := range map[string]error{
		"Maturity,1,2,3\n5Y,80bp,80bp,80bp\n":                market.ErrAmbiguous,
		",1Y,5Y\n1,80bp,80bp\n2,80bp,80bp\n":                 market.ErrAmbiguous,
		"Expiry,0.5,1,2,5,10\n5Y,80bp,80bp,80bp,80bp,80bp\n": market.ErrAmbiguous,
		"Swaption vols\nExpiry,2%,3%\n5Y,80bp,80bp\n":        market.ErrFormat,
		"expiry,swap tenor,strike,vol\n5,1,0.02,0.008\n":     market.ErrFormat,
		"expiry,tenor,vol\n5,1,0.008\n5,10,0.008\n":          market.ErrFormat,
		"instrument,t,strike,vol\nswaption,5,0.02,0.008\n":   market.ErrFormat,
		"Swaption,-50,ATM,50\n1Y5Y,80bp,80bp,80bp\n":         market.ErrFormat,
	} {
		_, err := market.ReadCapsFrom(strings.NewReader(text), &quarterly)
		wantError(t, text, err, kind, "market.ReadSwaptions")
	}
}

func TestDefaultTenorYieldsToTheFile(t *testing.T) {
	file := readQuotes(t, "t,k,vol,tenor\n5,0.01,0.008,6M\n5,0.02,0.008,\n", quoteOptions{DefaultTenor: 0.25})
	if file.Quotes[0].Tenor != 0.5 || file.Quotes[1].Tenor != 0.25 {
		t.Errorf("got %+v", file.Quotes)
	}
}
