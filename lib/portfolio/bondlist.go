package portfolio

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// Funds, brokers and debt offices list bonds in their own words, and leave out what
// goes without saying. The rules here turn such a row into the terms of a trade.

// A holding is what a list's words say that a row is.
type holding int

const (
	unknownHolding holding = iota
	cashHolding            // or anything else that is no bond
	oddHolding             // which is not valued
	floatingHolding
	billHolding
	couponHolding
)

func anyWord(words string) *regexp.Regexp { return regexp.MustCompile(`(?i)\b(` + words + `)\b`) }

// holdings are tried in turn. A type may say so in few words, where a name or a
// sector needs words that no issuer has. Cash comes last, since funds list bills under it.
var holdings = []struct {
	holding
	ofType, ofName *regexp.Regexp
}{
	{cashHolding, anyWord(`futures?|fx|etfs?|equities|(common|preferred) stock|(bond|market|mutual) funds?`), anyWord(`money market|liquidity fund`)},
	{oddHolding, anyWord(`tips|inflation|(index|equity).?linked|linkers?|ilb|c?mbs|abs|cmo|clo|mortgage|convertible|perpetual|swaps?|swaptions?|options?|forwards?|repos?|cds`),
		anyWord(`tips|inflation|infl|treasury \(cpi|index.?linked|i/l|ilb|[cu]?mbs|abs|cmo|pass.?through|tba|(fnma|fhlmc|fgold|gnma\w*) \d\dyr`)},
	{floatingHolding, anyWord(`frns?|float\w*|variable`), anyWord(`frn|floating|floater|variable`)},
	{billHolding, anyWord(`(t-?|bu)?bills?|strips?|zero|commercial paper`), anyWord(`(treas\w*|t-?) ?bills?|bubill|strips?|zero c(oupon|pn)`)},
	{couponHolding, anyWord(`(notes)?bonds?|notes?|fixed|gilts?|conventional|treasury|govt|government|sovereign|corp|corporate|muni|municipal|agency|debentures?|bund|bobl|schatz`),
		anyWord(`treas\w* (notes?|bonds?)`)},
	{cashHolding, anyWord(`cash|money market|currency|equity|funds?`), anyWord(`cash and/or`)},
}

func holdingOf(r table.Record) holding {
	for _, h := range holdings {
		if h.ofType.MatchString(r.Text("type")) || h.ofName.MatchString(r.Text("security_name")+"; "+r.Text("security_sector")) {
			return h.holding
		}
	}
	return unknownHolding
}

// isBondList tells such a list from a book, which has starts, and types of its own.
func isBondList(l *table.List) bool {
	return len(lacksOfBook(l.Headings)) > 0 || slices.ContainsFunc(l.Records, func(r table.Record) bool {
		return r.Has("type") && !typeNamed(r.Text("type")).isKnown() && holdingOf(r) > oddHolding
	})
}

func (t Type) isKnown() bool { return t.kind().name != "" }

// isNoTrade knows rows of cash and shares and, in a list of bonds, subheadings and subtotals.
func (f *fileReader) isNoTrade(r table.Record) bool {
	if typeNamed(r.Text("type")).isKnown() {
		return false
	}
	coupon, _ := r.Rate("rate")
	isEmpty := !r.Has("end") && !strings.HasPrefix(r.Text("end"), "#") && (coupon.In(table.Decimal) == 0 || cashPattern.MatchString(r.Text("security_name")))
	switch h := holdingOf(r); {
	case !f.isBondList:
		return h == cashHolding && isEmpty
	case h == cashHolding, !r.HasValue():
		return true
	default:
		return isEmpty && (h == unknownHolding || !r.Has("id") && !r.Has("rate"))
	}
}

var (
	cashPattern = anyWord(`cash|csh|fund|fnd`)
	// featurePattern matches what a plain bond lacks, unless it is denied.
	featurePattern = regexp.MustCompile(`(?i)(non.?|not )?\b(callable|putt?able|step.?(up|cpn|coupon)|sinking|amorti[sz]ing|make.whole)\b`)
)

// tradeType returns the row's type. In a list, a bond's is what its terms make it.
func (r *row) tradeType() Type {
	named := typeNamed(r.Text("type"))
	if !r.isBondList && named == Bond && r.has("callable_from") {
		r.doubtf("a bond has a call date, but is valued without it unless its type is callable")
	}
	if !r.isBondList || named.isKnown() && named != Bond {
		if !named.isKnown() {
			r.refuse("type", "is none of %v", typeNames())
		}
		return named
	}
	words := strings.TrimSpace(r.Text("type") + " " + r.Text("security_name"))
	switch r.holding = holdingOf(r.Record); {
	case r.holding == oddHolding:
		r.keep(table.Fault(table.ErrFormat, "%s seems to be linked to inflation, securitised or a derivative, and is no type that can be valued; remove it", table.Quoted(words)))
	case r.holding == floatingHolding, r.has("margin"):
		return Floater
	case r.holding == unknownHolding && r.has("type"):
		r.doubtf("the type %s is not known, and is read as a bond", table.Quoted(r.Text("type")))
	case r.holding == unknownHolding && !r.seemsBond():
		r.refuse("type", "is none of %v", typeNames())
	case named != Bond:
		r.assume("read a note, a bill or a row with no type as a fixed-rate bond")
	}
	switch {
	case r.has("puts") && !r.has("calls"), r.has("expiry") && strings.Contains(strings.ToLower(r.Headings["expiry"]), "put"):
		return Puttable
	case r.has("calls"), r.has("expiry"), r.has("callable_from") && r.Text("callable_from") != r.Text("end"):
		r.assume("read a bond with a call date as callable, at its call price or else at 100")
		return Callable
	}
	if feature := featurePattern.FindStringSubmatch(words); feature != nil && feature[1] == "" {
		r.doubtf("%s is valued as a plain bond, since no column gives its further terms", table.Quoted(words))
	}
	return Bond
}

// seemsBond tells an untyped row from a swap's or a cap's.
func (r *row) seemsBond() bool {
	c, err := r.lookUpConvention()
	return err == nil && c.Floating.Months == 0 || speaksOfCoupons(r.Headings) || r.has("market_price") || r.has("margin") || securityPattern.MatchString(r.Text("id"))
}

// securityPattern matches an ISIN or a CUSIP.
var securityPattern = regexp.MustCompile(`^([A-Z]{2}[A-Z\d]{9}|\d{3}[A-Z\d]{5})\d$`)

// namedCoupon finds the coupon in a name such as "4¼% Treasury Gilt 2032" or "T 4 1/8 11/15/32".
var namedCoupon = regexp.MustCompile(`(?:^|\s)(\d\d?(?:[.,]\d+| ?[¼½¾⅛⅜⅝⅞]| [1-7]/[248])?|[¼½¾⅛⅜⅝⅞])(?: ?%| \d\d/\d\d/\d\d)`)

// listedCoupon returns a coupon that a list gives elsewhere than as a rate, if it does.
func (r *row) listedCoupon() (rate float64, found bool) {
	if r.holding == billHolding {
		if n, _ := r.Rate("rate"); n.In(table.Decimal) != 0 {
			r.assume("took the rate of a bill for its yield, and paid no coupon")
		}
		return 0, true
	}
	if !r.isBondList || r.Headings["rate"] != "" {
		return 0, false
	}
	parts := namedCoupon.FindStringSubmatch(r.Text("security_name") + " " + r.Text("id") + " " + r.Text("type"))
	if parts == nil {
		return 0, false
	}
	r.assume("took the coupon from the name")
	if rate, ok := fractionalPercent(parts[1]); ok {
		return rate, true
	}
	rate, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1)+"e-2", 64)
	return rate, err == nil
}
