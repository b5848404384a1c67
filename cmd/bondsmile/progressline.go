package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/calibrate"
)

// A progressLine reports on long work. On a terminal it is one line that updates.
// Elsewhere it is a new line each second. Quick work says nothing.
type progressLine struct {
	out      io.Writer
	terminal bool
	last     time.Time
	width    int // of what the terminal shows
}

func newProgressLine(out io.Writer) *progressLine {
	p := &progressLine{out: out, last: time.Now()}
	if file, ok := out.(*os.File); ok {
		info, err := file.Stat()
		p.terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return p
}

func (p *progressLine) printf(format string, args ...any) {
	switch waited := time.Since(p.last); {
	case p.terminal && waited >= time.Second/5:
		text := fmt.Sprintf(format, args...)
		p.width = max(p.width, len(text))
		fmt.Fprintf(p.out, "\r%-*s", p.width, text)
	case !p.terminal && waited >= time.Second:
		fmt.Fprintf(p.out, format+"\n", args...)
	default:
		return
	}
	p.last = time.Now()
}

// clear wipes the line, so that other output can take its place.
func (p *progressLine) clear() {
	if p.width > 0 {
		fmt.Fprintf(p.out, "\r%s\r", strings.Repeat(" ", p.width))
		p.width = 0
	}
}

// ofFit serves as calibrate.Settings.Progress.
func (p *progressLine) ofFit(fit calibrate.Progress) {
	p.printf("%s: %s, %d evaluations, residual %.4g", fit.Stage, fit.Family, fit.Evaluations, fit.RMSE)
}

// ofTrades serves as portfolio.Settings.Progress.
func (p *progressLine) ofTrades() func(done, total int) {
	pace := pace{finished: []time.Time{time.Now()}}
	return func(done, total int) {
		if left := pace.timeLeft(time.Now(), total-done); done < total {
			p.printf("%d of %d trades, about %v left", done, total, left)
		}
	}
}

// A pace holds the start of some work, and when each piece of it was finished.
type pace struct{ finished []time.Time }

// timeLeft notes that a piece is finished, and estimates the time for those left. It
// passes over the first half of the time so far, which may hold thousands of quick trades.
func (p *pace) timeLeft(now time.Time, left int) time.Duration {
	p.finished = append(p.finished, now)
	after, _ := slices.BinarySearchFunc(p.finished, p.finished[0].Add(now.Sub(p.finished[0])/2), time.Time.Compare)
	from := max(after-1, 0)
	each := now.Sub(p.finished[from]) / time.Duration(len(p.finished)-1-from)
	return max(each*time.Duration(left), time.Second).Round(time.Second)
}
