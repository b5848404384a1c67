package display

import (
	"encoding/json"
	"fmt"
	"html"
	"math"
	"os"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/comms"
	"github.com/janpfeifer/gonb/gonbui/widgets"
)

// A Slider moves a variable from Min to Max by Step, which may fit up to 1000
// times. It starts at the step nearest to the variable's value.
type Slider struct {
	Name           string
	Value          *float64
	Min, Max, Step float64
}

const maxSliderSteps = 1000

func (s Slider) position(value float64) float64 { return math.Round((value - s.Min) / s.Step) }

func (s Slider) moveTo(position int) { *s.Value = s.valueAt(position) }

// valueAt rounds, so that a slider that reads 0 or 1 gives exactly that.
func (s Slider) valueAt(position int) float64 {
	scale := math.Pow10(6 - exponent(s.Step))
	return math.Round((s.Min+float64(position)*s.Step)*scale) / scale
}

func (s Slider) validate() error {
	if steps := s.position(s.Max); !(s.Step > 0 && steps >= 1 && steps <= maxSliderSteps) {
		return fmt.Errorf("slider %q: %v to %v by %v is not 1 to %d steps", s.Name, s.Min, s.Max, s.Step, maxSliderSteps)
	}
	if s.Value == nil || !(s.Min <= *s.Value && *s.Value <= s.Max) {
		return fmt.Errorf("slider %q needs a value from %v to %v", s.Name, s.Min, s.Max)
	}
	return nil
}

// Explore shows sliders above the items that view returns, and calls view again
// after every move, until the kernel is interrupted. If view returns an error,
// or fails in [Must], the message takes the items' place and the sliders go on.
//
// Where no browser could answer, which is under "bondsmile render" and outside a
// notebook, Explore shows the starting state and returns, with view's error.
func Explore(sliders []Slider, view func() ([]Item, error)) error {
	start := NewTable("The sliders, which move when this cell runs in JupyterLab", "slider", "from", "now", "to")
	for _, s := range sliders {
		if err := s.validate(); err != nil {
			return err
		}
		s.moveTo(int(s.position(*s.Value)))
		start.Add(s.Name, fmt.Sprint(s.Min), fmt.Sprint(*s.Value), fmt.Sprint(s.Max))
	}
	if !gonbui.IsNotebook || os.Getenv("BONDSMILE_RENDER") != "" {
		return catch(func() {
			items := Must(view())
			Show(start)
			Show(items...)
		})
	}
	moves, id := showSliders(sliders), gonbui.UniqueId()
	follow(sliders, moves, func() { gonbui.UpdateHTML(id, viewHTML(view)) })
	return nil
}

// catch returns the error of a failed [Must] in f.
func catch(f func()) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
			if cause, ok := failure.(error); ok {
				err = cause
			}
		}
	}()
	f()
	return nil
}

func viewHTML(view func() ([]Item, error)) string {
	var page strings.Builder
	err := catch(func() {
		for _, item := range Must(view()) {
			page.WriteString(Must(item.HTML()))
		}
	})
	if err != nil {
		return paragraph("⚠ Nothing to draw here: " + err.Error())
	}
	return page.String()
}

type move struct{ slider, position int }

// follow redraws once for all the moves that queued up during the last drawing.
func follow(sliders []Slider, moves <-chan move, redraw func()) {
	redraw()
	for m := range moves {
		sliders[m.slider].moveTo(m.position)
		if len(moves) == 0 {
			redraw()
		}
	}
}

// GoNB dials ws://HOST/api/kernels/, which is wrong behind HTTPS or a path
// prefix, as on Binder.
const redirectSocket = `<script>if (!globalThis.bondsmileRedirect) {
	globalThis.bondsmileRedirect = true;
	const base = JSON.parse(document.getElementById("jupyter-config-data").textContent).baseUrl;
	const assumed = "ws://" + location.host + "/api/kernels/";
	const actual = location.origin.replace("http", "ws") + base + "api/kernels/";
	globalThis.WebSocket = new Proxy(WebSocket, {
		construct: (Socket, [url, ...rest]) => new Socket(String(url).replace(assumed, actual), ...rest),
	});
}</script>`

// showSliders puts the sliders on the page and returns their moves.
func showSliders(sliders []Slider) <-chan move {
	gonbui.UpdateHTML(gonbui.UniqueId(), redirectSocket)
	id := "slider" + gonbui.UniqueId() + "-"
	panel := `<div style="display:flex; flex-wrap:wrap; gap:0.3em 1.5em; margin-bottom:0.5em">`
	for i, s := range sliders {
		panel += s.labelHTML(fmt.Sprint(id, i))
	}
	gonbui.UpdateHTML(gonbui.UniqueId(), panel+"</div>")

	moves := make(chan move, maxSliderSteps)
	for i, s := range sliders {
		widget := widgets.Slider(0, int(s.position(s.Max)), int(s.position(*s.Value))).AppendTo(fmt.Sprint(id, i)).Done()
		comms.Subscribe(widget.Address(), func(_ string, position int) { moves <- move{i, position} })
	}
	return moves
}

// labelHTML has a slot for the widget, and a readout that the browser itself
// keeps up to date.
func (s Slider) labelHTML(slot string) string {
	values := make([]float64, int(s.position(s.Max))+1)
	for i := range values {
		values[i] = s.valueAt(i)
	}
	readouts, _ := json.Marshal(values) // finite numbers always marshal
	return fmt.Sprintf(`<label style="display:flex; align-items:center; gap:0.5em" oninput="this.lastChild.textContent = %s[event.target.value]">`+
		`<span style="width:13.5em; text-align:right">%s</span><span id="%s"></span><b style="width:3.5em">%v</b></label>`,
		readouts, html.EscapeString(s.Name), slot, *s.Value)
}
