package portfolio

import (
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

func list(items string) []string { return strings.Split(items, ", ") }

// schema has the columns of a trades file, and then those that only help to read a
// list of bonds.
var schema = table.Schema{
	Columns: []table.Column{
		{Name: "id", Synonyms: list("trade id, trade, deal id, deal, reference"), Suits: func(string) bool { return true },
			Others: list("isin, isin code, cusip, cusip number, id isin, id cusip, identifier, security id, security identifier, bond id, sedol, wkn, symbol")},
		{Name: "notional", Holds: table.Amounts, Synonyms: list("nominal, face, face value, face amount, notional amount, principal, amount"),
			Others: list("current face, par value, par amount, par, par held, nominal amount, nominal value, nominal held, principal amount, face amt, nennwert, nominale"),
			Hints:  list("nominal, face, par, size"), Unlike: list("value, issue, outstanding, minimum, min, yield, rate, price, market")},
		{Name: "side", Synonyms: list("buy/sell, b/s, long/short"), Hints: list("direction, position, sell, sold, short"),
			Suits: func(cell string) bool { return sides[strings.ToLower(cell)] != 0 }},
		{Name: "type", Synonyms: list("trade type, product, instrument"),
			Others: list("instrument type, product type, security type, sec type, bond type, type of security, asset type, asset class, security class, wertpapierart")},
		{Name: "convention", Hints: list("index")},
		{Name: "start", Holds: table.Dates, Synonyms: list("start date"), Hints: list("effective, accrual, dated"), Unlike: list("duration, convexity, yield, maturity"),
			Others: list("dated date, accrual date, accrual start, accrual start date, interest accrual date, first accrual date, int acc dt, effective date, original issue date, first issue date, issue date, issue dt")},
		{Name: "end", Holds: table.Dates, Synonyms: list("end date, maturity, maturity date, termination date"),
			Others: list("final maturity, stated maturity, redemption date, date matures, matures, mat date, maturity dt, mat, due date, fälligkeit, endfälligkeit")},
		{Name: "rate", Holds: table.Numbers, Synonyms: list("fixed rate, coupon, coupon rate, strike rate"), Suits: isRate,
			Others: list("cpn, cpn rate, annual coupon, interest rate, int rate, coupon/yield, kupon, zinssatz"),
			Hints:  list("coupon, cpn, fixed"), Unlike: list("frequency, freq, fx, exchange, discount, yield, date, amount, cap, floor")},
		{Name: "strike", Holds: table.Numbers},
		{Name: "exercise", Synonyms: list("exercise style, exercise type"), Hints: list("style")},
		{Name: "expiry", Holds: table.Dates, Synonyms: list("expiry date, expiration, first put date, first call date"), Hints: list("expiration, put date")},
		{Name: "strike_price", Holds: table.Numbers, Synonyms: list("call price, put price"), Others: list("next call price, nxt call px, first call price"), Suits: isPrice},
		{Name: "spread", Holds: table.Numbers, Hints: list("oas"), Unlike: list("duration, bid")},
		{Name: "market_price", Holds: table.Numbers, Synonyms: list("clean price"), Suits: isPrice,
			Others: list("mid price, price, last price, closing price, close price, end of day, eod price, px last, px mid, mid, last, close, kurs"),
			Hints:  list("price"), Unlike: list("dirty, full, gross, invoice, issue, purchase, cost, trade, strike, call, put, redemption")},
		{Name: "period", Holds: table.Numbers, Suits: table.IsTenor},
		{Name: "fixing", Holds: table.Numbers},
		{Name: "next_fixing", Holds: table.Numbers},
		{Name: "first_coupon", Holds: table.Dates, Synonyms: list("first coupon date, first interest date"), Others: list("first interest payment date, first int payment date, first cpn dt")},
		{Name: "last_coupon", Holds: table.Dates, Synonyms: list("penultimate coupon, penultimate coupon date, last regular coupon date")},
		{Name: "day_count", Synonyms: list("day count convention, day count basis, day basis"), Others: list("day cnt des, day count method"), Hints: list("basis, dcc"), Suits: isDayCount},
		{Name: "month_end", Synonyms: list("end of month, eom")},
		{Name: "ex_coupon", Holds: table.Numbers, Synonyms: list("ex coupon days, ex dividend days")},
		{Name: "calls", Synonyms: list("call schedule"), Suits: isSteps},
		{Name: "puts", Synonyms: list("put schedule"), Suits: isSteps},
		{Name: "exercise_period", Holds: table.Numbers, Hints: list("call frequency"), Suits: table.IsTenor},
		{Name: "notice", Holds: table.Numbers, Synonyms: list("notice days, notice period, call notice"), Suits: daysPattern.MatchString},
		{Name: "margin", Holds: table.Numbers, Synonyms: list("quoted margin, floating margin")},
		{Name: "cap_rate", Holds: table.Numbers, Synonyms: list("coupon cap")},
		{Name: "floor_rate", Holds: table.Numbers, Synonyms: list("coupon floor")},
		{Name: "netting_set"},

		{Name: "security_name", Aside: true, Others: list("name, gilt name, bond name, security description, description, holding name, holding, holdings, security, bond, conventional gilts, gilt, issuer name, issuer, bezeichnung")},
		{Name: "security_sector", Aside: true, Others: list("coupon type, sector")},
		{Name: "security_currency", Aside: true, Others: list("market currency, local currency, currency, ccy")},
		{Name: "quantity_held", Aside: true, Holds: table.Amounts, Others: list("quantity, qty, shares, shares held, shares/par, units, position, holding, notional value")},
		{Name: "position_value", Aside: true, Holds: table.Amounts, Others: list("market value, mkt value, mkt val, current value")},
		{Name: "price_to_sell", Holds: table.Numbers, Others: list("bid price, price bid, px bid, bid, sale clean price, sell"), Suits: isPrice},
		{Name: "price_to_buy", Holds: table.Numbers, Others: list("ask price, price ask, px ask, offer price, ask, asked, offer, purchase clean price, buy"), Suits: isPrice},
		{Name: "coupons_a_year", Suits: isFrequency,
			Others: list("coupon frequency, coupon freq, cpn frequency, cpn freq, coupons per year, interest payment frequency, int payment frequency, interest frequency, payment frequency, pay frequency, frequency, freq")},
		{Name: "callable_from", Holds: table.Dates, Others: list("next call date, nxt call dt, call date, next call"), Suits: table.MayBeDate},
	},
	Lacks:        lacksOfBook,
	LacksLoosely: lacksOfBondList,
	HasTerms:     hasTerms,
	Unheaded: map[*regexp.Regexp]string{
		// TreasuryDirect's prices
		regexp.MustCompile(`^912\w{6},(MARKET BASED \w+|TIPS),`): "CUSIP,Security type,Rate,Maturity date,Call date,Buy,Sell,End of day",
	},
}

var (
	termPattern = regexp.MustCompile(`\b(call\w*|put\w*|sink\w*|make whole|amorti\w*|step\w*|schedule|notice|lookback|lockout|shift|stub|roll|reset|lag|settlement|` +
		`calendar|holidays?|business day|adjust\w*|compound\w*|inflation|tips|floating|margin|cap|floor|` +
		`freq\w*|(first|last) coupon|ex div\w*|pay receive|pay rec|redemption (price|value|amount|type)|day count|convertible|perpetual)\b`)
	factorPattern = regexp.MustCompile(`\b(gearing|multiplier|leverage|factor|index ratio)\b`)
	denialPattern = regexp.MustCompile(`(?i)^(no?|false)$`)
)

// hasTerms passes over a column whose cells all say that its term does not apply.
func hasTerms(words string, cells iter.Seq[string]) bool {
	isFactor := factorPattern.MatchString(words)
	return (isFactor || termPattern.MatchString(words)) && slices.ContainsFunc(slices.Collect(cells), func(cell string) bool {
		return !denialPattern.MatchString(cell) && table.Size(cell) != 0 && !(isFactor && table.Size(cell) == 1)
	})
}

func lacksOfBook(headings map[string]string) []string {
	return slices.DeleteFunc(list("type, start, end"), func(name string) bool { return headings[name] != "" })
}

// lacksOfBondList tells a list of bonds from a curve, which has maturities and rates too.
func lacksOfBondList(headings map[string]string) []string {
	signs := slices.DeleteFunc(list("id, security_name, type, rate, notional, quantity_held, market_price"), func(name string) bool { return headings[name] == "" })
	if headings["end"] != "" && (speaksOfCoupons(headings) || len(signs) > 1) {
		return nil
	}
	return lacksOfBook(headings)
}

var couponPattern = regexp.MustCompile(`(?i)coupon|cpn|kupon`)

func speaksOfCoupons(headings map[string]string) bool {
	return couponPattern.MatchString(headings["rate"])
}

func isRate(cell string) bool { return table.IsNumber(cell) || fractionPattern.MatchString(cell) }

// isPrice reports whether a cell could be a price per 100.
func isPrice(cell string) bool {
	const lowest, highest = 10, 300
	return table.Size(cell) >= lowest && table.Size(cell) < highest || thirtySeconds.MatchString(cell)
}

func isSteps(cell string) bool { return strings.Contains(cell, "@") }

func isDayCount(cell string) bool {
	return dayCounts[dayCountSpelling(cell)] != "" || dayCountSpelling(cell) == "actact"
}
