package main

import (
	"errors"
	"flag"
	"io"
	"slices"

	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// bookFlags are what price, risk and exposure share: a model, the curves and the trades.
type bookFlags struct {
	model          string
	curve, forward curveFlags
	dated          conventionFlags
	trades         fileFlags
	fixings        fixingFlags
	options        portfolio.ReadOptions
	settings       portfolio.Settings
	settlementLag  int
}

func (b *bookFlags) declare(flags *flag.FlagSet) {
	flags.StringVar(&b.model, "model", "", "a model `FILE`, or an example: vasicek, cir, cir2d or fong-vasicek")
	b.curve.declare(flags)
	b.forward.declareForward(flags)
	b.dated.declare(flags)
	flags.Lookup("convention").Usage = "the `NAME` or file of the convention for quotes, and for trades that name none; trades may name every file that is given"

	t, o := &b.trades, &b.options
	t.declarePath(flags, "trades", "ReadOptions", "the trades file", "read the trades from `FILE`")
	t.standsFor("Convention", "convention")
	t.text(&o.Sheet, "Sheet", "trades-sheet", "the `NAME` or number of the sheet, if %s is a workbook")
	t.text(&o.Columns, "Columns", "trades-columns", "name the columns of %s by heading or number, as in `id=Ref,notional=3`")
	t.text((*string)(&o.DateOrder), "DateOrder", "trades-date-order", "the `ORDER` of dates such as 01/02/03 in %s: mdy, dmy or ymd")
	t.text((*string)(&o.DecimalMark), "DecimalMark", "trades-decimal-mark", "the decimal `MARK` for numbers such as 1,250 in %s: point or comma")

	b.fixings.declare(flags)
	flags.IntVar(&b.settlementLag, "settlement-lag", 0, "quote bonds for settlement `N` business days after today")
	flags.Func("tolerance", "the largest `ERROR` in a price with early exercise, per unit of notional", func(text string) (err error) {
		if b.settings.Tolerance, err = parseNumber(text); err == nil && b.settings.Tolerance <= 0 {
			err = errors.New("want a positive number")
		}
		return err
	})
	flags.BoolVar(&b.settings.MonteCarlo, "monte-carlo", false, "price early exercise by regression Monte Carlo, even where a grid would do")
}

func (b *bookFlags) load(stderr io.Writer) (*book, error) {
	b.curve.assume(b.dated.convention, b.dated.today.Time())
	discount, forward, err := readCurves(stderr, &b.curve, &b.forward)
	if err != nil {
		return nil, err
	}
	warnIfDatesDiffer(stderr, "--today", b.dated.today.Time(), "the curve", discount.Date)

	b.options.Conventions, b.options.Convention = b.dated.given, b.dated.name
	b.options.Today = b.dated.todayOr(discount.Date)
	file, err := portfolio.Read(b.trades.path, &b.options)
	if err != nil {
		return nil, b.trades.explain(err)
	}
	b.trades.tell(stderr, file.Messages)
	if slices.ContainsFunc(file.Trades, isDated) {
		discount.Curve, forward.Curve = discount.Dated, forward.Dated
	}
	loaded := &book{portfolio.Market{Today: b.options.Today, Discount: discount.Curve, Projection: forward.Curve, SettlementLag: b.settlementLag}, file.Trades, &b.trades}
	if loaded.market.Fixings, err = b.fixings.read(stderr, loaded.floatingConventions()); err != nil {
		return nil, err
	}
	return loaded, loaded.checkConventions(stderr)
}

func isDated(t portfolio.Trade) bool {
	_, dated := t.Schedule.(portfolio.Dated)
	return dated
}
