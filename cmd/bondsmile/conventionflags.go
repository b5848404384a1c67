package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// maxConventionFile leaves room for centuries of holidays.
const maxConventionFile = 1 << 20

// conventionFlags are --convention, --today and --vol-expiry, which put a
// command on real dates.
type conventionFlags struct {
	convention *dates.Convention  // the last one given; nil on year fractions
	name       string             // its name, or plain, or "" if none was given
	given      []dates.Convention // all of them, for a trades file to name
	today      dates.Date         // zero unless --today was given
	volExpiry  string
}

var conventionUsage = "use real dates, under the convention with this `NAME` or in this file: " + strings.Join(dates.Names(), ", ")

// declare declares --convention and --today.
func (c *conventionFlags) declare(flags *flag.FlagSet) {
	flags.Func("convention", conventionUsage, c.add)
	flags.Func("today", "the valuation date `YYYY-MM-DD`, if not the curve file's", func(text string) (err error) {
		c.today, err = dates.Parse(text)
		return err
	})
}

// declareVolExpiry declares --vol-expiry, for commands that quote caps.
func (c *conventionFlags) declareVolExpiry(flags *flag.FlagSet) {
	flags.Func("vol-expiry", "`WHEN` a flat backward-looking volatility stops acting: at each period's end (the default with --convention) or after a third of it: end or third", func(text string) error {
		if c.volExpiry = text; text != "end" && text != "third" {
			return errors.New("want end or third")
		}
		return nil
	})
}

func (c *conventionFlags) add(name string) error {
	if strings.EqualFold(name, "plain") {
		c.convention, c.name = nil, "plain"
		return nil
	}
	convention, err := dates.Named(name)
	if err != nil {
		if convention, err = loadConvention(name); err != nil {
			return err
		}
	}
	c.convention, c.name, c.given = &convention, convention.Name, append(c.given, convention)
	return nil
}

func loadConvention(path string) (dates.Convention, error) {
	text, err := textfile.Read(path, maxConventionFile)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("it is neither a file nor one of %s", strings.Join(dates.Names(), ", "))
	}
	if err != nil {
		return dates.Convention{}, err
	}
	return dates.ParseConvention([]byte(text))
}

// load returns the convention and today's date, or nil for year fractions.
// curveDate is the curve file's date, or the zero time.
func (c *conventionFlags) load(curveDate time.Time) (*dates.Convention, dates.Date, error) {
	today := c.todayOr(curveDate)
	if c.convention != nil && today == 0 {
		return nil, 0, usageError{errors.New("--convention needs --today, or a curve file that states its date")}
	}
	return c.convention, today, nil
}

// todayOr returns --today, or else the curve file's date, or else zero.
func (c *conventionFlags) todayOr(curveDate time.Time) dates.Date {
	return cmp.Or(c.today, dates.Of(curveDate))
}

// checkBackwardLooking refuses a --backward-looking that the convention would overrule.
func checkBackwardLooking(flags *flag.FlagSet, backward bool, convention *dates.Convention) error {
	switch {
	case convention == nil || backward == convention.Overnight || !isGiven(flags, "backward-looking"):
		return nil
	case backward:
		return usageError{fmt.Errorf("--backward-looking needs an overnight rate, but %s has a term rate", convention.Name)}
	}
	return usageError{fmt.Errorf("--backward-looking=false needs a term rate, but %s has an overnight rate", convention.Name)}
}
