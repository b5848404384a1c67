package portfolio

import (
	"math"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
)

// This file says what an exposure's numbers would not.

func (p *position) noteExposure() {
	switch {
	case p.trade.MarketPrice != 0 && p.kind.isQuoted():
		p.notef("the market price is not used: the profile starts from the value, at the trade's own spread")
	case p.kind.redeems() && p.contract.Optional:
		p.notef("once exercised it is its bond, bought or sold, so from then on its exposure is that of the whole bond")
	}
}

func (r *exposureRun) notef(format string, args ...any) {
	r.Messages = append(r.Messages, message.Notef(format, args...))
}

func (r *exposureRun) warnf(format string, args ...any) {
	r.Messages = append(r.Messages, message.Warnf(format, args...))
}

func (r *exposureRun) noteLimits(market Market) {
	if r.simulation.Interpolated {
		r.notef("there are too many fixings and exercise dates to simulate each, so some are interpolated along the path")
	}
	if n := r.simulation.Regressed; n > 0 {
		r.warnf("early exercise is valued by regression, in %d of %d trades: on a path each can be off by 50 bp of its notional, which the standard errors leave out", n, r.total)
	}
	if n := r.simulation.Monthly; n > 0 {
		r.notef("in this model a path can use an American right only once a month, which moves %d of %d trades by some basis points of their notionals", n, r.total)
	}
	const fewPaths = 10
	if beyond := float64(r.Paths) * min(r.Quantile, 1-r.Quantile); beyond < fewPaths {
		r.warnf("only %.0f of %d paths lie beyond the quantile, too few to trust it or its standard error; raise %v", math.Floor(beyond), r.Paths, pathsOption)
	}
	if r.Tolerance != 0 {
		r.warnf("%v is not used: values along paths have grids of one size", message.Option("Settings.Tolerance"))
	}
	if market.SettlementLag != 0 {
		r.warnf("%v is not used: it moves only a bond's quoted prices and yields", message.Option("Market.SettlementLag"))
	}
}

// noteSetNames warns of sets that may be one, typed in two ways.
func (r *exposureRun) noteSetNames() {
	seen := map[string]string{}
	for _, set := range r.Sets {
		plain := strings.ToLower(strings.Join(strings.Fields(set.ID), ""))
		if other, found := seen[plain]; found {
			r.warnf("the netting sets %q and %q differ only in case or spaces, but do not offset each other", other, set.ID)
		}
		seen[plain] = set.ID
	}
}
