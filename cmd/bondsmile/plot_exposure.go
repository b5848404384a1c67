package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/bondsmile/bondsmile/lib/display"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// exposureFigure has a chart for each netting set, or for those with the highest peaks.
func exposureFigure(stderr io.Writer, sets []portfolio.Profile, quantile float64) (display.Figure, error) {
	const mostCharts = 6
	if len(sets) > mostCharts {
		tell(stderr, message.Notef("the figure shows the %d of %d netting sets with the highest pfe", mostCharts, len(sets)))
		sets = slices.SortedStableFunc(slices.Values(sets), func(a, b portfolio.Profile) int { return cmp.Compare(peakPFE(b).PFE, peakPFE(a).PFE) })[:mostCharts]
	}
	var charts display.Panels
	for _, set := range sets {
		series := func(name string, y func(portfolio.ExposurePoint) float64) display.Series {
			s := display.Series{Name: name, Markers: len(set.Points) == 1}
			for _, p := range set.Points {
				s.X, s.Y = append(s.X, p.Time), append(s.Y, y(p))
			}
			return s
		}
		chart := display.Chart{Title: set.ID, XLabel: "years from today", YLabel: "value"}
		chart.Add(
			series(fmt.Sprintf("pfe at %.6g%%, undiscounted", 100*quantile), func(p portfolio.ExposurePoint) float64 { return p.PFE }),
			series("epe", func(p portfolio.ExposurePoint) float64 { return p.EPE }),
			series("mean", func(p portfolio.ExposurePoint) float64 { return p.Mean }),
			series("−ene", func(p portfolio.ExposurePoint) float64 { return -p.ENE }))
		charts = append(charts, chart)
	}
	return charts, nil
}

func peakPFE(profile portfolio.Profile) portfolio.ExposurePoint {
	return slices.MaxFunc(profile.Points, func(a, b portfolio.ExposurePoint) int { return cmp.Compare(a.PFE, b.PFE) })
}
