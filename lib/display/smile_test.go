package display

import (
	"errors"
	"flag"
	"math"
	"path/filepath"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
)

var updateReadme = flag.Bool("update-readme", false, "redraw docs/images/smile.png")

var paperCIR = Must(affine.Example("cir"))

func TestReadmeFigure(t *testing.T) {
	figure := Panels{Must(SmileChart(paperCIR, 0.25, 2, 3, nil)), Must(SmileChart(paperCIR, 0.75, 2, 3, nil))}
	figure[0].Title, figure[1].Title = "CIR: 3-month option on a 2-year bond", "CIR: 9-month option on a 2-year bond"
	if size := len(Must(figure.PNG())); size > 150_000 {
		t.Fatalf("the figure has %d bytes", size)
	}
	if *updateReadme {
		if err := Save(filepath.Join("..", "..", "docs", "images", "smile.png"), figure); err != nil {
			t.Fatal(err)
		}
	}
}

func TestErrorMapEndsAtTheBondsHighestPrice(t *testing.T) {
	m := Must(ErrorMap(paperCIR, 2, []float64{0.02, 0.07}, []float64{0.25, 0.75}, []float64{0.2}, nil))
	for i, expiry := range m.Y {
		smile := Must(exact.New(paperCIR, expiry, 2))
		_, highest := smile.Range()
		want := 100 * math.Abs(Must(expansion.New(paperCIR, expiry, 2, nil)).Vol(0.02)/Must(smile.Vol(0.02))-1)
		if !(math.Abs(m.Z[i][0]-want) < 1e-10) || math.IsNaN(m.Z[i][1]) != (highest < 0.07) || m.Regions[0].X[i] != highest {
			t.Errorf("expiry %v: errors %v and edge %v, want %v and %v", expiry, m.Z[i], m.Regions[0].X[i], want, highest)
		}
	}
	if pixels(picture(t, m), regionFill) == 0 {
		t.Error("nothing is shaded")
	}
}

func TestSmileChartCountsDeviationsFromTheValuationTime(t *testing.T) {
	today := Must(SmileChart(paperCIR, 0.25, 2, 2, nil))
	later := Must(SmileChart(Must(affine.At(paperCIR, 1)), 1.25, 3, 2, nil))
	if a, b := today.Series[0].X[0], later.Series[0].X[0]; !(math.Abs(a-b) < 1e-12) || len(today.Regions) > 0 {
		t.Errorf("the strikes start at %v and %v, with regions %v", a, b, today.Regions)
	}
}

func TestSmileFiguresPassOnErrors(t *testing.T) {
	if _, err := SmileChart(paperCIR, 3, 2, 2, nil); !errors.Is(err, affine.ErrDates) {
		t.Errorf("chart: %v", err)
	}
	if _, err := ErrorMap(paperCIR, 2, []float64{0}, []float64{1, 3}, []float64{1}, nil); !errors.Is(err, affine.ErrDates) {
		t.Errorf("map: %v", err)
	}
	if _, err := SmileChart(affine.Vasicek{Kappa: 1}, 1, 2, 2, nil); err == nil {
		t.Error("a model without volatility has a smile")
	}
}
