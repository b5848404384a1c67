package market

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

var volTypes = map[volKind]caps.VolType{normalKind: caps.Normal, blackKind: caps.Black, shiftedKind: caps.ShiftedBlack}

// readConventions gives each draft its type of volatility and its shift.
func (r *quoteReader) readConventions() error {
	var untyped []*draft
	for _, d := range r.drafts {
		source := r.cell(d.entry, volRole)
		kind := source.volKind
		if c := r.lookUp(d.entry, volTypeRole); !c.isMissing() && !isInstrument(c.Text) {
			named := parseHeading(c.Text)
			if named.volKind == "" || named.role != volRole {
				return c.Fault(ErrFormat, "is not normal, black or shifted-black")
			}
			if kind != "" && !sameFamily(volTypes[kind], volTypes[named.volKind]) {
				return c.Fault(ErrConflict, "contradicts the header, which says %s", kind)
			}
			kind, source = named.volKind, c
		}
		switch option := r.options.VolType; {
		case option != nil && kind != "" && !sameFamily(*option, volTypes[kind]):
			return table.FaultAt(source.Line, ErrConflict, "the volatility is %s, but %s is %v", kind, r.field("VolType"), *option)
		case option != nil:
			d.convention.Type = max(*option, volTypes[kind]) // ShiftedBlack, if either says so.
		case kind != "":
			d.convention.Type = volTypes[kind]
		default:
			untyped = append(untyped, d)
		}
	}
	if err := r.inferVolType(untyped); err != nil {
		return err
	}
	return r.readShifts()
}

// sameFamily reports whether two types differ at most by a shift.
func sameFamily(a, b caps.VolType) bool { return (a == caps.Normal) == (b == caps.Normal) }

// inferVolType types the drafts from the title or, for normal volatilities,
// from their unit or size. Black and shifted Black cannot be told apart so.
func (r *quoteReader) inferVolType(untyped []*draft) error {
	if len(untyped) == 0 {
		return nil
	}
	titled := stated(slices.DeleteFunc(slices.Clone(r.phrases), func(phrase []string) bool {
		return !mentions(phrase, volRole) && !says([][]string{phrase}, swaptionWords)
	}), volKinds)
	if slices.Contains(titled, shiftedKind) {
		titled = slices.DeleteFunc(titled, func(kind volKind) bool { return kind == blackKind })
	}
	kind, reason := sole(titled), "as the title says"
	if kind == "" && len(untyped) == len(r.drafts) && r.lookLikeBasisPoints() {
		kind, reason = normalKind, "as swaptions of this size usually are"
	} else if kind == "" {
		kind, reason = normalKind, "going by its unit or size"
		for _, d := range untyped {
			if vol := r.cell(d.entry, volRole); len(untyped) < len(r.drafts) || !r.mustBeNormal(vol) {
				return vol.Fault(ErrAmbiguous, "is of no stated type; %v", r.set("VolType", "normal, black or shifted-black"))
			}
		}
	}
	r.Notef("read each volatility as %s, %s; %s overrides", kind, reason, r.field("VolType"))
	for _, d := range untyped {
		d.convention.Type = volTypes[kind]
	}
	return nil
}

// mustBeNormal reports whether a volatility is in basis points, or is too
// small for a lognormal one.
func (r *quoteReader) mustBeNormal(vol cell) bool {
	n, err := r.Number(vol.Cell, false)
	unit := r.statedVolUnit(vol, n)
	return err == nil && (unit == table.BasisPoints || n.In(unit) < blackScale.windows[0].low)
}

func (r *quoteReader) statedVolUnit(vol cell, n table.Number) table.Unit {
	return cmp.Or(n.Unit, vol.Unit, table.Unit(r.options.VolUnit), r.titleVolUnit)
}

// lookLikeBasisPoints reports whether the quotes are swaptions' in bare numbers
// of which most are 50 or more, with no hint of percent or of a lognormal type.
// Screens give normal volatilities so, and Black ones are seldom that high.
func (r *quoteReader) lookLikeBasisPoints() bool {
	const least = 50
	hinted := len(stated(r.phrases, volKinds)) > 0 || slices.Contains(stated(r.phrases, table.Units), table.Percent) ||
		r.options.Shift != 0 || r.claims(shiftRole) || anyMentions(r.phrases, shiftRole)
	high := 0
	for _, d := range r.drafts {
		vol := r.cell(d.entry, volRole)
		n, err := r.Number(vol.Cell, false)
		if err != nil || r.statedVolUnit(vol, n) != "" {
			return false
		} else if n.In(table.Decimal) >= least {
			high++
		}
	}
	return r.swaptions && !hinted && 2*high > len(r.drafts)
}

// readShifts makes a Black volatility with a shift a shifted one. A shift
// does not change a normal volatility, and is ignored there.
func (r *quoteReader) readShifts() error {
	lognormal := r.draftsWhere(func(d *draft) bool { return d.convention.Type != caps.Normal })
	given := func(d *draft) bool { return !r.lookUp(d.entry, shiftRole).isMissing() }
	err := r.fill(r.draftsWhere(func(d *draft) bool { return d.convention.Type != caps.Normal && given(d) }),
		func(e entry) cell { return r.lookUp(e, shiftRole) },
		quantity{scale: rateScale, field: "StrikeUnit", option: table.Unit(r.options.StrikeUnit)},
		func(d *draft, shift float64) { d.convention.Shift = shift })
	if err != nil {
		return err
	}
	titleHasShift := anyMentions(r.phrases, shiftRole)
	for _, d := range lognormal {
		convention, option, source := &d.convention, r.options.Shift, r.lookUp(d.entry, shiftRole)
		switch {
		case given(d) && convention.Shift < 0:
			return source.Fault(ErrFormat, "is negative")
		case given(d) && option != 0 && option != convention.Shift:
			return source.Fault(ErrConflict, "contradicts %s %v", r.field("Shift"), option)
		case given(d):
		case option != 0:
			convention.Shift = option
		case convention.Type == caps.ShiftedBlack, titleHasShift && r.options.VolType == nil:
			return table.FaultAt(source.Line, ErrAmbiguous, "the volatility is shifted, but its shift is not given; %v, such as 0.03", r.set("Shift", ""))
		}
		if convention.Type = caps.Black; convention.Shift > 0 {
			convention.Type = caps.ShiftedBlack
		}
		if !d.relative && !(d.strike+convention.Shift > 0) {
			d.absurd = r.cell(d.entry, strikeRole).Fault(ErrFormat, "has no %v volatility, since strike plus shift must be positive; see %s and %s", convention.Type, r.field("Shift"), r.field("VolType"))
		}
	}
	return nil
}

// volFamilies are read apart, as their sizes differ.
var volFamilies = []struct {
	caps.VolType
	scale
}{{caps.Normal, normalScale}, {caps.Black, blackScale}}

func (r *quoteReader) family(t caps.VolType) []*draft {
	return r.draftsWhere(func(d *draft) bool { return sameFamily(d.convention.Type, t) })
}

func (r *quoteReader) readVols() error {
	for _, family := range volFamilies {
		drafts := r.family(family.VolType)
		entries := make([]entry, len(drafts))
		for i, d := range drafts {
			if vol := r.cell(d.entry, volRole); cmp.Or(vol.Period, table.Year) != table.Year {
				return vol.Fault(ErrFormat, "is not per year, says its heading; give annualised volatilities")
			}
			entries[i] = d.entry
		}
		vols, err := r.values(entries, quantity{family.scale, "VolUnit", table.Unit(r.options.VolUnit), r.titleVolUnit})
		if err != nil {
			return err
		}
		for i, d := range drafts {
			d.vol = vols[i]
		}
	}
	return nil
}
