package market

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/caps"
)

var volTypes = map[volKind]caps.VolType{normalKind: caps.Normal, blackKind: caps.Black, shiftedKind: caps.ShiftedBlack}

// readConventions gives each draft its type of volatility and its shift.
func (r *quoteReader) readConventions() error {
	var untyped []*draft
	for _, d := range r.drafts {
		source := r.cell(d.entry, volRole)
		kind := source.volKind
		if c := r.lookUp(d.entry, volTypeRole); !isMissing(c.text) && !instrumentPattern.MatchString(c.text) {
			named := parseHeading(c.text)
			if named.volKind == "" || named.role != volRole {
				return c.fault(ErrFormat, "is not normal, black or shifted-black")
			}
			if kind != "" && !sameFamily(volTypes[kind], volTypes[named.volKind]) {
				return c.fault(ErrConflict, "contradicts the header, which says %s", kind)
			}
			kind, source = named.volKind, c
		}
		switch option := r.options.VolType; {
		case option != nil && kind != "" && !sameFamily(*option, volTypes[kind]):
			return faultAt(source.line, ErrConflict, "the volatility is %s, but --vol-type is %v", kind, *option)
		case option != nil:
			d.Convention.Type = max(*option, volTypes[kind]) // ShiftedBlack, if either says so.
		case kind != "":
			d.Convention.Type = volTypes[kind]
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
	titled := stated(slices.DeleteFunc(slices.Clone(r.phrases), func(phrase []string) bool { return !mentions(phrase, volRole) }), volKinds)
	if slices.Contains(titled, shiftedKind) {
		titled = slices.DeleteFunc(titled, func(kind volKind) bool { return kind == blackKind })
	}
	kind, reason := sole(titled), "as the title says"
	if kind == "" {
		kind, reason = normalKind, "going by its unit or size"
		for _, d := range untyped {
			if vol := r.cell(d.entry, volRole); len(untyped) < len(r.drafts) || !r.mustBeNormal(vol) {
				return vol.fault(ErrAmbiguous, "is of no stated type; pass --vol-type normal, black or shifted-black")
			}
		}
	}
	r.note("read each volatility as %s, %s; --vol-type overrides", kind, reason)
	for _, d := range untyped {
		d.Convention.Type = volTypes[kind]
	}
	return nil
}

// mustBeNormal reports whether a volatility is in basis points, or is too
// small for a lognormal one.
func (r *quoteReader) mustBeNormal(vol cell) bool {
	n, err := r.number(vol, false)
	unit := cmp.Or(n.unit, vol.unit, r.options.VolUnit, r.titleVolUnit)
	return err == nil && (unit == BasisPoints || n.in(unit) < blackScale.windows[0].low)
}

// readShifts makes a Black volatility with a shift a shifted one. A shift
// does not change a normal volatility, and is ignored there.
func (r *quoteReader) readShifts() error {
	lognormal := r.draftsWhere(func(d *draft) bool { return d.Convention.Type != caps.Normal })
	given := func(d *draft) bool { return !isMissing(r.lookUp(d.entry, shiftRole).text) }
	err := r.fill(r.draftsWhere(func(d *draft) bool { return d.Convention.Type != caps.Normal && given(d) }),
		shiftRole, quantity{scale: rateScale, flag: "--strike-unit", option: r.options.StrikeUnit},
		func(d *draft, shift float64) { d.Convention.Shift = shift })
	if err != nil {
		return err
	}
	titleHasShift := slices.ContainsFunc(r.phrases, func(phrase []string) bool { return mentions(phrase, shiftRole) })
	for _, d := range lognormal {
		convention, option, source := &d.Convention, r.options.Shift, r.lookUp(d.entry, shiftRole)
		switch {
		case given(d) && convention.Shift < 0:
			return source.fault(ErrFormat, "is negative")
		case given(d) && option != 0 && option != convention.Shift:
			return source.fault(ErrConflict, "contradicts --shift %v", option)
		case given(d):
		case option != 0:
			convention.Shift = option
		case convention.Type == caps.ShiftedBlack, titleHasShift && r.options.VolType == nil:
			return faultAt(source.line, ErrAmbiguous, "the volatility is shifted, but its shift is not given; pass --shift, such as 0.03")
		}
		if convention.Type = caps.Black; convention.Shift > 0 {
			convention.Type = caps.ShiftedBlack
		}
		if !(d.Strike+convention.Shift > 0) {
			return r.cell(d.entry, strikeRole).fault(ErrFormat, "has no %v volatility, since strike plus shift must be positive; see --shift and --vol-type", convention.Type)
		}
	}
	return nil
}

// readVols reads normal and lognormal volatilities apart, as their sizes differ.
func (r *quoteReader) readVols() error {
	for _, family := range []struct {
		caps.VolType
		scale
	}{{caps.Normal, normalScale}, {caps.Black, blackScale}} {
		drafts := r.draftsWhere(func(d *draft) bool { return sameFamily(d.Convention.Type, family.VolType) })
		err := r.fill(drafts, volRole, quantity{family.scale, "--vol-unit", r.options.VolUnit, r.titleVolUnit},
			func(d *draft, vol float64) { d.Vol = vol })
		if err != nil {
			return err
		}
		// A volatility far below the rest was typed in another unit.
		const widestRatio = 50
		highest := 0.0
		for _, d := range drafts {
			highest = max(highest, d.Vol)
		}
		for _, d := range drafts {
			switch vol := r.cell(d.entry, volRole); {
			case cmp.Or(vol.period, year) != year:
				return vol.fault(ErrFormat, "is not per year, says its heading; give annualised volatilities")
			case !(d.Vol*widestRatio > highest):
				return vol.fault(ErrFormat, "is under 1/%d of the highest, %v; give every quote in one unit, or each with its own %% or bp", widestRatio, highest)
			}
		}
	}
	return nil
}
