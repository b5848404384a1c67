package table

import (
	"cmp"
	"errors"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/xlsx"
	"github.com/bondsmile/bondsmile/lib/message"
)

// openWorkbook returns the sheet that the options name, or else the visible ones that
// hold something. It also returns the error of the first that cannot be read.
func openWorkbook(data []byte, o Options) ([]*Sheet, error) {
	book, err := xlsx.Open(data)
	if err != nil {
		return nil, unreadable("workbook", err)
	}
	tabs, err := chooseTabs(book, o)
	if err != nil {
		return nil, err
	}
	var sheets []*Sheet
	var names []string
	var firstUnread error
	var messages []message.Message
	for _, tab := range tabs {
		s := &Sheet{Name: cmp.Or(tab.Name, "?"), options: o}
		if s.grid, err = readGrid(book, tab); err != nil {
			err = message.Place{Sheet: s.Name}.Wrap(err)
			firstUnread, messages = cmp.Or(firstUnread, err), append(messages, message.Warnf("passed over %v", err))
		} else if len(s.rows) > 0 {
			sheets = append(sheets, s)
		}
		names = append(names, tab.Name)
	}
	if len(sheets) == 0 {
		return nil, cmp.Or(firstUnread, Fault(ErrNoData, "the workbook has nothing in %s", Listed(names)))
	}
	for _, s := range sheets {
		if s.messages = messages; len(sheets) > 1 {
			s.messages = append(slices.Clip(messages), message.Notef("read the sheet %s, which fits best", Quoted(s.Name)))
		}
	}
	return sheets, firstUnread
}

func chooseTabs(book *xlsx.Book, o Options) ([]xlsx.Tab, error) {
	if o.Sheet == "" {
		return slices.DeleteFunc(book.Tabs, func(tab xlsx.Tab) bool { return tab.Hidden }), nil
	}
	var names Row
	for _, tab := range book.Tabs {
		names.Cells = append(names.Cells, tab.Name)
	}
	at := names.Find(o.Sheet)
	if at < 0 {
		at = naming{column: o.Sheet}.number(names)
	}
	if at < 0 {
		return nil, Fault(ErrNoData, "%s is %s, but the sheets are %s", o.Field("Sheet"), Quoted(o.Sheet), Listed(names.Cells))
	}
	return book.Tabs[at : at+1], nil
}

func unreadable(noun string, cause error) error {
	switch {
	case errors.Is(cause, xlsx.ErrOtherArchive):
		return Fault(ErrFormat, "the file is %v", cause)
	case errors.Is(cause, xlsx.ErrTooLarge):
		return Fault(ErrTooLarge, "the %s is too large: %v; save the table as CSV", noun, cause)
	}
	return Fault(ErrFormat, "the %s is damaged (%s); save it again, or as CSV", noun, Quoted(cause.Error()))
}
