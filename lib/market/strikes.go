package market

import (
	"cmp"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

var (
	// offsetPattern matches a strike such as ATM+50 or ATMF - 0.5%.
	offsetPattern = regexp.MustCompile(`(?i)^atmf? ?([-+] ?[\d.,]+ ?(?:%|bps?)?)$`)
	relativeWords = wordSet("relative offset offsets spread spreads moneyness")
)

func isAtTheMoneyWord(word string) bool { return word == "atm" || word == "atmf" }

func isAtTheMoney(text string) bool {
	return len(text) >= 3 && strings.EqualFold(text[:3], "atm") && !strings.ContainsAny(text, "+-")
}

func (r *quoteReader) hasStrikes() bool {
	_, aboveTable := r.settings[strikeRole]
	return r.has(strikeRole) || aboveTable || r.keyRole == strikeRole
}

// strike returns an entry's strike as the text of a number, and whether it
// counts from the money.
func (r *quoteReader) strike(e entry) (c cell, relative bool) {
	c = r.lookUp(e, strikeRole)
	if !r.hasStrikes() || isAtTheMoney(c.Text) {
		c.Text, c.Unit = "0", ""
		return c, true
	}
	if offset := offsetPattern.FindStringSubmatch(c.Text); offset != nil {
		c.Text = offset[1]
		return c, true
	}
	return c, r.offsets
}

// strikeSigns sums up the distinct strikes of a table.
type strikeSigns struct {
	values        map[float64]bool // of those that are plain numbers, as written
	atTheMoney    bool
	inBasisPoints bool // as offsets usually are
	signed        cell // the first like +50
	spelt         cell // the first like ATM+50
	mirrored      cell // the first like 50 in -50, ATM, 50
}

func (r *quoteReader) strikeSigns() strikeSigns {
	const highestPercent = 20
	s := strikeSigns{values: map[float64]bool{}}
	var last, beforeLast string
	for e := range r.entries() {
		c := r.lookUp(e, strikeRole)
		if c.Text == last {
			continue
		}
		if n, err := r.Number(c.Cell, false); err == nil {
			s.values[n.In(n.Unit)] = true
			unit := cmp.Or(n.Unit, c.Unit)
			s.inBasisPoints = s.inBasisPoints || unit == table.BasisPoints || unit == "" && math.Abs(n.In(unit)) > highestPercent
		}
		switch {
		case isAtTheMoney(c.Text):
			s.atTheMoney = true
		case s.spelt.Text == "" && offsetPattern.MatchString(c.Text):
			s.spelt = c
		case s.signed.Text == "" && strings.HasPrefix(c.Text, "+"):
			s.signed = c
		case s.mirrored.Text == "" && isAtTheMoney(last) && (beforeLast == "-"+c.Text || c.Text == "-"+beforeLast):
			s.mirrored = c
		}
		last, beforeLast = c.Text, last
	}
	return s
}

// pairs returns how many negative strikes there are, if each strike has its opposite.
func (s strikeSigns) pairs() (count int, symmetric bool) {
	for value := range s.values {
		if !s.values[-value] {
			return 0, false
		} else if value < 0 {
			count++
		}
	}
	return count, len(s.values) > 0
}

// classifyStrikes decides whether strikes that are plain numbers count from the
// money, in which case they would otherwise pass for absolute ones.
func (r *quoteReader) classifyStrikes() error {
	option, field := r.options.Strikes, r.field("Strikes")
	if !r.hasStrikes() {
		return r.acceptNoStrikes()
	}
	signs := r.strikeSigns()
	column, inColumn := r.columns[strikeRole]
	headed := inColumn && resemblesOffset(r.Header.At(column), r.Named[column])
	titled := says(about(r.phrases, strikeRole, shiftRole), relativeWords) || anyMentions(r.phrases, offsetRole)
	pairs, symmetric := signs.pairs()
	reachesZero := len(signs.values) > 0 && slices.Min(slices.Collect(maps.Keys(signs.values))) <= 0

	var reason string
	switch {
	case option == AtTheMoney && len(signs.values) > 0, option == AbsoluteStrikes && headed:
		return r.Fault(ErrConflict, "the table's strikes contradict %s %s", field, option)
	case option != "":
		r.offsets = option == OffsetStrikes
	case (titled || headed && r.headings[column].name == "moneyness") && !reachesZero && !signs.atTheMoney && signs.signed.Text == "" && len(signs.values) > 0 && !r.absoluteOnly:
		return r.Fault(ErrAmbiguous, "the strikes are said to be relative, but all are positive, as ratios to the forward would be; if they are differences from it, %v", field.To("offset"))
	case headed:
		r.offsets = true
	case titled:
		reason = "as the title says"
	case signs.signed.Text != "", signs.mirrored.Text != "":
		reason = "going by their signs"
	case symmetric && (pairs >= 2 || r.swaptions):
		reason = "since they are symmetric about 0"
	case reachesZero && (signs.inBasisPoints || r.swaptions && !inColumn):
		if err := r.query(ErrAmbiguous, "the strikes may be absolute, or offsets from the money; %v", field.To("absolute or offset")); err != nil {
			return err
		}
	case r.swaptions && signs.values[0]:
		r.Warnf("read the strikes as absolute, though one is 0; if they count from the money, %v", field.To("offset"))
	case symmetric && pairs > 0:
		r.Warnf("read the strikes as absolute, though they are symmetric about 0; if they count from the money, %v", field.To("offset"))
	}
	if reason != "" {
		r.offsets = true
		r.Notef("read the strikes as offsets from the money, %s; %s overrides", reason, field)
	}
	if r.absoluteOnly && (r.offsets || signs.spelt.Text != "") {
		return r.Fault(ErrFormat, "the strikes seem relative to the money, and only a curve makes them absolute; read them with %s, or see %s", capReaderName, field)
	}
	return nil
}

func resemblesOffset(texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return parseHeading(text).role == offsetRole })
}

// titleStrike matches the likes of "ATM+50", "3% strike" and a sheet named "-100bp".
var titleStrike = anyCase(`\batmf? ?[-+] ?\d{1,3}([^\dmy]|$)|^[-+]\d{1,3} ?(bps?|%)?$|\d ?(%|bps?) (strike|offset)|(strike|offset)\W*\d`)

// acceptNoStrikes takes a table without strikes to be at the money, unless its
// title or a column of unknown meaning might give them.
func (r *quoteReader) acceptNoStrikes() error {
	if r.options.Strikes == AtTheMoney {
		return nil
	}
	for _, text := range r.titles() {
		if titleStrike.MatchString(titleDatePattern.ReplaceAllString(text, "")) {
			return r.Fault(ErrAmbiguous, "the title %s seems to give a strike; put a line such as \"Strike: ATM+50bp\" above the header, or %v", table.Quoted(text), r.set("Strikes", "atm"))
		}
	}
	if slices.ContainsFunc(slices.Concat(r.phrases...), isAtTheMoneyWord) {
		return nil
	}
	for column, h := range r.headings {
		if h.role == "" && h.key == "" && !h.plain && !r.isTaken(column) && h.side == "" && table.IsNumber(r.FirstValue(column)) {
			return r.Fault(ErrAmbiguous, "found no strikes; if column %s has them, %v, and if every quote is at the money, %v",
				r.quotedHeading(column), r.name(strikeRole, r.Header.At(column)), r.set("Strikes", "atm"))
		}
	}
	if r.options.Strikes != "" {
		return r.Fault(ErrConflict, "%s is %s, but the table has no strikes", r.field("Strikes"), r.options.Strikes)
	}
	r.Notef("read every quote as at the money, since the table has no strikes")
	return nil
}

// readStrikes reads absolute strikes and offsets apart, as their sizes differ.
func (r *quoteReader) readStrikes() error {
	relevant := slices.Concat(about(r.phrases, strikeRole, volRole), about(r.phrases, offsetRole, volRole))
	q := quantity{field: "StrikeUnit", option: table.Unit(r.options.StrikeUnit), title: sole(stated(relevant, table.Units))}
	for _, relative := range []bool{false, true} {
		if q.scale = rateScale; relative {
			q.scale = offsetScale
		}
		err := r.fill(r.draftsWhere(func(d *draft) bool { return d.relative == relative }),
			func(e entry) cell { c, _ := r.strike(e); return c }, q,
			func(d *draft, strike float64) { d.strike = strike })
		if err != nil {
			return err
		}
	}
	return nil
}
