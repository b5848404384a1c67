package market

import (
	"regexp"
	"slices"
)

// A publisher is a family of published series, and what its publisher says they
// are. docs/market-files.md gives the source of each convention.
type publisher struct {
	name string
	// code finds a series' name in a heading or a cell. Its groups, where it
	// has them, fill in the templates below; the group "curve" tells apart
	// curves of one kind.
	code           *regexp.Regexp
	maturity, date string
	// A table without codes is known by its shape.
	shape shape

	// role is empty where the title gives it. Compounding is empty where the
	// publisher does not state it, and the reader then asks.
	role        role
	scale       scale
	compounding Compounding
	// caveat says how the series differ from a market's curve.
	caveat string
}

// A shape describes a history's header. Its zero fields allow anything.
type shape struct {
	corner   *regexp.Regexp
	spelling *regexp.Regexp // of every maturity
	months   []float64      // that a maturity may have
	least    int            // number of maturities
}

func anyCase(pattern string) *regexp.Regexp { return regexp.MustCompile(`(?i)` + pattern) }

const (
	ecbKey        = `(\bB\.U2\.EUR\.4F\.(?P<curve>G_N_\w)\.SV_C_YM\.|^)` // or its last dimension alone
	ecbTerm       = `_(?P<t>\d+Y(\d+M)?|\d+M)\b`
	bundesbankKey = `\.ZI\.EUR\.(?P<curve>S\d+)\.B\.A\d+\.R(?P<y>\d\d)(XX|(?P<tenths>\d)X)\.[\w.]*\.A$`
	h15Key        = `\bRIFLGFC(?P<unit>[MY])(?P<n>\d\d)`
)

var (
	treasuryMonths   = []float64{1, 1.5, 2, 3, 4, 6, 12, 24, 36, 60, 84, 120, 240, 360}
	treasurySpelling = anyCase(`^[\d.,]+ (mo|month|yr)$`)
)

var publishers = []*publisher{
	{name: "the Federal Reserve's zero yields", code: anyCase(`^SVENY(?P<y>\d\d?)$`), maturity: "${y}Y", role: zeroRole, scale: publishedScale, compounding: Continuous},
	{name: "the Federal Reserve's par yields", code: anyCase(`^SVENPY(?P<y>\d\d?)$`), maturity: "${y}Y", role: parRole, scale: publishedScale, compounding: Semiannual},
	{name: "the Federal Reserve's forward rates", code: anyCase(`^SVENF(?P<y>\d\d?)$`), maturity: "${y}Y", role: forwardRole, scale: publishedScale, compounding: Continuous},
	{name: "the Treasury yields of H.15", code: anyCase(h15Key + `_N\.\w+$`), maturity: "${n}${unit}", role: parRole, scale: publishedScale, compounding: Semiannual},
	{name: "the inflation-indexed yields of H.15", code: anyCase(h15Key + `_XII_N\.\w+$`), maturity: "${n}${unit}", role: realRole, scale: publishedScale, compounding: Semiannual},
	{name: "FRED's Treasury yields", code: anyCase(`^DGS(?P<y>\d\d?)$`), maturity: "${y}Y", role: parRole, scale: publishedScale, compounding: Semiannual},
	{name: "FRED's Treasury yields", code: anyCase(`^DGS(?P<m>\d\d?)MO$`), maturity: "${m}M", role: parRole, scale: publishedScale, compounding: Semiannual},
	{name: "FRED's inflation-indexed yields", code: anyCase(`^DFII(?P<y>\d\d?)$`), maturity: "${y}Y", role: realRole, scale: publishedScale, compounding: Semiannual},
	{name: "the ECB's spot rates", code: anyCase(ecbKey + `SR` + ecbTerm), maturity: "${t}", role: zeroRole, scale: publishedScale, compounding: Continuous},
	{name: "the ECB's par yields", code: anyCase(ecbKey + `PY` + ecbTerm), maturity: "${t}", role: parRole, scale: publishedScale, compounding: Continuous},
	{name: "the ECB's forward rates", code: anyCase(ecbKey + `IF` + ecbTerm), maturity: "${t}", role: forwardRole, scale: publishedScale, compounding: Continuous},
	{name: "the Bank of Canada's zero yields", code: anyCase(`^ZC(?P<y>\d\d?)(?P<hundredths>\d\d)YR$`), maturity: "${y}.${hundredths}Y", role: zeroRole, scale: rateScale, compounding: Continuous},
	{name: "the Bundesbank's zero rates", code: anyCase(`\bBBSIS\.\w\.I\.ZST` + bundesbankKey), maturity: "${y}.${tenths}0Y", role: zeroRole, scale: publishedScale},
	{name: "the Bundesbank's par yields", code: anyCase(`\bBBSIS\.\w\.I\.ZAR` + bundesbankKey), maturity: "${y}.${tenths}0Y", role: parRole, scale: publishedScale, compounding: Annual},
	{name: "EIOPA's risk-free rates", code: anyCase(`^(?P<curve>[A-Z]{2,3})_(?P<d>\d\d?)_(?P<m>\d\d?)_(?P<y>\d{4})_\w+_LLP_`), date: "${y}-${m}-${d}", role: zeroRole, scale: rateScale, compounding: Annual,
		caveat: "EIOPA's curve is a regulatory one: it deducts a credit risk adjustment from market rates, may add a volatility adjustment, and past its last liquid point is extrapolated to an ultimate forward rate"},

	{name: "the Bank of England's curve", shape: shape{corner: anyCase(`^(years|months):$`), least: 10}, scale: publishedScale, compounding: Continuous},
	{name: "the US Treasury's real par yields", shape: shape{spelling: treasurySpelling, months: []float64{60, 84, 120, 240, 360}, least: 4}, role: realRole, scale: publishedScale, compounding: Semiannual},
	{name: "the US Treasury's semiannual par yields", shape: shape{spelling: treasurySpelling, months: treasuryMonths}, role: parRole, scale: publishedScale, compounding: Semiannual},
	{name: "the US Treasury's semiannual par yields", shape: shape{months: treasuryMonths, least: 12}, role: parRole, scale: publishedScale, compounding: Semiannual},
}

// parseCode returns the meaning of a publisher's code, or the zero heading.
func parseCode(text string) heading {
	if isFigures(text) {
		return heading{}
	}
	for _, p := range publishers {
		if p.code == nil {
			continue
		}
		if groups := p.code.FindStringSubmatchIndex(text); groups != nil {
			fill := func(template string) string { return string(p.code.ExpandString(nil, template, text, groups)) }
			return heading{role: p.role, marks: marks{compounding: p.compounding}, key: fill(p.maturity), publisher: p, curve: fill("${curve}"), date: fill(p.date)}
		}
	}
	return heading{}
}

// publisherByShape recognises a history that does not say what it holds.
func (l *layout) publisherByShape() *publisher {
	if l.keyRole == "" {
		return nil
	}
	for _, p := range publishers {
		if p.code == nil && l.hasShape(p.shape) {
			return p
		}
	}
	return nil
}

func (l *layout) hasShape(s shape) bool {
	if len(l.valueColumns) < s.least || s.corner != nil && !slices.ContainsFunc(l.Header.Cells, s.corner.MatchString) {
		return false
	}
	return !slices.ContainsFunc(l.valueColumns, func(column int) bool {
		key := l.cell(entry{column: column}, maturityRole)
		years, err := l.Years(key.Cell)
		listed := s.months == nil || slices.ContainsFunc(s.months, func(m float64) bool { return m/12 == years })
		return err != nil || !listed || s.spelling != nil && !s.spelling.MatchString(key.Text)
	})
}
