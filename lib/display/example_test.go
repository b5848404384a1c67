package display_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/display"
)

func ExampleTable() {
	table := display.NewTable("Volatilities", "strike", "vol")
	table.Add(0.9, 0.0403217)
	table.Add(0.95, math.NaN())
	display.Show(table)
	// Output:
	// <div class="tex2jax_ignore mathjax_ignore">
	// <p><b>Volatilities</b></p>
	// <table style="margin-left:0">
	// <thead><tr><th>strike</th><th>vol</th></tr></thead>
	// <tr><td>0.90</td><td>0.04032</td></tr>
	// <tr><td>0.95</td><td>–</td></tr>
	// </table>
	// </div>
}

func ExampleCheckSmall() {
	display.CheckSmall("22/7 is close to π", 0.01, 22.0/7-math.Pi)
	// Output: <p>✓ 22/7 is close to π (found 0.0013, allowed 0.01)</p>
}

func ExampleSeries_PowerLaw() {
	points := display.Points("error", []float64{1, 2, 4}, func(x float64) float64 { return 3 * x * math.Sqrt(x) })
	_, slope, err := points.PowerLaw()
	fmt.Printf("%.2f %v\n", slope, err)
	// Output: 1.50 <nil>
}

func ExampleSave() {
	model := affine.CIR{Kappa: 0.9, Theta: 0.08 / 0.9, Delta: math.Sqrt(0.033), Rate: 0.08}
	chart, err := display.SmileChart(model, 0.75, 2, 3, nil)
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "figures")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	fmt.Println(display.Save(filepath.Join(dir, "smile.png"), chart))
	fmt.Println(chart.Series[0].Name, "against", chart.Series[3].Name+", shaded", chart.Regions[0].Name)
	// Output:
	// <nil>
	// exact against Σ̄₂, shaded beyond the bond's range
}
