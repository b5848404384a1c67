package portfolio

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// listedPrice returns a bond's clean price, the mid of its bid and ask, or 0. Lists write
// 0 for no price, and a column that was only guessed at must not spoil a trade.
func (r *row) listedPrice() float64 {
	quoted := func(name string) bool {
		switch {
		case !r.has(name), table.Size(r.Text(name)) == 0 && (r.isBondList || r.IsGuessed(name)):
			return false
		case r.IsGuessed(name) && !isPrice(r.Text(name)) && !(table.Size(r.Text(name)) >= minPrice):
			r.doubtf("%s is no price per 100, and is not used", table.Quoted(r.Text(name)))
			return false
		}
		return true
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

// warnOfThirtySeconds knows prices such as 99.3120, which some lists write for 99-31 1/4.
func (f *fileReader) warnOfThirtySeconds() {
	const enough = 8 // fractions, all under 0.32, to be no chance
	fractions := map[float64]bool{}
	for _, name := range list("market_price, price_to_sell, price_to_buy") {
		for i := 0; i < len(f.Records) && f.Headings[name] != ""; i++ {
			price, _ := f.Records[i].Price(name)
			if _, fraction := math.Modf(price); fraction >= 0.32 {
				return
			} else if fraction > 0 {
				fractions[fraction] = true
			}
		}
	}
	if len(fractions) >= enough {
		f.warnf("the prices are read as decimals, but none has a fraction of .32 or more; if they are in 32nds, write 99.16 as 99-16")
	}
}
