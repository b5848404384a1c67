package market_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/xuri/excelize/v2"
)

// formatted is a number with a format code.
type formatted struct {
	value float64
	code  string
}

type sheet struct {
	name string
	rows [][]any
}

func newWorkbook(t testing.TB, sheets ...sheet) *excelize.File {
	t.Helper()
	book := excelize.NewFile()
	for _, s := range sheets {
		Must(book.NewSheet(s.name))
		for i, row := range s.rows {
			for j, value := range row {
				cell := Must(excelize.CoordinatesToCellName(j+2, i+2))
				style := &excelize.Style{NumFmt: 10}
				f, isFormatted := value.(formatted)
				if isFormatted && f.code != "0.00%" { // That one is built in.
					style = &excelize.Style{CustomNumFmt: &f.code}
				}
				if isFormatted {
					value = f.value
					if err := book.SetCellStyle(s.name, cell, cell, Must(book.NewStyle(style))); err != nil {
						t.Fatal(err)
					}
				}
				if err := book.SetCellValue(s.name, cell, value); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	return book
}

func saved(book *excelize.File) *bytes.Buffer { return Must(book.WriteToBuffer()) }

func percent(value float64) formatted { return formatted{value, "0.00%"} }

var (
	notesSheet = sheet{"Read me", [][]any{{"Synthetic market"}, {"Version", 2}}}
	curveSheet = sheet{"Curve", [][]any{
		{"Zero curve"}, {"Valuation date", date(2029, 3, 4)}, {},
		{"Date", "Zero rate", nil, nil},
		{formatted{47546, `[$-409]mmm\-yy;@`}, percent(-0.00123456789), nil, "a remark"},
		{date(2031, 3, 4), formatted{0.031, "0%"}},
	}}
	capSheet = sheet{"Sheet2", [][]any{
		{"Maturity", percent(0.02), formatted{3, `0.0"%"`}},
		{formatted{1, `0"Y"`}, formatted{80.125, `0\ "bp"`}, "#N/A"},
		{formatted{60, `0"M"`}, "90 bp", percent(0.0091)},
	}}
	swaptionSheet = sheet{"Sheet3", [][]any{{"Expiry", "2Y", "10Y"}, {"6M", 71, 72}, {"5Y", formatted{81, "#,##0.00_);[Red](#,##0.00)"}, 82}}}
)

func TestUncalculatedFormulaIsNoEmptyCell(t *testing.T) {
	book := newWorkbook(t, sheet{"Curve", [][]any{{"t", "df"}, {1, 0.97}, {2}}})
	if err := book.SetCellFormula("Curve", "C4", "C3^2"); err != nil {
		t.Fatal(err)
	}
	_, err := market.ReadCurveFrom(saved(book), nil)
	wantError(t, "typed as text", err, market.ErrFormat, "line 4…no saved value")
	_, err = market.ReadCurve("testdata/uncalculated.xlsx", nil)
	wantError(t, "a formula", err, market.ErrFormat, "line 3…no saved value")
}

func TestEachReaderFindsItsSheet(t *testing.T) {
	book := newWorkbook(t, notesSheet, curveSheet, capSheet, swaptionSheet)
	curveFile := Must(market.ReadCurveFrom(saved(book), nil))
	wantDiscount(t, curveFile.Curve, 1, math.Exp(0.00123456789)) // not as displayed
	wantDiscount(t, curveFile.Curve, 2, math.Exp(-0.062))
	wantNote(t, curveFile.Notes, `sheet "Curve"`)
	if !curveFile.Date.Equal(date(2029, 3, 4)) {
		t.Errorf("date %v", curveFile.Date)
	}

	capFile := Must(market.ReadQuotesFrom(saved(book), &quarterly))
	if got := capFile.Quotes; len(got) != 3 || got[0] != normalQuote(1, 0.02, 0.0080125) || got[2] != normalQuote(5, 0.03, 0.0091) || capFile.Skipped != 1 {
		t.Errorf("got %+v", capFile)
	}
	if got := Must(market.ReadSwaptionsFrom(saved(book), nil)).Quotes; !slices.Equal(got, matrixQuotes) {
		t.Errorf("got %+v", got)
	}
}

func TestSheetChoice(t *testing.T) {
	history := [][]any{{"Maturity"}, {"years:", 1, 2}, {date(2031, 3, 4), 3, 3}}
	book := newWorkbook(t, notesSheet, sheet{"2. fwd curve", history}, sheet{"4. spot curve", history})
	_, err := market.ReadCurveFrom(saved(book), nil)
	wantError(t, "two fit", err, market.ErrAmbiguous, `"2. fwd curve", "4. spot curve"…CurveOptions.Sheet`)
	for _, name := range []string{"4. Spot Curve", "4"} { // The first sheet is empty.
		wantDiscount(t, Must(market.ReadCurveFrom(saved(book), &curveOptions{Sheet: name})).Curve, 2, math.Exp(-0.06))
	}
	_, err = market.ReadCurveFrom(saved(book), &curveOptions{Sheet: "spot"})
	wantError(t, "no such sheet", err, market.ErrNoData, `"spot"…"Read me"`)
	_, err = market.ReadSwaptionsFrom(saved(book), nil)
	wantError(t, "none fits", err, market.ErrFormat, `none of the sheets "Read me"…SwaptionOptions.Sheet`)

	if err := book.SetSheetVisible("4. spot curve", false); err != nil {
		t.Fatal(err)
	}
	_, err = market.ReadCurveFrom(saved(book), nil)
	wantError(t, "one is hidden", err, market.ErrAmbiguous, `sheet "2. fwd curve": line 3…forward rates`)
}

func TestAHistoryYieldsToAGridOfCaps(t *testing.T) {
	history := sheet{"History", [][]any{{"Date", "1Y", "2Y"}, {date(2031, 3, 4), 3, 3}}}
	file := Must(market.ReadCapsFrom(saved(newWorkbook(t, history, capSheet)), &quoteOptions{Tenor: 0.25, VolType: new(caps.Normal)}))
	wantNote(t, file.Notes, `sheet "Sheet2"`)
}

func TestMergedLabelsServeEachRow(t *testing.T) {
	book := newWorkbook(t, sheet{"Cube", [][]any{{"Expiry", "Tenor", "Vol"}, {"6M", 2, 71}, {nil, 10, 72}, {"5Y", 2, 81}, {nil, 10, 82}}})
	Must(0, book.MergeCell("Cube", "B3", "B4"))
	Must(0, book.MergeCell("Cube", "B5", "B6"))
	if got := Must(market.ReadSwaptionsFrom(saved(book), nil)).Quotes; !slices.Equal(got, matrixQuotes) {
		t.Errorf("got %+v", got)
	}
}

func TestDatesCountedFrom1904(t *testing.T) {
	for _, day := range []any{formatted{46449, "d/m/yy"}, 46449} {
		book := newWorkbook(t, sheet{"Curve", [][]any{{"Date", "Zero 1Y", "Zero 2Y"}, {day, 3, 3}}})
		Must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
		if got := Must(market.ReadCurveFrom(saved(book), nil)).Date; !got.Equal(date(1904, 1, 1+46449)) {
			t.Errorf("got %v", got)
		}
	}
}

func TestHiddenRowsDrawAWarning(t *testing.T) {
	book := newWorkbook(t, sheet{"Curve", [][]any{{"t", "df"}, {1, 0.97}, {2, 0.94}}})
	Must(0, book.SetRowVisible("Curve", 4, false))
	wantNote(t, Must(market.ReadCurveFrom(saved(book), nil)).Notes, "warning: read 1 hidden line (first at line 4)")
}

// zipped returns the parts of a workbook, if there is one, with others put in.
func zipped(book *excelize.File, parts map[string]string) *bytes.Buffer {
	var out bytes.Buffer
	writer := zip.NewWriter(&out)
	if book != nil {
		data := saved(book).Bytes()
		for _, part := range Must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File {
			if _, replaced := parts[part.Name]; !replaced {
				Must(0, writer.Copy(part))
			}
		}
	}
	for name, text := range parts {
		Must(Must(writer.Create(name)).Write([]byte(text)))
	}
	Must(0, writer.Close())
	return &out
}

func withSheetData(rows string) *bytes.Buffer {
	return zipped(excelize.NewFile(), map[string]string{"xl/worksheets/sheet1.xml": "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"})
}

// withHugeSheet returns a workbook in which a sheet declares more than the limit.
func withHugeSheet(book *excelize.File, number int) *bytes.Buffer {
	var out bytes.Buffer
	writer, data := zip.NewWriter(&out), saved(book).Bytes()
	for _, part := range Must(zip.NewReader(bytes.NewReader(data), int64(len(data)))).File {
		if part.Name == fmt.Sprintf("xl/worksheets/sheet%d.xml", number) {
			Must(writer.CreateRaw(&zip.FileHeader{Name: part.Name, UncompressedSize64: 64<<20 + 1}))
		} else {
			Must(0, writer.Copy(part))
		}
	}
	Must(0, writer.Close())
	return &out
}

func TestOtherSheetsCannotSpoilTheOneWanted(t *testing.T) {
	book := newWorkbook(t, notesSheet, curveSheet)
	for mention, data := range map[string]*bytes.Buffer{
		"too large": withHugeSheet(book, 2),
		"damaged":   zipped(book, map[string]string{"xl/worksheets/sheet2.xml": "<worksheet><row>"}),
	} {
		file := Must(market.ReadCurveFrom(data, nil))
		wantDiscount(t, file.Curve, 2, math.Exp(-0.062))
		wantNote(t, file.Notes, `warning: passed over sheet "Read me": the sheet is `+mention)
	}
}

func TestRefusedWorkbooks(t *testing.T) {
	whole := saved(newWorkbook(t, curveSheet)).Bytes()

	for name, test := range map[string]struct {
		data     *bytes.Buffer
		kind     error
		mentions string
	}{
		"huge":       {withHugeSheet(excelize.NewFile(), 1), market.ErrTooLarge, "unzips past"},
		"far corner": {withSheetData(`<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`), market.ErrFormat, "line 1048576…no header"},
		"cut short":  {bytes.NewBuffer(whole[:len(whole)/2]), market.ErrFormat, "damaged"},
		"bad index":  {withSheetData(`<row r="1"><c r="A0"><v>1</v></c></row>`), market.ErrFormat, "damaged"},
		"empty":      {saved(excelize.NewFile()), market.ErrNoData, "nothing"},
		"archive":    {zipped(nil, map[string]string{"curve.xlsx": ""}), market.ErrFormat, `"curve.xlsx"…unpack`},
		"ods":        {zipped(nil, map[string]string{"content.xml": ""}), market.ErrFormat, ".ods"},
		"xls":        {bytes.NewBufferString("\xD0\xCF\x11\xE0"), market.ErrFormat, ".xls"},
	} {
		_, err := market.ReadCurveFrom(test.data, nil)
		wantError(t, name, err, test.kind, test.mentions)
	}
}

func FuzzReadWorkbook(f *testing.F) {
	f.Add(`<row r="1"><c r="A1" t="inlineStr"><is><t>t</t></is></c><c r="B1" t="str"><f>1</f><v>df</v></c></row>` +
		`<row r="2"><c r="A2" s="1"><v>2</v></c><c r="B2" t="n"><v>0.9</v></c><c t="s"><v>0</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		if file, err := market.ReadCurveFrom(withSheetData(rows), nil); err != nil && strings.Contains(err.Error(), "\n") || err == nil && !(file.Curve.End() > 0) {
			t.Fatalf("got %v, %v", file, err)
		}
	})
}
