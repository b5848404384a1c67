package market

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/message"
)

// A form is one way to lay a table out. A new layout is a new form in a list below.
type form struct {
	// down are the roles that need a column each. If no heading gives the first,
	// corner may know its column.
	down   []role
	corner columnTest
	// across is the role that the headings of the values give, if any.
	across role
	values valueColumns
	// when is a further condition.
	when func(*layout) bool
	// clues say which way round a grid lies, if down and across may be swapped.
	clues []clue
	// optional roles are read if a column claims them.
	optional []role
	// loose says that other things have this form too, so that a sheet of another comes first.
	loose bool
}

// valueColumns say which columns may hold a form's values.
type valueColumns struct {
	admit  func(*layout, heading) bool
	fewest int
	single bool
}

var (
	oneColumn = valueColumns{single: true, admit: func(_ *layout, h heading) bool { return h.key == "" && h.publisher == nil }}
	atmColumn = valueColumns{single: true, admit: func(_ *layout, h heading) bool { return h.key == "ATM" }}
	// A header of keys looks like data itself, so it must have none above it.
	keyedColumns = valueColumns{fewest: 2, admit: func(l *layout, h heading) bool { return h.key != "" && h.publisher == nil && !l.HasDataAbove() }}
	// A row of data may have codes too.
	codedColumns = valueColumns{fewest: 2, admit: func(l *layout, h heading) bool { return h.key != "" && h.publisher != nil && !l.Header.HasValue() }}
	codedCurves  = valueColumns{admit: func(l *layout, h heading) bool { return h.key == "" && h.publisher != nil && !l.Header.HasValue() }}
)

// A subject is what a reader looks for: its words, and the forms that it takes.
type subject struct {
	parse   func(string) heading
	recasts []recast
	// values are the roles that the values may have, the best first. plainValues is
	// the one for a heading that does not say, and picked an option's choice of heading.
	values      []role
	plainValues role
	picked      string
	// standIns serve in turn for a role that no column claims, and choosers pick among claimants.
	standIns map[role][]role
	choosers map[role]func(*layout, []int) []int
	// Each group of forms is tried on every candidate for the header before the next group is.
	forms  [][]form
	unless func(*layout) bool

	// These are for errors. example is a value for the option that names columns.
	description, wanted, example string
	reader                       message.Option
}

// A recast changes the role that a heading claims, where the column bears out another.
type recast struct {
	from, to role
	when     columnTest
}

// The readers, as messages name them.
const (
	curveReaderName    message.Option = "market.ReadCurve"
	capReaderName      message.Option = "market.ReadCaps"
	swaptionReaderName message.Option = "market.ReadSwaptions"
)

var (
	curveColumns    = []role{dateRole, endDateRole, curveNameRole, unitRole}
	swaptionColumns = []role{dateRole, strikeRole, volTypeRole, shiftRole, weightRole, instrumentRole}
	capColumns      = slices.Concat(swaptionColumns, []role{capletRole, backwardRole})
)

var curves = subject{
	parse:       parseCurveHeading,
	values:      curveRoles,
	plainValues: rateRole,
	recasts: []recast{
		{maturityRole, endDateRole, startsWithDate}, {tenorRole, endDateRole, startsWithDate}, {tenorRole, "", isOtherLabel}, {unitRole, "", lacksUnits},
	},
	standIns: map[role][]role{maturityRole: {tenorRole}, endDateRole: {dateRole}},
	choosers: map[role]func(*layout, []int) []int{maturityRole: mostExactLabel, dateRole: valuationDate, endDateRole: endDate},
	forms: [][]form{{
		// Date,SVENY01,SVENY02
		{down: []role{dateRole}, corner: holdsDates, across: maturityRole, values: codedColumns},
		{across: maturityRole, values: codedColumns, when: hasOneRow},
		{down: []role{dateRole}, corner: holdsAnything, across: maturityRole, values: codedColumns}, // The error is then about the dates.
		// ,EUR_31_03_2031_SWP_LLP_20,NOK_31_03_2031_SWP_LLP_10
		{down: []role{maturityRole}, corner: holdsNumbers, values: codedCurves},
	}, {
		// Maturity,Zero rate
		{down: []role{maturityRole}, values: oneColumn, when: isNoHistory, optional: curveColumns},
		// Date,6M,10Y
		{down: []role{dateRole}, corner: holdsDates, across: maturityRole, values: keyedColumns, when: keysAreMaturities, optional: []role{curveNameRole}},
		// Years,1,10
		{across: maturityRole, values: keyedColumns, when: liesOnItsSide, optional: []role{curveNameRole}},
	}, {
		// KEY,TIME_PERIOD,OBS_VALUE
		{down: []role{codeRole, dateRole}, corner: holdsCodes, values: oneColumn},
	}, {
		// Maturity date,Discount factor
		{down: []role{endDateRole}, values: oneColumn, optional: curveColumns},
	}, {
		// caldt,1,2,10
		{down: []role{dateRole}, corner: holdsDates, across: maturityRole, values: keyedColumns, when: keysAscend, loose: true},
	}},
	unless: isBlotter,

	description: "a yield curve", reader: curveReaderName, example: "maturity=1,zero rate=2",
	wanted: "a maturity column and one of discount_factor, zero_rate and par_yield, or a date column and one for each tenor",
}

var quoteRecasts = []recast{
	{volTypeRole, instrumentRole, holdsInstruments}, {tenorRole, "", isLabel}, {maturityRole, dateRole, headsDates}, {volRole, "", isLoneTerm},
}

var capQuotes = subject{
	parse:       parseQuoteHeading,
	values:      []role{volRole},
	plainValues: volRole,
	recasts:     quoteRecasts,
	standIns:    map[role][]role{maturityRole: {tenorRole}, capletRole: {tenorRole}, strikeRole: {offsetRole}},
	choosers:    map[role]func(*layout, []int) []int{instrumentRole: firstColumn},
	forms: [][]form{{
		// Maturity,Strike,Vol
		{down: []role{maturityRole, strikeRole}, values: oneColumn, optional: capColumns},
		// Maturity,2%,3%
		{down: []role{maturityRole}, corner: holdsLabels, across: strikeRole, values: keyedColumns, when: isGrid, clues: capClues, optional: capColumns},
	}, {
		// Maturity,ATM
		{down: []role{maturityRole}, across: strikeRole, values: atmColumn, optional: capColumns},
		// Maturity,Vol
		{down: []role{maturityRole}, values: oneColumn, optional: capColumns},
		// Date,1Y,5Y
		{down: []role{dateRole}, corner: holdsDates, across: maturityRole, values: keyedColumns, when: keysAreTerms, optional: capColumns, loose: true},
	}},

	description: "cap quotes", reader: capReaderName, example: "maturity=1,strike=2,vol=3",
	wanted: "the columns maturity, strike and vol, or a grid with a row for each maturity and a column for each strike",
}

var swaptionQuotes = subject{
	parse:       parseSwaptionHeading,
	values:      []role{volRole},
	plainValues: volRole,
	recasts:     quoteRecasts,
	standIns:    map[role][]role{expiryRole: {maturityRole, tenorRole}, swapTenorRole: {tenorRole}, strikeRole: {offsetRole}},
	choosers:    map[role]func(*layout, []int) []int{instrumentRole: firstColumn},
	forms: [][]form{{
		// Date,1Yx5Y,5Yx5Y
		{down: []role{dateRole}, corner: holdsDates, across: pairRole, values: keyedColumns, when: keysArePairs, optional: swaptionColumns},
		// Expiry,Tenor, and then Strike,Vol or -50,0,50 or Vol or ATM
		{down: []role{expiryRole, swapTenorRole, strikeRole}, values: oneColumn, optional: swaptionColumns},
		{down: []role{expiryRole, swapTenorRole}, across: strikeRole, values: keyedColumns, when: isGrid, optional: swaptionColumns},
		{down: []role{expiryRole, swapTenorRole}, values: oneColumn, optional: swaptionColumns},
		{down: []role{expiryRole, swapTenorRole}, across: strikeRole, values: atmColumn, optional: swaptionColumns},
		// Expiry,1Y,5Y
		{down: []role{expiryRole}, corner: holdsLabels, across: swapTenorRole, values: keyedColumns, when: isGridOfTerms, clues: swaptionClues, optional: swaptionColumns},
		// A column of names such as 1Yx5Y, and then the same four
		{down: []role{pairRole, strikeRole}, corner: holdsPairs, values: oneColumn, optional: swaptionColumns},
		{down: []role{pairRole}, corner: holdsPairs, across: strikeRole, values: keyedColumns, when: isGrid, optional: swaptionColumns},
		{down: []role{pairRole}, corner: holdsPairs, values: oneColumn, optional: swaptionColumns},
		{down: []role{pairRole}, corner: holdsPairs, across: strikeRole, values: atmColumn, optional: swaptionColumns},
	}, {
		// Maturity,1,1.5,2,5
		{down: []role{expiryRole}, corner: holdsLabels, across: swapTenorRole, values: keyedColumns, when: isGridOfMostlyTerms, clues: swaptionClues, optional: swaptionColumns, loose: true},
	}},
	unless: hasNotionals,

	description: "swaption quotes", reader: swaptionReaderName, example: "expiry=1,swap tenor=2,vol=3",
	wanted: "the columns expiry, tenor and vol, or a grid with a row for each expiry and a column for each tenor",
}
