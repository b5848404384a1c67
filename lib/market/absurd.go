package market

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// dropAbsurd leaves out a few quotes that cannot be right, with a warning. More than
// a few suggest that the table is misread, and the first of them is then the error.
func (r *quoteReader) dropAbsurd() error {
	unitsStated := true
	for _, family := range volFamilies {
		stated, err := r.markAbsurd(r.family(family.VolType), family.limit)
		if unitsStated = unitsStated && stated; err != nil {
			return err
		}
	}
	few := len(r.drafts) / 20
	if unitsStated && len(r.drafts) > 2 {
		few = max(few, 1)
	}
	switch absurd := r.draftsWhere(func(d *draft) bool { return d.absurd != nil }); {
	case len(absurd) > few:
		return absurd[0].absurd
	case len(absurd) > 0:
		r.Warnf("skipped %s, the first on %v", table.Counted(len(absurd), "absurd quote"), absurd[0].absurd)
		r.drafts, r.skipped = r.draftsWhere(func(d *draft) bool { return d.absurd == nil }), r.skipped+len(absurd)
	}
	return nil
}

// markAbsurd marks the volatilities that are negative, above the limit or far from the
// rest, as one typed in another unit is. It reports whether each has a stated unit.
func (r *quoteReader) markAbsurd(drafts []*draft, limit float64) (stated bool, err error) {
	const widestRatio = 50
	type sized struct {
		*draft
		size float64
	}
	var rest []sized
	stated = true
	for _, d := range drafts {
		vol := r.cell(d.entry, volRole)
		n, err := r.Number(vol.Cell, r.statedVolUnit(vol, table.Number{}) == table.BasisPoints)
		unit := r.statedVolUnit(vol, n)
		switch stated = stated && unit != ""; {
		case err != nil:
			return false, err
		case n.In(unit) < 0:
			d.absurd = vol.Fault(ErrFormat, "is negative")
		case unit != "" && n.In(unit) > limit:
			d.absurd = vol.Fault(ErrFormat, "is implausibly large in the unit %q; correct it, or see %s", unit, r.field("VolUnit"))
		default:
			rest = append(rest, sized{d, n.In(unit)})
		}
	}
	slices.SortStableFunc(rest, func(a, b sized) int { return cmp.Compare(a.size, b.size) })
	for len(rest) > 1 && rest[len(rest)-1].size >= widestRatio*rest[0].size {
		low, median, high := rest[0], rest[len(rest)/2], rest[len(rest)-1]
		stray := low
		if median.size/low.size > high.size/median.size {
			rest = rest[1:]
		} else {
			stray, rest = high, rest[:len(rest)-1]
		}
		stray.absurd = r.cell(stray.entry, volRole).Fault(errUnreadUnasked, "is far from the others, such as %s; give every quote in one unit, or each with its own %% or bp", table.Quoted(r.cell(median.entry, volRole).Text))
	}
	return stated, nil
}
