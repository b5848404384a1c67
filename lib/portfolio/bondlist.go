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
// sector needs words that no issuer has.
var holdings = []struct {
	holding
	ofType, ofName *regexp.Regexp
}{
	{cashHolding, anyWord(`cash|money market|currency|fx|futures?|equity|equities|(common|preferred) stock|funds?|etfs?`), anyWord(`money market|liquidity fund|cash and/or`)},
	{oddHolding, anyWord(`tips|inflation|index.?linked|linkers?|ilb|c?mbs|abs|cmo|clo|mortgage|convertible|perpetual|swaps?|swaptions?|options?|cds`),
		anyWord(`tips|inflation|infl|cpi|index.?linked|i/l|ilb|[cu]?mbs|abs|cmo|pass.?through|tba`)},
	{floatingHolding, anyWord(`frns?|float\w*|variable`), anyWord(`frn|floating|floater|variable`)},
	{billHolding, anyWord(`(t-?|bu)?bills?|strips?|zero|commercial paper`), anyWord(`(treas\w*|t-?) ?bills?|bubill|strips?|zero c(oupon|pn)`)},
	{couponHolding, anyWord(`bonds?|notes?|fixed|gilts?|conventional|treasury|govt|government|sovereign|corp|corporate|muni|municipal|agency|debentures?|bund|bobl|schatz`), nil},
}

func holdingOf(r table.Record) holding {
	for _, h := range holdings {
		if h.ofType.MatchString(r.Text("type")) || h.ofName != nil && h.ofName.MatchString(r.Text("security_name")+"; "+r.Text("security_sector")) {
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
	case h == cashHolding:
		return f.isBondList || holdings[0].ofType.MatchString(r.Text("type")) && isEmpty
	case !f.isBondList:
		return false
	default:
		return !r.HasValue() || isEmpty && (h == unknownHolding || !r.Has("id") && !r.Has("rate"))
	}
}

var cashPattern = anyWord(`cash|csh|fund|fnd`)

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
	switch r.holding = holdingOf(r.Record); {
	case r.holding == oddHolding:
		r.keep(table.Fault(table.ErrFormat, "%s seems to be linked to inflation, securitised or a derivative; remove it, or give it one of the types %v", table.Quoted(strings.TrimSpace(r.Text("type")+" "+r.Text("security_name"))), typeNames()))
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
	parts := namedCoupon.FindStringSubmatch(r.Text("security_name") + " " + r.Text("id") + " " + r.Text("type"))
	if !r.isBondList || r.Headings["rate"] != "" || parts == nil {
		return 0, false
	}
	r.assume("took the coupon from the name")
	if rate, ok := fractionalPercent(parts[1]); ok {
		return rate, true
	}
	rate, err := strconv.ParseFloat(strings.Replace(parts[1], ",", ".", 1)+"e-2", 64)
	return rate, err == nil
}

// listedPrice returns a bond's clean price, the mid of its bid and ask, or 0. Lists write
// 0 for no price.
func (r *row) listedPrice() float64 {
	quoted := func(name string) bool {
		price, err := r.Price(name)
		return r.has(name) && (price != 0 || err != nil || !r.isBondList)
	}
	switch bid, ask := quoted("price_to_sell"), quoted("price_to_buy"); {
	case quoted("market_price"):
		return r.price("market_price")
	case bid && ask:
		r.assume("took the mid of the prices to buy and to sell")
		return (r.price("price_to_sell") + r.price("price_to_buy")) / 2
	case bid:
		return r.price("price_to_sell")
	case ask:
		return r.price("price_to_buy")
	}
	return 0
}
