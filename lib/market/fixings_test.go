package market_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/message"
)

type fixingOptions = market.FixingOptions

// The layouts are the publishers', and the numbers are invented.
const (
	newYorkFed = "Effective Date,Rate Type,Rate (%),1st Percentile (%),Volume ($Billions),30-Day Average SOFR,SOFR Index,Revision Indicator (Y/N),Footnote ID\n" +
		"03/14/2024,SOFRAI,,,,5.32,1.12,,\n03/14/2024,EFFR,5.33,5.31,90,,,,\n03/14/2024,SOFR,5.31,5.28,1700,,,,2\n03/13/2024,EFFR,5.34,5.31,91,,,Y,\n03/13/2024,sofr,5.3,5.27,1710,,,,\n"
	euribors = "Date,Euribor 3M,Euribor 6-month\n2024-03-13,3.9,3.8\n"
)

var fixingFiles = []struct {
	text    string
	options fixingOptions
	want    string // the name, the fixings and the messages, or a part of those
}{
	{newYorkFed, fixingOptions{}, `SOFR [{2024-03-13 0.053} {2024-03-14 0.0531}] [took "SOFR" from among 2 rates`},
	{newYorkFed, fixingOptions{Rate: "effr"}, "EFFR [{2024-03-13 0.0534} {2024-03-14 0.0533}] []"},
	{"Effective Date,Rate Type,Rate (%)\n03/05/2024,SOFR,5.31\n03/04/2024,SOFR,5.3\n", fixingOptions{}, "SOFR [{2024-03-04 0.053} {2024-03-05 0.0531}]"},
	{"Effective Date;Rate Type;Rate (%)\n05/03/2024;SOFR;5,310\n04/03/2024;SOFR;5,3\n", fixingOptions{}, "SOFR [{2024-03-04 0.053} {2024-03-05 0.0531}]"},
	// FRED, which marks a holiday with a point or with nothing
	{"DATE,SOFR\n2024-01-12,5.31\n2024-01-15,.\n2024-01-16,5.32\n", fixingOptions{}, "SOFR [{2024-01-12 0.0531} {2024-01-16 0.0532}]"},
	{"observation_date,SOFR30DAYAVG,SOFR,SOFR99,DGS10\n2021-05-28,0.01,0.02,0.15,1.5\n2021-05-31,,,,\n", fixingOptions{}, "SOFR [{2021-05-28 0.0002}]"},
	{"observation_date,ECBESTRVOLWGTTRMDMNRT\n2021-05-28,-0.565\n", fixingOptions{}, "ESTR [{2021-05-28 -0.00565}]"},
	// The ECB's portal and its API
	{`"DATE","TIME PERIOD","Euro short-term rate - Total volume (EST.B.EU000A2X2A25.TT)","Euro short-term rate - Volume-weighted trimmed mean rate (EST.B.EU000A2X2A25.WT)"` +
		"\n" + `"2024-03-13","13 Mar 2024","50000","3.907"`, fixingOptions{}, "ESTR [{2024-03-13 0.03907}]"},
	{"KEY,FREQ,TIME_PERIOD,OBS_VALUE,DECIMALS\nEST.B.EU000A2X2A25.R25,B,2024-03-13,3.88,2\nEST.B.EU000A2X2A25.WT,B,2024-03-13,3.907,3\n", fixingOptions{}, "ESTR [{2024-03-13 0.03907}]"},
	// The Bank of England
	{`"Date","Daily Sterling overnight index average (SONIA) rate   [a] [b]   IUDSOIA"` + "\n" + `"13 Mar 21","0.0489"`, fixingOptions{}, "SONIA [{2021-03-13 0.000489}]"},
	{"SERIES,DESCRIPTION\nIUDSOIA,Daily Sterling overnight index average (SONIA) rate\n\nDATE,IUDBEDR,IUDSOIA\n13 Mar 2024,5.25,5.1891\n", fixingOptions{}, "SONIA [{2024-03-13 0.051891}]"},
	{"DATE,SERIES,VALUE\n13 Mar 2024,IUDSOIA,5.1891\n", fixingOptions{}, "SONIA [{2024-03-13 0.051891}]"},
	// Users' own
	{euribors, fixingOptions{Convention: "eur-euribor-6m"}, "EURIBOR 6M [{2024-03-13 0.038}]"},
	{"date,index,tenor,fixing\n2024-03-13,Euribor,3M,3.9%\n2024-03-13,Euribor,6M,3.8%\n", fixingOptions{Rate: "euribor3m"}, "EURIBOR 3M [{2024-03-13 0.039}] []"},
	{"Publication date,Reference date,€STR\n2024-03-14,2024-03-13,3.907\nSource: ECB\n", fixingOptions{}, "ESTR [{2024-03-13 0.03907}]"},
	{",rate\n2024-03-13,0.0531\n2024-03-13,0.0531\nAverage,0.0531\n", fixingOptions{}, " [{2024-03-13 0.0531}] [read each rate in decimal"},
	{"2024-03-13,531\n2024-03-14,530\n", fixingOptions{Columns: "date=1,rate bp=2"}, " [{2024-03-13 0.0531} {2024-03-14 0.053}]"},
	{"date,rate\n2024-03-13,5.31\n2024-03-14,0.053\n", fixingOptions{}, "warning: the rate jumps from 5.31% on 2024-03-13 to 0.053%"},
	{"DATE,DGS10\n2024-03-13,4.2\n", fixingOptions{}, `warning: "DGS10" is no rate known by name`},
}

func TestFixingsAreReadAsPublished(t *testing.T) {
	for _, c := range fixingFiles {
		file, err := market.ReadFixingsFrom(strings.NewReader(c.text), &c.options)
		if err != nil {
			t.Errorf("%s: %v", c.text, err)
		} else if got := fmt.Sprintf("%s %v %v", file.Fixings.Name(), file.Fixings.All(), message.Strings(file.Messages)); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestDoubtfulFixingsAreRefused(t *testing.T) {
	for _, c := range []struct {
		text    string
		options fixingOptions
		kind    error
		want    string
	}{
		{euribors, fixingOptions{}, market.ErrAmbiguous, "FixingOptions.Rate"},
		{newYorkFed, fixingOptions{Rate: "SONIA"}, market.ErrNoData, `"EFFR", "SOFR"`},
		{newYorkFed, fixingOptions{Unit: market.Decimal}, market.ErrConflict, "in percent"},
		{"DATE,SOFR90DAYAVG\n2024-03-13,5.35\n", fixingOptions{}, market.ErrFormat, "not a daily fixing"},
		{"DATE,IUDZOS2\n13 Mar 2024,108.2\n", fixingOptions{}, market.ErrFormat, "not a daily fixing"},
		{"date,SOFR\n2021-05-28,0.02\n", fixingOptions{}, market.ErrAmbiguous, "FixingOptions.Unit"},
		{"date,rate\n2024-03-13,5.31\n2024-03-14,531\n", fixingOptions{}, market.ErrAmbiguous, "line 3"},
		{"date,rate\n03/04/2024,5.31\n", fixingOptions{}, market.ErrAmbiguous, "FixingOptions.DateOrder"},
		{"date,rate\n2024-03-13,5.31\n2024-03-13,5.32\n", fixingOptions{}, market.ErrConflict, "line 3"},
		{"date,rate\n2024-03-13,5.31\nThursday,5.32\n", fixingOptions{}, market.ErrFormat, "line 3"},
		{"date,rate\n2024-03-13,5.31\n2024-03-14,five\n", fixingOptions{}, market.ErrFormat, "line 3"},
		{"date,rate\n2024-03-13,5,31\n", fixingOptions{}, market.ErrFormat, "decimal commas"},
		{"date,rate\n2024-03-13,.\n", fixingOptions{}, market.ErrNoData, "no rates"},
		{"maturity,rate\n1,5.31\n", fixingOptions{}, market.ErrFormat, "FixingOptions.Columns"},
	} {
		if _, err := market.ReadFixingsFrom(strings.NewReader(c.text), &c.options); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %v with %q", c.text, err, c.kind, c.want)
		}
	}
}

func FuzzReadFixings(f *testing.F) {
	for _, c := range fixingFiles {
		f.Add(c.text, c.options.Columns)
	}
	f.Fuzz(func(t *testing.T, text, columns string) {
		file, err := market.ReadFixingsFrom(strings.NewReader(text), &fixingOptions{Columns: columns})
		if err != nil {
			return
		}
		for _, fixing := range file.Fixings.All() {
			if rate, err := file.Fixings.On(fixing.Date); err != nil || !(math.Abs(rate) <= 1) {
				t.Fatalf("%v: got %v, %v", fixing.Date, rate, err)
			}
		}
	})
}
