package scenarioreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/display"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

// mostPanels bounds the charts of one figure. The tables hold the rest.
const mostPanels = 6

// spread picks up to mostPanels items evenly, with the first and the last.
func spread[T any](all []T) (some []T) {
	count := min(len(all), mostPanels)
	for i := range count {
		some = append(some, all[i*(len(all)-1)/max(1, count-1)])
	}
	return some
}

// fanFigure has the main variables, the shortest and the longest zero rate, and the discount.
func (r Report) fanFigure() display.Figure {
	all, tenors, wanted := r.variables(), r.Settings.Tenors, r.mainVariables()
	if len(tenors) > 0 {
		wanted = append(wanted, all[2+slices.Index(tenors, slices.Min(tenors))], all[2+slices.Index(tenors, slices.Max(tenors))])
	}
	shown := slices.DeleteFunc(slices.Clone(all[1:]), func(name string) bool { return !slices.Contains(wanted, name) })
	return display.FanFigure(r.Evidence, append(shown, all[0])...)
}

// testFigure draws each judged mean's miss, within the band of two standard errors.
func (r Report) testFigure() (panels display.Panels) {
	for _, a := range spread(r.assets()) {
		misses := display.Series{Name: "the paths", Markers: true}
		upper := display.Series{Name: "two standard errors", X: []float64{0}, Y: []float64{0}}
		lower := upper
		for _, t := range a.tests {
			if t.Judged {
				misses.X, misses.Y = append(misses.X, t.Time), append(misses.Y, 100*(t.Unadjusted/t.Price-1))
				upper.X, upper.Y = append(upper.X, t.Time), append(upper.Y, 200*t.StdErr/t.Price)
				lower.X, lower.Y = upper.X, append(lower.Y, -200*t.StdErr/t.Price)
			}
		}
		if len(misses.X) > 0 {
			panels = append(panels, display.Chart{Title: a.name, XLabel: "years", YLabel: "mean less price (% of price)", Series: []display.Series{misses, upper, lower}})
		}
	}
	return panels
}

// swaptionFigure draws some smiles, where they are judged. Without any, it draws the quotes against expiry.
func (r Report) swaptionFigure() (panels display.Panels) {
	tests := slices.DeleteFunc(slices.Clone(r.Evidence.Swaptions), func(t scenario.SwaptionTest) bool { return !t.Judged })
	title := func(t scenario.SwaptionTest) string { return fmt.Sprintf("%.3gY into %.3gY", t.Expiry, t.Tenor) }
	xLabel, x := "strike less forward (%)", func(t scenario.SwaptionTest) float64 { return 100 * (t.Strike - t.Forward) }
	groups := slices.DeleteFunc(groupBy(tests, title), func(smile []scenario.SwaptionTest) bool { return len(smile) < 3 })
	if len(groups) == 0 {
		title = func(t scenario.SwaptionTest) string { return fmt.Sprintf("into %.3gY", t.Tenor) }
		xLabel, x = "expiry (years)", func(t scenario.SwaptionTest) float64 { return t.Expiry }
		groups = groupBy(tests, title)
	}
	for _, group := range spread(groups) {
		slices.SortFunc(group, func(a, b scenario.SwaptionTest) int { return cmp.Compare(x(a), x(b)) })
		model, market := display.Series{Name: "model"}, display.Series{Name: "market", Markers: true}
		paths := display.Series{Name: "paths, with two standard errors", Markers: true}
		bars := display.Series{Name: paths.Name}
		for _, t := range group {
			model.X, model.Y, market.Y = append(model.X, x(t)), append(model.Y, 1e4*t.ModelVol), append(market.Y, 1e4*t.MarketVol)
			paths.Y = append(paths.Y, 1e4*t.Vol)
			bars.X, bars.Y = append(bars.X, x(t), x(t), x(t)), append(bars.Y, 1e4*(t.Vol-2*t.StdErr), 1e4*(t.Vol+2*t.StdErr), math.NaN())
		}
		market.X, paths.X = model.X, model.X
		panels = append(panels, display.Chart{Title: title(group[0]), XLabel: xLabel, YLabel: "normal volatility (bp)",
			Series: []display.Series{model, paths, bars, market}})
	}
	return panels
}

// groupBy keeps the order in which the keys appear.
func groupBy[T any](all []T, key func(T) string) (groups [][]T) {
	places := map[string]int{}
	for _, item := range all {
		if _, known := places[key(item)]; !known {
			places[key(item)], groups = len(groups), append(groups, nil)
		}
		groups[places[key(item)]] = append(groups[places[key(item)]], item)
	}
	return groups
}
