package table_test

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

var book = table.Schema{
	Columns: []table.Column{
		{Name: "id", Synonyms: []string{"trade id"}, Others: []string{"isin", "name"}, Suits: func(string) bool { return true }},
		{Name: "notional", Holds: table.Amounts, Others: []string{"name", "par"}, Hints: []string{"size"}, Unlike: []string{"issue"}},
		{Name: "rate", Holds: table.Numbers},
		{Name: "start", Holds: table.Dates},
		{Name: "end", Holds: table.Dates},
	},
	Lacks: func(headings map[string]string) []string {
		return slices.DeleteFunc([]string{"id", "notional"}, func(name string) bool { return headings[name] != "" })
	},
}

func readBook(text string, o table.Options) (*table.List, error) {
	o.Name = "Options"
	return table.ReadListFrom(strings.NewReader(text), o, book)
}

func wantError(t *testing.T, err, kind error, mentions ...string) {
	t.Helper()
	for _, mention := range mentions {
		if !errors.Is(err, kind) || !strings.Contains(err.Error(), mention) {
			t.Errorf("got %v; want %q that mentions %q", err, kind, mention)
		}
	}
}

var bookSpellings = []struct {
	text    string
	options table.Options
}{
	{"id,notional,rate,start,end\n007,1500000,4.25%,2031-03-04,2036-03-20\n", table.Options{}},
	{"My book\n\nTrade ID;Notional;Rate (%);Start;End\n007;1.500.000;4,25;04.03.2031;20.03.2036\nSource: made up\n", table.Options{}},
	{"ID,Notoinal,Rates,Start,End,Desk\n# a comment\n007,\"1,500,000\",425bp,03/04/31,03/20/36,A\n", table.Options{}},
	{"id\tnotional\trate\tstart\tend\n007\t1 500 000\t4.25 %\t04/03/31\t20/03/36\n", table.Options{}},
	{"Ref,id,Nominal,Zins (%),start,end\n007,x,1.5e6,4.25,47911,49754\n", table.Options{Columns: "id=ref,notional=3,rate=Zins (%)"}},
	{"Name,ISIN,Par ($000),rate,start\nA bond,\"=\"\"007\"\"\",\"$1,500.00\",4.25%,2031-03-04\n\"A note, of 2025,\non two lines\"\n", table.Options{}},
	{"My book\nid,007\nNotional (mm),1.5\nrate,4.25%\nstart,2031-03-04\n", table.Options{}},
	{"id;notional;rate;start;remark\n007;1500000;4,250%;2031-03-04;1.1\n", table.Options{}},
	{"id,notional,rate,start\n,(000),%,date\n007,1500,4.25,2031-03-04\n", table.Options{}},
	{"007,1'500'000,4.25,20310304,20360320\n", table.Options{Columns: "id=1,notional=2,rate %=3,start=4,end=5"}},
}

func TestListSpellings(t *testing.T) {
	for _, test := range bookSpellings {
		list, err := readBook(test.text, test.options)
		if err != nil || len(list.Records) != 1 {
			t.Errorf("%q: got %+v, %v", test.text, list, err)
			continue
		}
		r := list.Records[0]
		notional, notionalErr := r.Number("notional")
		rate, rateErr := r.Rate("rate")
		start, startErr := r.Date("start", 0)
		if err := errors.Join(r.Err, notionalErr, rateErr, startErr); err != nil || r.Text("id") != "007" ||
			notional != 1.5e6 || rate.In(rate.Unit) != 0.0425 || start.Format(time.DateOnly) != "2031-03-04" {
			t.Errorf("%q: got %q, %v, %v, %v, %v", test.text, r.Text("id"), notional, rate, start, err)
		}
	}
}

func TestListKeepsEveryRowThatCouldBeARecord(t *testing.T) {
	list, err := readBook("id,notional\n#12,1\nTotal,2\n=A1,x\nlone\nwide,1,2\n\nid,notional\nlast,\n", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var ids []string
	for _, r := range list.Records {
		ids = append(ids, r.Text("id"))
	}
	if want := []string{"#12", "Total", "=A1", "lone", "wide", "last"}; !slices.Equal(ids, want) {
		t.Fatalf("got %q, want %q", ids, want)
	}
	_, err = list.Records[2].Number("notional")
	wantError(t, err, table.ErrFormat, `line 4: notional "x"`)
	wantError(t, list.Records[4].Err, table.ErrFormat, "line 6", "3 cells")
}

func TestListDoubts(t *testing.T) {
	list, err := readBook("id,notional,start,end\na,\"1,000\",03/04/31,soon\n", table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = list.Records[0].Number("notional")
	wantError(t, err, table.ErrAmbiguous, "Options.DecimalMark")
	_, err = list.Records[0].Date("start", 0)
	wantError(t, err, table.ErrAmbiguous, "Options.DateOrder")
	_, err = list.Records[0].Date("end", 0)
	wantError(t, err, table.ErrFormat, `"soon"`)

	_, err = readBook("title\nid,amount\na,1\n", table.Options{})
	wantError(t, err, table.ErrFormat, "line 2", `lacks "notional"`, "Options.Columns")
	_, err = readBook("id,trade id,notional\na,b,1\n", table.Options{})
	wantError(t, err, table.ErrConflict, `"id" and "trade id"`)
	_, err = readBook("id,notional,x\na,1,1\n", table.Options{Columns: "colour=x"})
	wantError(t, err, table.ErrOption, `"colour"`)
	_, err = readBook("id,notional\na,1\n", table.Options{Columns: "rate=Zins"})
	wantError(t, err, table.ErrFormat, "Options.Columns", `"id", "notional"`)
	_, err = readBook("", table.Options{Columns: "rate"})
	wantError(t, err, table.ErrOption, "NAME=HEADING")
}

func FuzzReadList(f *testing.F) {
	for _, test := range bookSpellings {
		f.Add(test.text, test.options.Columns)
	}
	f.Fuzz(func(t *testing.T, text, columns string) {
		list, err := readBook(text, table.Options{Columns: columns})
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("%q is not one line", err)
			}
			return
		}
		for _, r := range list.Records {
			if x, err := r.Number("notional"); err == nil && x-x != 0 {
				t.Fatalf("accepted the notional %v", x)
			}
			if years, err := r.Years("start"); err == nil && !(years >= 0 && years <= table.MaxYears) {
				t.Fatalf("accepted %v years", years)
			}
			if date, err := r.Date("end", 0); err == nil && date.Year() < 1000 {
				t.Fatalf("accepted the date %v", date)
			}
		}
	})
}
