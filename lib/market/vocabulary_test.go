package market

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
)

// A layoutSample has a name in braces for each heading that has synonyms.
type layoutSample struct {
	text string
	read func(string) (string, error)
	// except are synonyms that mean something else in this layout.
	except string
}

func curveOf(o CurveOptions) func(string) (string, error) {
	return func(text string) (string, error) {
		file, err := ReadCurveFrom(strings.NewReader(text), &o)
		return fmt.Sprint(orZero(file).Curve, orZero(file).Date), err
	}
}

func capsOf(text string) (string, error) {
	file, err := ReadCapsFrom(strings.NewReader(text), &QuoteOptions{DefaultTenor: 0.25, VolType: new(caps.Black)})
	return fmt.Sprint(orZero(file).Quotes, orZero(file).Relative, orZero(file).Date), err
}

func swaptionsOf(text string) (string, error) {
	file, err := ReadSwaptionsFrom(strings.NewReader(text), nil)
	return fmt.Sprint(orZero(file).Quotes, orZero(file).Date), err
}

var (
	anyCurve  = curveOf(CurveOptions{})
	zeroCurve = curveOf(CurveOptions{Kind: ZeroRates})
)

var layoutSamples = []layoutSample{
	{text: "{maturity},{df}\n1,0.97\n2,0.94", read: anyCurve},
	{text: "{tenor},{zero},{unit}\n12M,3,%\n2Y,3.1,%", read: anyCurve},
	{text: "{curve},{maturity},{par}\nA,1,3\nB,1,3.5\nB,2,3.6", read: curveOf(CurveOptions{Column: "B"})},
	{text: "{maturity},{swap}\n1,3\n2,3.1", read: curveOf(CurveOptions{Compounding: Annual})},
	{text: "{maturity},{fwd}\n1,3\n2,3.1", read: curveOf(CurveOptions{Kind: ForwardRates})},
	{text: "{date},{maturity},{rate}\n2031-03-03,1,2\n2031-03-04,1,3\n2031-03-04,2,3.1", read: zeroCurve},
	{text: "As of 2031-03-04\n{maturity},{df}\n2032-03-04,0.97\n2033-03-04,0.94", read: anyCurve},
	{text: "As of 2031-03-04\n{end date},{zero}\n2032-03-04,3\n2033-03-04,3.1", read: anyCurve},
	{text: "{tenor},{end date},{df}\n1Y,2032-03-08,0.97\n2Y,2033-03-08,0.94", read: curveOf(CurveOptions{Date: time.Date(2031, 3, 4, 0, 0, 0, 0, time.UTC)})},
	{text: "{date},1Y,2Y\n2031-03-03,2,2\n2031-03-04,3,3.1", read: zeroCurve},
	{text: "{date},1,2\n2031-03-03,2,2\n2031-03-04,3,3.1", read: zeroCurve},
	{text: "Date,{zero} 1Y,Zero 2Y\n2031-03-04,3,3.1", read: anyCurve},
	{text: "{maturity},1,2\n{df},0.97,0.94", read: anyCurve},
	{text: "{date},series,{rate}\n2031-03-04,DGS1,3\n2031-03-04,DGS2,3.1", read: anyCurve},

	{text: "{maturity},{strike},{vol},{vol type},{shift},{weight},{caplet},{backward looking}\n5,2%,20%,sln,1%,2,6M,true", read: capsOf},
	{text: "{instrument},{tenor},{offset},{vol}\ncap,5Y,0bp,20%\nswaption,5Y,0bp,30%", read: capsOf, except: "label"},
	{text: "{maturity},2%,3%\n5,20%,21%", read: capsOf},
	{text: "{strike},1Y,5Y\n2%,20%,21%", read: capsOf},
	{text: "{maturity},ATM\n5,20%", read: capsOf},
	{text: "{date},{maturity},{vol}\n2031-03-04,5,20%", read: capsOf},
	{text: "{date},1Y,5Y\n2031-03-04,20%,21%", read: capsOf},

	{text: "{maturity},{swap tenor},{strike},{vol}\n1,5,2%,80bp", read: swaptionsOf},
	{text: "Expiry,{tenor},{offset},{vol}\n1,5,0bp,80bp", read: swaptionsOf, except: "label"},
	{text: "{maturity},{swap tenor},-50,ATM,50\n1,5,79,80,82", read: swaptionsOf},
	{text: "{maturity},1Y,5Y\n2Y,80,81\n10Y,82,83", read: swaptionsOf, except: "term"},
	{text: "{swap tenor},1Y,5Y\n2Y,80,81\n10Y,82,83", read: swaptionsOf},
	{text: "Name,{vol}\n1Yx5Y,80", read: swaptionsOf},
	{text: "{date},1Yx5Y,5Yx5Y\n2031-03-04,80,81", read: swaptionsOf},
}

// Each synonym must give what the sample's own heading does. It is tried as one word
// and, since spaces may be the delimiter, as several.
func TestEverySynonymInEveryLayout(t *testing.T) {
	slot, bare := regexp.MustCompile(`\{[a-z ]+\}`), strings.NewReplacer("{", "", "}", "")
	ending := regexp.MustCompile(`\B(date|rates?|yields?|factors?|price|tenor|type|name|vol)$`)
	covered := map[role]bool{notionalRole: true} // It only marks a table of trades.
	for _, sample := range layoutSamples {
		want, err := sample.read(bare.Replace(sample.text))
		if err != nil {
			t.Fatalf("%q: %v", sample.text, err)
		}
		for _, name := range slot.FindAllString(sample.text, -1) {
			r := parseHeading(bare.Replace(name)).role
			covered[r] = true
			for _, synonym := range slices.Sorted(maps.Keys(roles)) {
				if roles[synonym] != r || synonym == sample.except {
					continue
				}
				for _, spelling := range slices.Compact([]string{synonym, ending.ReplaceAllString(synonym, " $1")}) {
					text := bare.Replace(strings.Replace(sample.text, name, strings.ToUpper(spelling), 1))
					if got, err := sample.read(text); err != nil || got != want {
						t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
					}
				}
			}
		}
	}
	for _, r := range roles {
		if !covered[r] {
			t.Fatalf("no sample has the %s", r)
		}
	}
}
