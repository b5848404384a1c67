// Package display returns results as gota dataframes, draws them with
// gonum/plot, and shows both in a GoNB notebook, with checks and sliders.
//
// A frame comes from [Smiles.Frame], from functions with [Tabulate], from the
// library's structs with [FrameOf], or row by row with [NewTable], and [Sweep]
// stacks one for each value of a parameter. It holds every number at full
// precision, and gota's own methods filter, sort and group it. As usual in gota,
// an error waits in its Err. A [Table] shows a frame, a [Plot] or a [Heatmap]
// draws it, and [SaveCSV] writes it.
//
// Tables and figures are plain values that return errors, and need no notebook:
// see [Table.HTML] and [Save]. A few functions are meant for cells, and panic so
// that the cell fails: [Show], [Must], [Must2], [Values], [Gaps], [RelativeGaps],
// [Check] and [CheckSmall]. Outside a notebook, what they would show goes to
// standard output as HTML.
//
// Expiries and maturities are on the model's own clock, as in package exact.
// NaN stands for a missing value. It is a dash in a table and a gap in a figure.
package display

import (
	"encoding/base64"
	"fmt"
	"html"
	"regexp"

	"github.com/janpfeifer/gonb/gonbui"
)

// An Item is something to show: a [Table], a [Figure], or a type of your own.
type Item interface {
	// HTML returns a fragment of a page, with all text escaped.
	HTML() (string, error)
}

// Show displays items in turn. It fails the cell if one cannot be drawn.
func Show(items ...Item) {
	for _, item := range items {
		// A notebook that is not yet trusted shows a PNG output, whatever it strips from HTML.
		if figure, ok := item.(Figure); ok && gonbui.IsNotebook {
			send(gonbui.DisplayPNG, Must(figure.PNG()))
		} else {
			showHTML(Must(item.HTML()))
		}
	}
}

// Must returns value, or fails the cell with err.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Must2 is [Must] for two values, such as a call and a put.
func Must2[A, B any](first A, second B, err error) (A, B) {
	return Must(first, err), second
}

func showHTML(fragment string) {
	if gonbui.IsNotebook {
		send(gonbui.DisplayHTML, fragment)
	} else {
		fmt.Println(fragment)
	}
}

// send waits until the kernel has the output, because the kernel drops whatever
// it has not yet read when the cell's program ends.
func send[T any](display func(T), output T) {
	display(output)
	gonbui.Sync()
}

func paragraph(text string) string { return "<p>" + textHTML(text) + "</p>" }

var barredCapital = regexp.MustCompile(`(\p{Lu})` + string(combiningMacron))

// textHTML escapes text, and draws the bar of Σ̄ above the letter, where many
// fonts would put it through.
func textHTML(text string) string {
	return barredCapital.ReplaceAllString(html.EscapeString(text), `<span style="text-decoration:overline">$1</span>`)
}

func imageHTML(png []byte, err error) (string, error) {
	if err != nil {
		return "", err
	}
	return `<img alt="figure" style="max-width:100%" src="data:image/png;base64,` + base64.StdEncoding.EncodeToString(png) + `">`, nil
}
