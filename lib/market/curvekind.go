package market

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// curveRoles are the value columns of a curve, in order of preference: the
// earlier ones need fewer conventions.
var (
	curveRoles = []role{factorRole, zeroRole, parRole, swapRole, rateRole, forwardRole, realRole}
	roleKinds  = map[role]CurveKind{
		factorRole: DiscountFactors, zeroRole: ZeroRates, parRole: ParYields, swapRole: SwapRates, forwardRole: ForwardRates, realRole: ParYields,
	}
)

func (kind CurveKind) isPar() bool { return kind == ParYields || kind == SwapRates }

// admits reports whether values of the other kind can be read as this kind.
func (kind CurveKind) admits(other CurveKind) bool {
	return kind == other || kind.isPar() && other.isPar()
}

// preferredRoles returns the curveRoles, those of this kind first.
func (kind CurveKind) preferredRoles() []role {
	rank := func(r role) int {
		switch {
		case kind != "" && roleKinds[r] == kind:
			return 0
		case kind != "" && kind.admits(roleKinds[r]):
			return 1
		}
		return 2
	}
	return slices.SortedStableFunc(slices.Values(curveRoles), func(a, b role) int { return rank(a) - rank(b) })
}

var (
	titleKinds   = table.Synonyms(map[CurveKind]string{ZeroRates: "zero spot", ParYields: "par", DiscountFactors: "factor factors"})
	forwardWords = wordSet("forward forwards fwd fwds")
	volWords     = wordSet("vol vols volatility volatilities")
	curveWords   = wordSet("curve curves yield yields rates")
	swapWords    = wordSet("swap swaps")
	realWords    = wordSet("real tips inflation")
)

// readKind works out what the values are, and how to find their unit. The
// heading or the option says so, else the title, else the table's shape.
func (r *curveReader) readKind() error {
	option, named, phrases := r.options.Kind, roleKinds[r.valueRole], r.phrases()
	if named != "" && option != "" && !option.admits(named) {
		return r.Fault(ErrConflict, "the table holds %ss, but %s is %s", r.valueRole, r.field("Kind"), option)
	}
	titled := sole(stated(phrases, titleKinds))
	switch {
	case titled == "" && says(phrases, forwardWords):
		titled = ForwardRates
	case titled == ParYields && says(phrases, swapWords) && r.options.Convention != nil:
		titled = SwapRates
	}
	if r.kind = cmp.Or(option, named, titled); named == SwapRates {
		r.kind = SwapRates
	}
	if p := r.publisherByShape(); r.publisher == nil && p != nil && (p.role == "" || r.kind == "" || r.kind == roleKinds[p.role]) {
		r.byShape = p
	}
	published := orZero(cmp.Or(r.publisher, r.byShape))

	switch {
	case r.keyRole != "" && named == "" && titled == "" && published.name == "" && says(phrases, volWords) && !says(phrases, curveWords):
		return capQuotes.refusal(r.Table)
	case r.kind == ForwardRates && option == "":
		return r.Fault(errUnreadUnasked, "these are forward rates; if they are instantaneous, %v, which integrates them, though a table of spot rates is more exact", r.set("Kind", "forward"))
	case r.kind == ForwardRates:
		r.Notef("integrated the forward rates as linear between the maturities, and flat before the first")
	case r.publisher != nil:
		r.Notef("read as %s, going by the codes", published.name)
	case named == "" && titled == ForwardRates:
		r.Warnf("the title speaks of forward rates, but %s is %s", r.field("Kind"), option)
	case r.kind == "" && published.role != "":
		r.kind = roleKinds[published.role]
		r.Notef("read as %s, going by the columns; %s overrides", published.name, r.field("Kind"))
	case r.kind == "":
		return r.Fault(ErrAmbiguous, "the header %v does not say what the values are; %v", r.Header, r.set("Kind", "zero, par, swap, forward or discount"))
	case named == "" && option == "":
		r.Notef("read as a %s curve, as the title says; %s overrides", r.kind, r.field("Kind"))
	}
	if r.kind == ParYields && r.options.Convention != nil && published.name == "" {
		r.Notef("bootstrapped the par yields as bonds, without the convention; for swaps %v", r.set("Kind", "swap"))
	}
	if published.caveat != "" {
		r.Notef("%s", published.caveat)
	}
	if published.role == realRole {
		r.Warnf("these seem to be the US Treasury's real (TIPS) yields; options on nominal rates need a nominal curve")
	} else if says(phrases, realWords) {
		r.Warnf("the title speaks of real rates or inflation; options on nominal rates need a nominal curve")
	}

	r.quantity = quantity{rateScale, "Unit", table.Unit(r.options.Unit), sole(stated(phrases, table.Units))}
	if r.kind == DiscountFactors {
		r.quantity.scale, r.quantity.title = factorScale, "" // A title's unit is for rates beside them.
	} else if published.name != "" {
		r.quantity.scale = published.scale
	}
	return nil
}

var (
	defaultCompoundings = map[CurveKind]Compounding{ZeroRates: Continuous, ForwardRates: Continuous, ParYields: Semiannual}
	compoundingWords    = wordSet("compounded compounding coupons semiannual")
)

// readCompounding finds the compounding of rates, which all points share.
func (r *curveReader) readCompounding() error {
	if r.kind == DiscountFactors {
		return nil
	}
	field := r.field("Compounding")
	r.compounding = r.options.Compounding
	for _, column := range r.valueColumns {
		named := r.headings[column].compounding
		if r.compounding = cmp.Or(r.compounding, named); named != "" && named != r.compounding {
			return r.Fault(ErrConflict, "the header says %s compounding, but %s or another column says %s", named, field, r.compounding)
		}
	}
	if convention := r.options.Convention; r.kind == SwapRates && convention != nil {
		if r.compounding != "" && timesPerYear[r.compounding]*convention.Fixed.Months != 12 {
			return r.Fault(ErrConflict, "the header or %s says %s, but the swaps of %s pay every %d months", field, r.compounding, convention.Name, convention.Fixed.Months)
		}
		return nil
	}
	if r.compounding == "" {
		if err := r.assumeCompounding(); err != nil {
			return err
		}
	}
	switch {
	case r.kind.isPar() && r.compounding == Simple, r.kind == SwapRates && r.compounding == Continuous:
		return r.Fault(ErrConflict, "%s rates cannot have %s compounding; %v", r.kind, r.compounding, field.To("annual, semiannual, quarterly or monthly"))
	case r.kind == ForwardRates && r.compounding == Simple:
		return r.Fault(ErrConflict, "an instantaneous forward rate cannot be simple, as the header or %s says", field)
	}
	return nil
}

func (r *curveReader) assumeCompounding() error {
	field, titled := r.field("Compounding"), r.titleCompounding()
	switch {
	case titled == "" && r.kind == SwapRates:
		return r.Fault(ErrAmbiguous, "the header does not say how the swaps pay; name their convention with %s, or for even periods %v", r.field("Convention"), field.To("annual, semiannual or quarterly"))
	case r.publisher != nil:
		return r.Fault(ErrAmbiguous, "the file does not give the compounding of %s; %v, or whichever the publisher's notes give", r.publisher.name, field.To("annual"))
	case titled == "" && r.byShape != nil && r.kind.isPar() == (timesPerYear[r.byShape.compounding] > 0):
		r.compounding = r.byShape.compounding
		return nil
	}
	r.compounding = cmp.Or(titled, defaultCompoundings[r.kind])
	r.Notef("took the compounding to be %s; %s overrides", r.compounding, field)
	if titled == "" {
		r.warnOfOtherCompounding()
	}
	return nil
}

// titleCompounding passes over a "monthly" or an "annual" that may only be how
// often the table is published.
func (l *layout) titleCompounding() Compounding {
	relevant := slices.DeleteFunc(l.phrases(), func(phrase []string) bool { return !says([][]string{phrase}, compoundingWords) })
	return sole(stated(relevant, compoundings))
}
