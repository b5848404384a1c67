package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// A book is trades, and the market in which they are valued.
type book struct {
	market portfolio.Market
	trades []portfolio.Trade
	file   *fileFlags
}

// checkConventions refuses real dates without a today, and warns of floating rates
// that one curve cannot all project.
func (b *book) checkConventions(stderr io.Writer) error {
	for _, t := range b.trades {
		if _, isDated := t.Schedule.(portfolio.Dated); isDated && t.Err == nil && b.market.Today == 0 {
			return usageError{fmt.Errorf("trade %q is on real dates, which need --today, or a curve file that states its date", t.ID)}
		}
	}
	if names := b.floatingConventions(); len(names) > 1 && b.market.Discount != nil {
		warn(stderr, "the trades float on %s, and one curve projects them all", strings.Join(names, " and "))
		if b.market.Fixings != nil {
			warn(stderr, "--fixings is the history of one rate; a trade that has started on another needs its own fixing, which comes first")
		}
	}
	return nil
}

// floatingConventions names the conventions of the trades that float, on real dates.
func (b *book) floatingConventions() []string {
	names := map[string]bool{}
	for _, t := range b.trades {
		if dated, isDated := t.Schedule.(portfolio.Dated); isDated && t.Err == nil && t.Type.Floats() {
			names[dated.Convention.Name] = true
		}
	}
	return slices.Sorted(maps.Keys(names))
}

// warnPastCurves warns once for each curve that some trade outlasts.
func (b *book) warnPastCurves(stderr io.Writer) {
	var longest, longestFloating float64
	for _, t := range b.trades {
		if periods, _ := t.Periods(b.market.Today); len(periods) > 0 { // a bad trade is reported with its result
			last := periods[len(periods)-1]
			if longest = max(longest, last.Times.Payment); last.Floating {
				longestFloating = max(longestFloating, last.Times.End)
			}
		}
	}
	warnPastCurve(stderr, b.market.Discount, longest)
	if forward := b.market.Projection; forward != nil && longestFloating > forward.End() {
		warn(stderr, "the forward curve ends at %.6g years; from there to %.6g its last forward rate continues", forward.End(), longestFloating)
	}
}

// explain words a trade's fault in the command's flags.
func (b *book) explain(err error) string {
	if errors.Is(err, context.Canceled) {
		return "interrupted"
	}
	var fault *portfolio.TradeError
	if errors.As(err, &fault) {
		err = fault.Err
	}
	return b.file.names.Explain(err).Error()
}

// report prints the messages and the fault of each trade, which outcome gives. It
// returns an error if any trade failed, so that a script cannot pass over one. Rest
// says what becomes of the messages that are too many to print.
func (b *book) report(stderr io.Writer, rest string, outcome func(i int) ([]message.Message, error)) error {
	const mostTold = 20 // of each severity
	counts := map[message.Severity]int{}
	var failed, unfinished int
	var first string
	for i, t := range b.trades {
		messages, err := outcome(i)
		if errors.Is(err, context.Canceled) {
			unfinished++
			continue
		}
		place := message.Place{File: b.file.path, Line: t.Line, Item: fmt.Sprintf("trade %q", t.ID)}
		if err != nil {
			warn(stderr, "%v has no value: %s", place, b.explain(err))
			if failed++; failed == 1 {
				first = fmt.Sprintf("%v: %s", place, b.explain(err))
			}
			continue
		}
		for _, m := range messages {
			if counts[m.Severity]++; counts[m.Severity] <= mostTold {
				tell(stderr, m.At(place))
			}
		}
	}
	for _, severity := range []message.Severity{message.Note, message.Warning} {
		if more := counts[severity] - mostTold; more > 0 {
			fmt.Fprintf(stderr, "%v: %d more %s\n", severity, more, rest)
		}
	}
	if unfinished > 0 {
		warn(stderr, "only %d of %d trades were valued; the others have empty cells, and there is no total", len(b.trades)-unfinished-failed, len(b.trades))
		return context.Canceled
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d trades could not be valued, so there is no total; the first is %s", failed, len(b.trades), first)
	}
	return nil
}
