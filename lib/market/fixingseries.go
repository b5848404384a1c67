package market

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// A rateSeries is one of the histories in a file of fixings.
type rateSeries struct {
	label  string // the file's own words for it; empty under a heading such as "rate"
	name   string // of the benchmark, if the label gives one
	column int
	rows   []table.Row
}

// The patterns below match a [plainLabel]. Their codes are those of FRED, the ECB's
// data set EST, and the Bank of England's database.

// benchmarks are the rates known by name. Those of no built-in convention are here
// so that they are never taken for one that is.
var benchmarks = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"SOFR", regexp.MustCompile(`sofr|secured overnight financing`)},
	{"ESTR", regexp.MustCompile(`\b(eur ?|e)str\b|\bester\b|euro short term|eu000a2x2a25 wt|ecbestrvolwgttrmdmnrt`)},
	{"SONIA", regexp.MustCompile(`sonia|iudsoia|sterling overnight`)},
	{"EURIBOR", regexp.MustCompile(`euribor`)},
	{"EFFR", regexp.MustCompile(`\b(effr|dff|fedfunds)\b|fed(eral)? funds`)},
	{"OBFR", regexp.MustCompile(`obfr`)},
	{"TGCR", regexp.MustCompile(`tgcr`)},
	{"BGCR", regexp.MustCompile(`bgcr`)},
	{"EONIA", regexp.MustCompile(`eonia`)},
	{"Bank Rate", regexp.MustCompile(`bank rate|iudbedr`)},
	{"LIBOR", regexp.MustCompile(`libor`)},
	{"SARON", regexp.MustCompile(`saron`)},
	{"TONA", regexp.MustCompile(`\btonar?\b`)},
}

var (
	// statistic matches what is published beside a rate, once partOfName is taken out.
	statistic = regexp.MustCompile(`percentile|volume|average|avg|compound|\b(sofr|sonia|estr) ?index|\bhsta\b|` +
		`\b(sofr|effr)(\d\d?|vol|ai)\b|eu000a2|ecbestr|iudzos2`)
	partOfName = regexp.MustCompile(`overnight index average|volume weighted|eu000a2x2a25 wt|ecbestrvolwgttrmdmnrt`)
	// publishedInPercent matches the headings of a publisher's own download.
	publishedInPercent = regexp.MustCompile(`observation date|obs value|iud[a-z]{4}|eu000a2|ecbestr`)

	rateTerm   = regexp.MustCompile(`(\d\d?) ?(?:([mwy])d?|(m)onths?|(w)eeks?|(y)ears?)\b`)
	separators = regexp.MustCompile(`[^\pL\d]+`)
)

// plainLabel returns a label as lower-case words.
func plainLabel(label string) string {
	label = strings.ReplaceAll(strings.ToLower(label), "€", "e")
	return strings.TrimSpace(separators.ReplaceAllString(label, " "))
}

// rateName returns the benchmark and the term that a label mentions, as in
// "EURIBOR 6M". Either may be missing.
func rateName(label string) (name string) {
	label = plainLabel(label)
	for _, b := range benchmarks {
		if b.pattern.MatchString(label) {
			name = b.name
			break
		}
	}
	if term := rateTerm.FindStringSubmatch(label); term != nil {
		name += " " + strings.ToUpper(strings.Join(term[1:], ""))
	}
	return strings.TrimSpace(name)
}

func (s *rateSeries) isStatistic() bool {
	return statistic.MatchString(partOfName.ReplaceAllString(plainLabel(s.label), ""))
}

// isRateOf reports whether a convention's name, such as eur-euribor-6m, mentions the series.
func (s *rateSeries) isRateOf(convention string) bool {
	return s.name != "" && strings.Contains(" "+plainLabel(convention)+" ", " "+plainLabel(s.name)+" ")
}

// pickSeries returns the rate that the options ask for, or else the likeliest.
func (t *fixingTable) pickSeries(o FixingOptions) (*rateSeries, error) {
	all := t.allSeries()
	if len(all) == 0 {
		return nil, t.Fault(ErrNoData, "there are no rates below the header %v", t.Header)
	}
	field := t.Options.Field("Rate")
	kept := those(all, func(s *rateSeries) bool { return !s.isStatistic() })
	switch wanted := plainLabel(o.Rate); {
	case o.Rate != "":
		if kept = those(all, func(s *rateSeries) bool { return plainLabel(s.label) == wanted }); len(kept) == 0 {
			kept = those(all, func(s *rateSeries) bool { return s.name != "" && s.name == rateName(wanted) && !s.isStatistic() })
		}
		if len(kept) == 0 {
			return nil, t.Fault(ErrNoData, "%v is %s, but the file has %s", field, table.Quoted(o.Rate), t.listed(all))
		}
	case len(kept) == 0:
		return nil, t.Fault(table.ErrOtherTable, "%s is an average, an index or a statistic, and not a daily fixing; download the rate itself, or insist with %v", t.listed(all), field)
	}
	for _, preferred := range []func(*rateSeries) bool{
		func(s *rateSeries) bool { return s.isRateOf(o.Convention) },
		func(s *rateSeries) bool { return slices.ContainsFunc(dates.Names(), s.isRateOf) },
	} {
		if better := those(kept, preferred); len(better) > 0 {
			kept = better
		}
	}
	s := kept[0]
	switch {
	case len(kept) > 1:
		return nil, t.Fault(ErrAmbiguous, "the file has the rates %s; pick one with %v", t.listed(kept), field)
	case o.Rate != "":
	case s.name == "" && s.label != "":
		t.Warnf("%s is no rate known by name, and is taken for that of every floating trade", table.Quoted(s.label))
	case len(all) > 1:
		t.Notef("took %s from among %s; %v picks another", t.listed(kept), table.Counted(len(all), "rate"), field)
	}
	return s, nil
}

func those(all []*rateSeries, keep func(*rateSeries) bool) []*rateSeries {
	return slices.DeleteFunc(slices.Clone(all), func(s *rateSeries) bool { return !keep(s) })
}

func (t *fixingTable) listed(all []*rateSeries) string {
	labels := make([]string, len(all))
	for i, s := range all {
		labels[i] = cmp.Or(s.label, t.Header.At(s.column))
	}
	return table.Listed(labels)
}
