package scenarioreport

import (
	"bytes"
	_ "embed"
	"html/template"

	"github.com/bondsmile/bondsmile/lib/display"
)

//go:embed page.html
var pageText string

// A page is a report with its figures and tables.
type page struct {
	Report
	Fans, Misses, Smiles template.HTML
	Percentiles, Tests   []table
	Swaptions            table
}

// HTML returns the page. Its figures are inside it, and it runs no script.
func (r Report) HTML() ([]byte, error) {
	p := page{Report: r, Fans: inline(r.fanFigure()), Swaptions: r.swaptionTable()}
	for _, name := range r.variables() {
		p.Percentiles = append(p.Percentiles, distributionTable(everyDate, []string{name}, r.Evidence.Distributions))
	}
	for _, a := range r.assets() {
		p.Tests = append(p.Tests, r.testTable(everyDate, []asset{a}))
	}
	if r.Evidence.RealWorld {
		p.Percentiles[1].Open = true // the short rate's
	} else {
		p.Tests[0].Open = true
	}
	if panels := r.testFigure(); len(panels) > 0 {
		p.Misses = inline(panels)
	}
	if panels := r.swaptionFigure(); len(panels) > 0 {
		p.Smiles = inline(panels)
	}
	var text bytes.Buffer
	err := template.Must(template.New("page").Parse(pageText)).Execute(&text, p)
	return text.Bytes(), err
}

// inline returns a figure's element, or why there is none, since the tables still hold.
func inline(figure display.Figure) template.HTML {
	element, err := figure.HTML()
	if err != nil {
		element = "<p>This figure cannot be drawn: " + template.HTMLEscapeString(err.Error()) + ".</p>"
	}
	return template.HTML(element)
}
