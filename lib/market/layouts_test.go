package market_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
)

const (
	ecbKey        = "YC.B.U2.EUR.4F.G_N_A.SV_C_YM."
	ecbAllKey     = "YC.B.U2.EUR.4F.G_N_C.SV_C_YM."
	bundesbankKey = "BBSIS.D.I.%s.ZI.EUR.S1311.B.A604.R%sX.R.A.A._Z._Z.A"
)

// ecbRows begins, as a whole download does, with more rows of parameters than
// are searched for a header.
var ecbRows = "TITLE,OBS_VALUE,TIME_PERIOD,FM_MATURITY,KEY,UNIT\n" + strings.Repeat("\"Beta, 0\",1.5,2031-03-04,,"+ecbKey+"BETA0,PURE_NUMB\n", 120) +
	"a,9,2031-03-04,," + ecbKey + "IF_2Y,PCPA\na,8,2031-03-04,," + ecbKey + "PY_2Y,PCPA\na,2.5,2031-03-04,," + ecbKey + "SR_1Y6M,PCPA\n" +
	"a,3,2031-03-04,," + ecbKey + "SR_2Y,PCPA\na,4,2031-03-03,," + ecbKey + "SR_2Y,PCPA\n"

var ecbTwoCurves = ecbRows + "a,5,2031-03-04,," + ecbAllKey + "SR_1Y,PCPA\na,5,2031-03-04,," + ecbAllKey + "SR_2Y,PCPA\n"

func bundesbankFile(kind string) string {
	return fmt.Sprintf(";"+bundesbankKey+";"+bundesbankKey+"_FLAGS;"+bundesbankKey+"\nDezimalstellen;2;;2\nStand vom;05.03.2031 12:08:55 Uhr;;\n2031-03-04;3,00;;3,00\n2031-03-05;.;Kein Wert;.\n",
		kind, "02X", kind, "02X", kind, "01X")
}

// curveLayouts give P(2), and a note.
var curveLayouts = []struct {
	text    string
	options curveOptions
	want    float64
	note    string
}{
	// Publishers, with other series and in other orders.
	{ecbRows, curveOptions{}, math.Exp(-0.06), "ECB's spot rates"},
	{ecbTwoCurves, curveOptions{Column: "g_n_c"}, math.Exp(-0.1), "ECB's spot rates"},
	{"Series,Fed funds,10y TIPS,2y,1y\nMultiplier:,1,1,1,1\nTime Period,RIFSPFF_N.B,RIFLGFCY10_XII_N.B,RIFLGFCY02_N.B,RIFLGFCY01_N.B\n2031-03-04,9,1,4,4\n2031-03-08,9,ND,ND,ND\n",
		curveOptions{}, math.Pow(1.02, -4), "using 2031-03-04"},
	{"Time Period,RIFLGFCY01_N.M,RIFLGFCY02_N.M\n2031-01,3,3\n2031-02,4,4\n", curveOptions{}, math.Pow(1.02, -4), "using 2031-02-28"},
	{"DATAFLOW,DATA_TYPE_FM,TIME_PERIOD,OBS_VALUE\nECB:YC(1.0),SR_1Y,2031-03-04,2\nECB:YC(1.0),SR_2Y,2031-03-04,3\n", curveOptions{}, math.Exp(-0.06), "ECB's spot rates"},
	{"date,series_id,value\n2031-03-04,DGS1,4\n2031-03-04,DGS2,4\n", curveOptions{}, math.Pow(1.02, -4), "FRED"},
	{"DATE,DFII5,DFII10\n2031-03-04,2,2\n", curveOptions{}, math.Pow(1.01, -4), "warning"},
	{bundesbankFile("ZST"), curveOptions{Compounding: market.Annual}, math.Pow(1.03, -2), "Bundesbank's zero"},
	{bundesbankFile("ZAR"), curveOptions{}, math.Pow(1.03, -2), "Bundesbank's par"},
	{"Date, ZC1025YR, ZC200YR,\n2031-03-04, 0.04, 0.03,\n", curveOptions{}, math.Exp(-0.06), "Canada"},
	{",Main menu,Euro\n,,EUR_31_03_2031_SWP_LLP_20_EXT_40_UFR_3.30\n,LLP,20\n,1,2.5%\n,2,3%\n,150,3%\n", curveOptions{}, math.Pow(1.03, -2), "EIOPA"},
	{"Spot curve\nmonths:,12,24\nyears:,1,2\n47910,4,4\n47911,3,3\n", curveOptions{}, math.Exp(-0.06), "using 2031-03-04"},
	{"Real-time zero rates\nt,zero\n2,3\n", curveOptions{}, math.Exp(-0.06), ""},
	{"Date,A,B\n2031-03-04,2,3\n", curveOptions{Columns: "zero 1Y=A,zero 2Y=B"}, math.Exp(-0.06), ""},
	{"Real spot curve\nyears:,1,2\n2031-03-04,3,3\n", curveOptions{}, math.Exp(-0.06), "warning: the title speaks of real"},

	// Forward rates: flat to 1 year, then rising linearly.
	{"t,forward rate\n1,0.02\n2,0.04\n", curveOptions{Kind: market.ForwardRates}, math.Exp(-0.05), "integrated"},
	{"t,fwd,zero\n0,0.02,0.1\n2,0.04,0.1\n", curveOptions{Kind: market.ForwardRates}, math.Exp(-0.06), "integrated"},
	{"Forward curve\nt,rate\n2,0.03\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.06), "warning: the title speaks of forward"},
	{"Euribor forward curve\nt,df\n2,0.9\n", curveOptions{}, 0.9, ""},

	// Dates. 2029-03-04 is 730 days before 2031-03-04.
	{"Maturity,DF\n2031-03-04,0.9\n", curveOptions{Date: date(2029, 3, 4)}, 0.9, "from 2029-03-04"},
	{"Date,DF\n2031-03-04,0.9\n", curveOptions{Today: date(2029, 3, 4)}, 0.9, "from 2029-03-04"},
	{"Date,DF\n2029-03-04,1\n2031-03-04,0.9\n", curveOptions{Today: date(2029, 3, 9)}, 0.9, "from 2029-03-04"},
	{"Exported 2029-03-09\nValuation date:,4 March 2029\nEnd date,DF\n47911,0.9\n", curveOptions{}, 0.9, "from 2029-03-04"},
	{"As of 04/03/2029\nTenor,Date,DF\n3W,25/03/2029,0.999\n2Y,04/03/2031,0.9\n", curveOptions{}, 0.9, "from 2029-03-04"},
	{"As of 04/03/2029\nTenor,Date,DF\n1M,04/04/2029,0.999\n2Y,04/03/2031,0.9\n", curveOptions{}, 0.9, "from 2029-03-04"},
	{"As of 03/04/2029\nTenor,Date,DF\n3W,25/03/2029,0.999\n2Y,04/03/2031,0.9\n", curveOptions{}, 0.9, "from 2029-03-04"},
	{"As of,Curve,Date,DF\n2029-03-04,A,2031-03-04,0.8\n2029-03-04,B,2031-03-04,0.9\n2029-03-03,B,2031-03-04,0.7\n", curveOptions{Column: "B"}, 0.9, "latest date"},
	{"As of 2029-03-04\nInstrument,Tenor,Maturity,DF\nfuture,SFRH1,2031-03-04,0.9\n", curveOptions{}, 0.9, "ACT/365F"},
	{"Tenor,Date,DF\n1Y,2030-03-06,0.95\n2Y,2031-03-06,0.9\n", curveOptions{}, 0.9, "more exact…CurveOptions.Date"},

	// Cross-checks.
	{"As of 2029-03-04\nTenor,Date,DF\n1Y,2030-03-04,0.95\n3Y,2031-03-04,0.9\n", curveOptions{}, 0.9, `warning: column "Tenor" disagrees…line 4`},
	{"Tenor,Date,DF\n1Y,2030-03-06,0.95\n2Y,2031-03-06,0.9\n3Y,2034-03-06,0.8\n", curveOptions{}, 0.9, `warning: column "Tenor" disagrees…line 4`},
	{"Tenor,Years,DF\n6M,2,0.9\n", curveOptions{}, 0.9, `warning: column "Tenor" disagrees`},
	{"t,zero %,df\n1,3.000,0.970446\n2,3.500,0.941765\n", curveOptions{}, 0.941765, "warning…disagree in 1 row (first on line 3)"},
	{"t,zero (annual),df\n2,0.08000,0.852144\n", curveOptions{}, 0.852144, "warning…disagree"},
	{"t,zero,df\n2,0.08000,0.857339\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.16), "warning…disagree"},
	{"t,par yield,df\n2,0.0500,0.9400\n", curveOptions{}, 0.94, "warning…disagree"},
	{"t,zero (annual),df\n2,0.031234,0.94\n", curveOptions{}, math.Pow(1.031234, -2), "more exact"},
	{"t,zero,df\n2,0.031234,0.94\n", curveOptions{}, 0.94, "more exact…CurveOptions.Kind"},

	// Headings that are nearly known, or given by the options.
	{"Maturty,Dicsount factor\n2,0.9\n", curveOptions{}, 0.9, `read column "Maturty" as the maturity…discount factor`},
	{"t,zero rate (precent)\n2,0.1\n", curveOptions{}, math.Exp(-0.002), "read column"},
	{"t,zero (anual)\n2,0.1\n", curveOptions{}, 1 / 1.21, "read column"},
	{"t,df,dfs\n2,0.9,0.8\n", curveOptions{}, 0.9, `ignored 1 column: "dfs"`},
	{"t,zero,Discount (curve A)\n2,0.03,0.8\n", curveOptions{}, math.Exp(-0.06), `warning: column "Discount (curve A)"…CurveOptions.Columns`},
	{"Laufzeit;Zins (%)\n2;0,1\n", curveOptions{Columns: "maturity=laufzeit,zero rate=Zins (%)"}, math.Exp(-0.002), ""},
	{"Tenor,Days,Zins,df\n1Y,730,3,0.8\n", curveOptions{Columns: "days=Days,zero annual=3"}, math.Pow(1.03, -2), ""},
	{"24,x,0.9\n", curveOptions{Columns: "months=1,df=3"}, 0.9, ""},
	{"Zero rates\nt,EUR,USD\n2,0.02,0.03\n", curveOptions{Column: "usd"}, math.Exp(-0.06), ""},
	{"Tenor,2031-03-03,2031-03-04\n2Y,0.02,0.03\n", curveOptions{Column: "2031-03-04", Kind: market.ZeroRates}, math.Exp(-0.06), ""},
	{"Curve,Zero 1Y,Zero 2Y\nEUR,0.02,0.02\nUSD,0.03,0.03\n", curveOptions{Column: "USD"}, math.Exp(-0.06), ""},

	// Other shapes.
	{"Years,1,2\nZero rate (%),2,3\nDiscount factor,0.95,0.9\n", curveOptions{}, 0.9, `only the row "Discount factor"`},
	{"Years,1,2\nZero rate (annual),2,3\n", curveOptions{}, math.Pow(1.03, -2), ""},
	{"Tenor,A,,Tenor,B\n2Y,4,,1Y,2\n5Y,5,,2Y,3\n", curveOptions{Column: "B", Kind: market.ZeroRates}, math.Exp(-0.06), ""},
	{"Tenor,A,,Tenor,B\n2Y,4,,1Y,2\n5Y,5,,2Y,3\n", curveOptions{Column: "A", Kind: market.ZeroRates}, math.Exp(-0.08), ""},
	{"# maturity zero_rate\n2 0.03\n", curveOptions{}, math.Exp(-0.06), ""},
	{"Tenor,Zero\nP6M,0.01\nP2Y,0.03\n", curveOptions{}, math.Exp(-0.06), ""},

	{"Maturity date,DF\n04-Mar-31,0.9\n04-Mar-61,0.4\n", curveOptions{Date: date(2029, 3, 4)}, 0.9, "from 2029-03-04"},
	{"Zero rate term structure\nAs of 2029-03-04\nPillar Date,Discount Factor\n2031-03-04,0.9\n", curveOptions{}, 0.9, "from 2029-03-04"},
	{"t,df\n2,0.9\n\"Source: a desk, 4 March 2031,\nand its broker, in 2031\"\n", curveOptions{}, 0.9, "ignored the text"},
	{"Zero curve\ncaldt,1,2\n20310303,9,9\n20310304,3,3\n", curveOptions{}, math.Exp(-0.06), "using 2031-03-04"},
	{"Title,Zero 1Y,Zero 2Y\nFrequency,Monthly,Monthly\nUnits,Per cent,Per cent\nMultiplier,1,1\n2031-03-04,0.1,0.1\n", curveOptions{}, math.Exp(-0.002), "3 rows above the data"},
	{"id;t;zero (bp)\n1.1;0,5;900\n1.2;2;1.000\n", curveOptions{}, math.Exp(-0.2), `ignored 1 column: "id"`},
	{"t,zero\n1,99\n2,101\n", curveOptions{}, math.Exp(-0.0202), "in bp"},

	// Doubts, which change no number.
	{"t,coupon,yield\n2,5,3\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.06), `warning: column "coupon" has coupons`},
	{"t,zero,Compounding\n2,0.03,Annual\n", curveOptions{}, math.Exp(-0.06), `warning: the file says "Compounding: Annual"`},
	{"t,zero\n2,0.03\nAll rates are compounded quarterly.\n", curveOptions{}, math.Exp(-0.06), "warning…taken to be continuous"},
	{"Monthly zero rates\nt,zero\n2,0.03\n", curveOptions{}, math.Exp(-0.06), ""},
	{"Day count: Actual/360\nt,zero\n2,0.03\n", curveOptions{}, math.Exp(-0.06), "warning…365 days"},
	{"Zero spread curve\nt,value\n2,0.03\n", curveOptions{}, math.Exp(-0.06), "warning…whole rates"},
	{"t,zero,Change\n2,0.03,0.001\n", curveOptions{}, math.Exp(-0.06), ""},
	{"Start,t,zero\n0,1,0.02\n1,2,0.03\n", curveOptions{}, math.Exp(-0.06), "warning…starting today"},
	{"Type,t,par\nFRA,1,0.04\nSwap,2,0.04\n", curveOptions{}, math.Pow(1.02, -4), `warning: column "Type" has "FRA", "Swap"`},
	{"Term,zero\n2,0.03\n6,0.03\n12,0.03\n", curveOptions{}, math.Exp(-0.06), "warning…months or days"},
	{"t,zero %\n2,3\n3,0.031\n4,3.2\n", curveOptions{}, math.Exp(-0.06), `warning: line 3: zero rate "0.031"`},
	{"t,df\n1,0.97\n2,0.94\n3,0.19\n", curveOptions{}, 0.94, "warning: line 4…out of line"},
	{"t,df\n1D,0.9999\n2D,0.9999\n3D,0.9997\n2Y,0.94\n", curveOptions{}, 0.94, ""},
	{"Date,DGS1,DGS2,DGS5\n2031-03-03,3,3,3\n2031-03-04,4,,\n", curveOptions{}, math.Pow(1.02, -4), "warning: 2031-03-04 has 1 value, where 2031-03-03 has 3"},
	{"Curve,t,df\nshort,1,0.95\nlong,2,0.9\n", curveOptions{}, 0.9, "warning: read all rows as one curve"},

	// Screens.
	{"t,df,Unit\n2,0.9,pct\n", curveOptions{}, 0.9, ""},
	{"Zero curve\nt,rate,notional\n2,0.03,100\n", curveOptions{}, math.Exp(-0.06), ""},
	{"Term,Unit,Zero ask,Zero bid\n24,MO,3.1,2.9\n3,YR,,3\n", curveOptions{}, math.Exp(-0.06), "took the mid…skipped 1"},
	{"Tenor,Bid,Ask,Mid\n2Y,1,2,3\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.06), ""},
	{"Tenor,Zero bid\n2Y,3\n", curveOptions{}, math.Exp(-0.06), `read column "Zero bid"`},
	{"Tenor,Zero,Unit\n2Y,0.1,%\n", curveOptions{}, math.Exp(-0.002), ""},
}

func TestCurveLayouts(t *testing.T) {
	for _, test := range curveLayouts {
		t.Run(fmt.Sprintf("%.60s", test.text), func(t *testing.T) {
			file := readCurve(t, test.text, test.options)
			wantDiscount(t, file.Curve, 2, test.want)
			for mention := range strings.SplitSeq(test.note, "…") {
				wantNote(t, file.Notes, mention)
			}
			if !strings.Contains(test.note, "warning") && test.options.Columns == "" {
				wantNoWarning(t, file.Notes)
			}
		})
	}
}

var sofr = Must(dates.Named("usd-sofr"))

var refusedCurves = []struct {
	text     string
	options  curveOptions
	kind     error
	mentions string
}{
	{ecbTwoCurves, curveOptions{}, market.ErrAmbiguous, `"G_N_A", "G_N_C"…CurveOptions.Column`},
	{ecbTwoCurves, curveOptions{Column: "AAA"}, market.ErrNoData, `"G_N_A", "G_N_C"`},
	{"KEY,TIME_PERIOD,OBS_VALUE\n" + ecbKey + "SR_10Y,2031-03-03,3\n" + ecbKey + "SR_10Y,2031-03-04,3\n", curveOptions{}, market.ErrFormat, "one maturity is not a curve"},
	{"KEY,TIME_PERIOD,OBS_VALUE\nEXR.D.USD.EUR.SP00.A,2031-03-03,1.1\n", curveOptions{}, market.ErrFormat, "EXR.D…no known yield curve"},
	{"x,DGS1\n1,2\n", curveOptions{Columns: "t=1,strike=2"}, market.ErrFormat, "gives only the maturity, strike"},
	{"EUR_31_03_2031_SWP_LLP_20_EXT_40,x\n0.03,a\n", curveOptions{}, market.ErrFormat, "no header"},
	{"Date,SVENF01,SVENF02\n2031-03-04,3,3\n", curveOptions{}, market.ErrAmbiguous, "forward rates"},
	{"Years,1,2\nForward rate,3,3\n", curveOptions{Kind: market.ZeroRates}, market.ErrConflict, "forward rates"},
	{"Tenor,Zero,,Tenor,Zero\n1Y,3,,2Y,4\n", curveOptions{}, market.ErrConflict, `"zero rate=2"`},
	{"Spot curve\nyears:,1,2,3,4,5,6,7,8,9,10\n2031-03-04" + strings.Repeat(",0.05", 10), curveOptions{}, market.ErrAmbiguous, "CurveOptions.Unit"},
	{"t,forward\n1,0.03\n", curveOptions{Kind: market.ZeroRates}, market.ErrConflict, "forward rates"},
	{"t,forward\n1,0.03\n", curveOptions{Kind: market.ForwardRates, Compounding: market.Simple}, market.ErrConflict, "simple"},
	{"Date,Yield\n2031-03-03,3\n2031-03-04,3\n", curveOptions{Kind: market.ZeroRates, Today: date(2031, 3, 4)}, market.ErrFormat, "line 2…history of one rate"},
	{"As of 03/04/2031\nDate,DF\n2032-06-01,0.9\n", curveOptions{}, market.ErrAmbiguous, `line 1…"03/04/2031"…CurveOptions.DateOrder`},
	{"Downloaded 2031-03-04\nDate,DF\n2032-06-01,0.9\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Date"},
	{"2031-03-04 and 2031-03-05\nDate,DF\n2032-06-01,0.9\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Date"},
	{"Term,Unit,Zero\n6,Monate,3\n2,YR,3\n", curveOptions{}, market.ErrFormat, `line 2…unit "Monate"`},
	{"Curve,t,df\nA,1,0.9\nB,1,0.8\n", curveOptions{}, market.ErrAmbiguous, `"A", "B"`},
	{"t,EUR,USD\n2,0.02,0.03\n", curveOptions{}, market.ErrFormat, `CurveOptions.Column…"EUR", "USD"`},
	{"t,Zero rate ACT/365\n2,0.02\n", curveOptions{}, market.ErrFormat, `CurveOptions.Column…"Zero rate ACT/365"`},
	{"t,df\n2,0.9\n", curveOptions{Column: "USD"}, market.ErrFormat, `"USD"…"t", "df"`},
	{"Laufzeit;Zins\n2;3\n", curveOptions{}, market.ErrFormat, `"Laufzeit, Zins"…CurveOptions.Columns`},
	{"Laufzeit;Zins\n2;3\n", curveOptions{Columns: "maturity=1,colour=2"}, market.ErrOption, `"colour"`},
	{"t,df,x\n2,0.9,1\n", curveOptions{Columns: "strike=x"}, market.ErrOption, `"strike"`},
	{"t,df\n2,0.9\n", curveOptions{Sheet: "Curve"}, market.ErrConflict, "not a workbook"},
	{"id,type,notional,expiry,rate\na,cap,1e6,2,0.03\n", curveOptions{}, market.ErrFormat, "trades"},
	{"t,bid,ask\n1,99.1,100.2\n2,99.8,100.5\n", curveOptions{Kind: market.ParYields}, market.ErrAmbiguous, "bond prices"},
	{"t,coupon,bid,ask\n1,3,99.1,100.2\n", curveOptions{Kind: market.ParYields, Unit: market.BasisPoints}, market.ErrFormat, "bond prices"},
	{"t,coupon,bond price\n1,3,99.1\n", curveOptions{Unit: market.Percent}, market.ErrFormat, "bond prices"},
	{"t,coupon,clean,ytm\n1,3,99.1,3.9\n", curveOptions{}, market.ErrFormat, `pick one of "ytm"`},
	{"t,zero\n1,0.5\n2,0.6\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Unit to percent"},
	{"2031-03,3,4\n2031-04,3,4\n", curveOptions{Kind: market.ZeroRates}, market.ErrFormat, "no header"},
	{"ATM cap vols\nDate,1Y,2Y\n2031-03-04,80,85\n", curveOptions{Kind: market.ZeroRates}, market.ErrFormat, "market.ReadCaps"},
	{"<!DOCTYPE html>\n<html>", curveOptions{}, market.ErrFormat, "web page"},
	{`{"observations": []}`, curveOptions{}, market.ErrFormat, "JSON"},
	{"%PDF-1.7", curveOptions{}, market.ErrFormat, "PDF"},
	{"t,swap rate\n1,0.03\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Convention"},
	{"t,swap rate\n1,0.03\n", curveOptions{Convention: &sofr}, market.ErrAmbiguous, "CurveOptions.Today"},
	{"t,swap rate\n1,0.03\n", curveOptions{Convention: &sofr, Compounding: market.Quarterly}, market.ErrConflict, "every 12 months"},
	{"t,swap rate\n1,0.03\n", curveOptions{Convention: &dates.Convention{}, Today: date(2031, 3, 4)}, market.ErrFormat, "line 2"},
	{"As of 2031-03-04\nDate,swap rate\n2032-03-08,0.03\n", curveOptions{Convention: &sofr}, market.ErrFormat, "tenors"},
}

func TestRefusedCurves(t *testing.T) {
	for _, test := range refusedCurves {
		_, err := market.ReadCurveFrom(strings.NewReader(test.text), &test.options)
		wantError(t, test.text, err, test.kind, test.mentions)
	}
}

// A forward rate a + bt integrates exactly, to aT + bT²/2.
func TestLinearForwardsIntegrateExactly(t *testing.T) {
	c := readCurve(t, "Instantaneous forwards\nyears:,0,0.5,3,10\n2031-03-04,2,2.1,2.6,4\n", curveOptions{Kind: market.ForwardRates}).Curve
	for _, maturity := range c.Maturities() {
		wantDiscount(t, c, maturity, math.Exp(-0.02*maturity-0.001*maturity*maturity))
	}
}

// With the forward rate f₁ to 2 years and f₂ after, a continuous coupon has a closed form.
func TestECBParYieldsPayContinuously(t *testing.T) {
	const f1, f2 = 0.02, 0.04
	p2, p10 := math.Exp(-2*f1), math.Exp(-2*f1-8*f2)
	yield := (1 - p10) / ((1-p2)/f1 + (p2-p10)/f2)
	file := readCurve(t, fmt.Sprintf("Date,%sPY_2Y,%[1]sPY_10Y\n2031-03-04,%v,%v\n", ecbKey, 100*f1, 100*yield), curveOptions{})
	wantDiscount(t, file.Curve, 2, p2)
	wantDiscount(t, file.Dated, 10, p10)
}

func TestOvernightScreenRepricesItsQuotes(t *testing.T) {
	const screen = "USD overnight swaps, 19 March 2024\nTerm;Unit;Ticker;Final Bid Rate;Final Ask Rate\n" +
		"1;WK;x;5.31;5.33\n3;MO;x;5.30;5.32\n18;MO;x;4.80;4.82\n2;YR;x;4.55;4.57\n10;YR;x;3.90;3.92\n30;YR;x;3.60;3.62\n"
	file := readCurve(t, screen, curveOptions{Kind: market.SwapRates, Convention: &sofr})
	for tenor, want := range map[float64]float64{7.0 / 365: 0.0532, 0.25: 0.0531, 1.5: 0.0481, 2: 0.0456, 10: 0.0391, 30: 0.0361} {
		rate, _, err := Must(sofr.QuotedSwap(dates.New(2024, 3, 19), tenor)).Rate(file.Curve.Discount, nil)
		if err != nil {
			t.Fatal(err)
		}
		Near(t, fmt.Sprint("swap of ", tenor), rate, want, 1e-12)
	}

	// The Treasury's bonds are no swaps, whatever the convention of the options on them.
	bonds := readCurve(t, "Date,6 Mo,2 Yr\n12/31/2020,4,4\n", curveOptions{Convention: &sofr})
	wantDiscount(t, bonds.Curve, 2, math.Pow(1.02, -4))
}

func TestOptionsAreComparable(t *testing.T) {
	seen := map[any]bool{curveOptions{}: true, quoteOptions{}: true, market.SwaptionOptions{}: true}
	if !seen[curveOptions{}] || seen[curveOptions{Sheet: "a"}] {
		t.Error("options do not serve as keys")
	}
}
