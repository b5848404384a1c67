package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/internal/scenariofile"
	"github.com/bondsmile/bondsmile/internal/scenarioreport"
	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

var simulateCommand = command{
	name:    "simulate",
	summary: "Generate risk-neutral or real-world scenarios of rates and equity, with the tests of them.",
	example: "bondsmile simulate --model examples/model.json --curve examples/curve.csv --paths 1000 --horizon 10 --tenors 1,10 --out paths.parquet --report paths.html",
	declare: func(flags *flag.FlagSet) action {
		c := new(simulation)
		c.declare(flags)
		return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
			if err := c.check(); err != nil {
				return err
			}
			return c.run(ctx, stdout, stderr)
		}
	},
}

func (c *simulation) run(ctx context.Context, stdout, stderr io.Writer) error {
	// The report repeats every note and warning, those on the files too.
	var said strings.Builder
	notes := io.MultiWriter(stderr, &said)
	setting, err := c.load(notes)
	if err != nil {
		return err
	}
	set, err := scenario.New(setting.model, &c.settings)
	if err != nil {
		return err
	}
	settings := set.Settings()
	if setting.discount != nil {
		warnPastCurve(notes, setting.discount, settings.Horizon+slices.Max(append(settings.Tenors, 0)))
	}
	tell(notes, set.Messages()...)
	if c.adjust {
		if set, err = adjusted(ctx, set, stderr, notes); err != nil {
			return err
		}
	}
	audit, err := set.Audit(&c.quotes)
	if err != nil {
		return err
	}
	report, err := c.describe(set, setting.unshifted)
	if err != nil {
		return err
	}
	layout := scenariofile.Layout{Times: set.Times(), Variables: set.Variables(), Wide: c.wide}
	if c.state {
		layout.Factors = len(setting.model.State)
	}
	if err := c.export(stdout, layout, report, func(w scenariofile.Writer) error { return stream(ctx, set, w, audit, stderr) }); err != nil {
		return err
	}

	report.Evidence = audit.Evidence()
	tell(notes, report.Evidence.Messages...)
	report.WriteSummary(stderr)
	if e := report.Evidence; e.Judged > 0 && !e.Passed {
		warn(stderr, "the set fails its tests, as under 1%% of good sets do; if other seeds fail too, raise --steps-per-year")
	}
	if c.out.path != "" {
		fmt.Fprintln(stderr, "wrote", c.out.path)
	}
	report.Messages = strings.FieldsFunc(said.String(), func(r rune) bool { return r == '\n' })
	return c.writeReport(stderr, report)
}

// load reads the files, and completes the settings and the quotes from them.
func (c *simulation) load(stderr io.Writer) (rateSetting, error) {
	setting, err := c.rates.load(stderr)
	if err != nil {
		return setting, err
	}
	if c.realWorld != "" {
		if c.settings.RealWorld, err = affine.Load(c.realWorld); err != nil {
			return setting, fmt.Errorf("--real-world: %w", err)
		}
	} else if isGiven(c.flags, "term-premium") && c.settings.TermPremium == 0 {
		c.settings.RealWorld = setting.model // in which equity still earns its premium
	}
	file, err := c.swaptions.read(stderr, nil)
	if err != nil {
		return setting, err
	}
	warnIfDatesDiffer(stderr, "the curve", c.rates.model.curve.date, "the swaption quotes", file.Date)
	q := &c.quotes
	q.Swaptions, q.Projection, q.Convention, q.Today = file.Quotes, setting.projection, setting.convention, setting.today
	return setting, nil
}

// adjusted tells what the adjustment adds to a set's messages.
func adjusted(ctx context.Context, set *scenario.Set, stderr, notes io.Writer) (*scenario.Set, error) {
	progress := newProgressLine(stderr)
	result, err := set.Adjusted(ctx, progress.ofPaths("adjusting", set.Settings().Paths))
	if progress.clear(); err != nil {
		return nil, fmt.Errorf("--adjust: %w", err)
	}
	tell(notes, result.Messages()[len(set.Messages()):]...)
	return result, nil
}

// describe returns a report without its evidence.
func (c *simulation) describe(set *scenario.Set, model affine.Model) (scenarioreport.Report, error) {
	report := scenarioreport.Report{Settings: set.Settings(), Dates: len(set.Times()), Version: version(),
		Command: strings.Join(append([]string{"bondsmile"}, os.Args[1:]...), " ")}
	text, err := affine.Marshal(model)
	if report.Model = string(text); err == nil && c.realWorld != "" {
		text, err = affine.Marshal(c.settings.RealWorld)
		report.RealWorld = string(text)
	}
	return report, err
}

// export lends a writer for --out or standard output. A file gets its name only once it is whole.
func (c *simulation) export(stdout io.Writer, layout scenariofile.Layout, report scenarioreport.Report, write func(scenariofile.Writer) error) error {
	if c.out.path == "" {
		return write(scenariofile.NewCSV(stdout, layout))
	}
	isParquet := extension(c.out.path) == ".parquet"
	if dates := len(layout.Times); isParquet && c.wide && dates > scenariofile.MaxWideParquetDates {
		return fmt.Errorf("%w: --wide gives %d columns of dates, and the most in Parquet is %d", affine.ErrLimit, dates, scenariofile.MaxWideParquetDates)
	}
	file, err := textfile.Create(c.out.path)
	if err != nil {
		return err
	}
	defer file.Discard()
	if isParquet {
		err = write(scenariofile.NewParquet(file, layout, map[string]string{
			"bondsmile.command": report.Command, "bondsmile.version": report.Version,
			"bondsmile.model": report.Model, "bondsmile.seed": strconv.FormatUint(c.settings.Seed, 10),
		}))
	} else {
		err = write(scenariofile.NewCSV(file, layout))
	}
	if err != nil {
		return err
	}
	return file.Commit()
}

// stream hands each path to the writer and to the audit, so the evidence is of what was written.
func stream(ctx context.Context, set *scenario.Set, w scenariofile.Writer, audit *scenario.Audit, stderr io.Writer) error {
	progress, settings := newProgressLine(stderr), set.Settings()
	defer progress.clear()
	done := progress.ofPaths("writing", settings.Paths)
	for path, err := range set.Paths() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := cmp.Or(w.Write(path), audit.Add(path)); err != nil {
			return err
		}
		done(path.Number - settings.FirstPath + 1)
	}
	return w.Close()
}

// ofPaths reports on a pass over a set, at up to a thousand points of it.
func (p *progressLine) ofPaths(pass string, total int) func(done int) {
	pace, stride := pace{finished: []time.Time{time.Now()}}, 1+total/1000
	return func(done int) {
		if done%stride == 0 && done < total {
			p.printf("%s: %d of %d paths, about %v left", pass, done, total, pace.timeLeft(time.Now(), (total-done)/stride))
		}
	}
}

func (c *simulation) writeReport(stderr io.Writer, report scenarioreport.Report) error {
	if c.report.path == "" {
		return nil
	}
	page, err := report.HTML()
	if err == nil {
		err = textfile.WriteAtomic(c.report.path, page)
	}
	if err == nil {
		fmt.Fprintln(stderr, "wrote", c.report.path)
	}
	return err
}
