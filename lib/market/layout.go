package market

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// layout is a table, and where it keeps each thing.
//
// A long table has one value column, and a column for every other role. A wide
// table has a value column for each maturity, tenor or strike, named in its heading.
type layout struct {
	*table.Table
	headings []heading   // the role that each column claims
	asks     map[int]int // the column of asks beside a column of bids

	columns      map[role]int // the roles that the form has given
	valueColumns []int
	valueRole    role
	keyRole      role         // what the value columns' headings give; empty in a long table
	keyPeriod    table.Period // the unit of those headings
	cornerText   string       // the heading above a grid's row labels
	publisher    *publisher
	loose        bool        // as its form is
	remarks      []table.Row // the text above and below the data
}

// find returns the layout of a sheet with its body read, or says what the sheet seems to hold.
func (s subject) find(sheet *table.Sheet) (*layout, error) {
	candidates, err := sheet.Candidates()
	if err != nil {
		return nil, err
	}
	for _, name := range candidates[0].Named {
		if h := parseCurveHeading(name); h.role == "" && h.side == "" && !isAtTheMoney(name) {
			return nil, table.Fault(ErrOption, "%s has the name %s, which is no known heading; an example is %q", candidates[0].Options.Field("Columns"), table.Quoted(name), s.example)
		}
	}
	l, err := s.search(candidates)
	if err != nil {
		return nil, err
	} else if l == nil {
		return nil, s.diagnose(candidates)
	} else if l.loose {
		l.FitsLoosely()
	}
	return l, l.readBody()
}

// search returns the first candidate that fits a form, or nil.
func (s subject) search(candidates []*table.Table) (*layout, error) {
	for _, spaced := range []bool{false, true} {
		var claims []layout
		for _, t := range candidates {
			if t.IsSpaced() == spaced && len(t.Header.Cells) > 1 {
				claims = append(claims, s.readHeadings(t))
			}
		}
		for _, group := range s.forms {
			for _, claim := range claims {
				for _, f := range group {
					if l, err := s.fit(claim, f); l != nil {
						return l, err
					}
				}
			}
		}
	}
	return nil, nil
}

// fit gives a form's roles to the columns that claim them. It returns nil if the
// table has not that form, and an error as well if it has but cannot be read.
func (s subject) fit(claims layout, f form) (_ *layout, fault error) {
	l := &claims
	if !l.pickValues(s.values, f.values) {
		return nil, nil
	}
	l.columns, l.keyRole, l.loose = map[role]int{}, f.across, f.loose
	if times := l.timeColumns(); len(times) > 0 {
		l.keyPeriod = l.headings[times[0]].period
	}
	for i, r := range f.down {
		found := s.claimants(l, r)
		if i == 0 && len(found) == 0 {
			found = s.corner(l, f)
		}
		if len(found) == 0 {
			return nil, nil
		}
		fault = cmp.Or(fault, l.assign(r, found))
	}
	if f.when != nil && !f.when(l) || s.unless != nil && s.unless(l) {
		return nil, nil
	}
	if f.clues != nil {
		fault = cmp.Or(fault, l.orient(f))
	}
	for _, r := range f.optional {
		if _, taken := l.columns[r]; !taken && r != l.keyRole {
			fault = cmp.Or(fault, l.assign(r, s.claimants(l, r)))
		}
	}
	if f.values.single {
		fault = cmp.Or(fault, l.refuseRivals(l.valueRole, l.valueColumns))
	}
	return l, fault
}

// pickValues picks the columns that an option names, or else those of the best role present.
func (l *layout) pickValues(roles []role, values valueColumns) bool {
	for _, least := range []sureness{namedByOption, oneSided} {
		for _, l.valueRole = range roles {
			l.valueColumns = l.columnsWhere(func(h heading) bool { return h.role == l.valueRole && h.sureness >= least && values.admit(l, h) })
			if len(l.valueColumns) > 0 {
				l.publisher = l.headings[l.valueColumns[0]].publisher
				return len(l.valueColumns) >= values.fewest
			}
		}
	}
	return false
}

// claimants returns the free columns that claim a role, or else one that may stand in for it.
func (s subject) claimants(l *layout, r role) []int {
	for _, claimed := range append([]role{r}, s.standIns[r]...) {
		found := slices.DeleteFunc(l.columnsOf(claimed), l.isTaken)
		if choose := s.choosers[r]; len(found) > 0 && choose != nil {
			return choose(l, found)
		} else if len(found) > 0 {
			return found
		}
	}
	return nil
}

// corner finds the column of a form's first role where no heading gives that role. In
// a grid the heading may give the other axis; else the column is known by its cells.
func (s subject) corner(l *layout, f form) []int {
	if found := s.claimants(l, f.across); f.clues != nil && len(found) > 0 {
		return found[:1]
	}
	for column, h := range l.headings {
		if f.corner != nil && h.key == "" && h.publisher == nil && f.corner(l, column) {
			return []int{column}
		}
	}
	return nil
}

func (l *layout) isTaken(column int) bool {
	return slices.Contains(slices.Collect(maps.Values(l.columns)), column)
}

func (l *layout) assign(r role, columns []int) error {
	if len(columns) > 0 {
		l.columns[r] = columns[0]
	}
	return l.refuseRivals(r, columns)
}

func (l *layout) refuseRivals(r role, columns []int) error {
	if len(columns) < 2 {
		return nil
	}
	first := l.Header.At(columns[0])
	if l.Header.Find(l.Header.At(columns[1])) == columns[0] {
		first = strconv.Itoa(columns[0] + 1)
	}
	return l.Fault(ErrConflict, "columns %s and %s both give the %s; remove one, or %v", l.quotedHeading(columns[0]), l.quotedHeading(columns[1]), r, l.name(r, first))
}

func (l *layout) columnsWhere(match func(heading) bool) (columns []int) {
	for i, h := range l.headings {
		if match(h) {
			columns = append(columns, i)
		}
	}
	return columns
}

// columnsOf returns the columns that claim one of the roles, and have no key.
func (l *layout) columnsOf(roles ...role) []int {
	return l.columnsWhere(func(h heading) bool { return h.key == "" && slices.Contains(roles, h.role) })
}

func (l *layout) timeColumns() []int {
	return l.columnsOf(dateRole, endDateRole, maturityRole, tenorRole)
}

// claims reports whether any column claims a role, and has whether one has been given it.
func (l *layout) claims(r role) bool { return len(l.columnsOf(r)) > 0 }

func (l *layout) has(r role) bool {
	_, given := l.columns[r]
	return given
}

func (l *layout) quotedHeading(column int) string { return table.Quoted(l.Header.At(column)) }

func (l *layout) field(name string) message.Option { return l.Options.Field(name) }

// set advises a value for an option, and name a role for a column.
func (l *layout) set(field, value string) message.Advice { return l.field(field).To(value) }

func (l *layout) name(r role, column string) message.Advice {
	return l.set("Columns", table.Quoted(string(r)+"="+column))
}
