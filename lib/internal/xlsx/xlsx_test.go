package xlsx_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"reflect"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/internal/xlsx"
)

// read returns the only sheet of a workbook that asks to be calculated on load. Its
// style 1 has the given format.
func read(sheet, format string) (*xlsx.Sheet, error) {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range map[string]string{
		"[Content_Types].xml":        "<Types/>",
		"_rels/.rels":                `<Relationships><Relationship Id="1" Type="x/officeDocument" Target="/xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Type="x/worksheet" Target="a.xml"/></Relationships>`,
		"xl/workbook.xml":            `<workbook><sheets><sheet name="A" r:id="1"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>`,
		"xl/sharedStrings.xml":       `<sst><si><r><t>a_x000A_</t></r><r><t>b</t></r><rPh><t>a reading aid</t></rPh></si></sst>`,
		"xl/styles.xml":              `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="` + html.EscapeString(format) + `"/></numFmts><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/a.xml":                   "<worksheet>" + sheet + "</worksheet>",
	} {
		Must(Must(archive.CreateHeader(&zip.FileHeader{Name: name})).Write([]byte(text)))
	}
	Must(0, archive.Close())
	book, err := xlsx.Open(data.Bytes())
	if err != nil {
		return nil, err
	}
	return book.Read(book.Tabs[0])
}

const sample = `<cols><col min="2" max="3" hidden="true"/></cols><sheetData>
<row><c t="s"><v>0</v></c><c t="b"><v>1</v></c><c r="XFD1" s="1"/></row>
<row r="3" hidden="1"><c r="B3"><f>1/8</f><v>0.125</v></c><c><f>A1</f><v>0</v></c><c><v>0</v></c><c t="str"><f>""</f><v></v></c><c><f>A1</f></c></row>
<row><c><f t="array" ref="A4:A5">B4:B5</f><v>0</v></c><c t="e"><v>#N/A</v></c></row>
<row><c><v>0</v></c><c t="inlineStr"><is><t>1.250</t></is></c></row>
</sheetData><mergeCells><mergeCell ref="AB4:AB5"/></mergeCells>`

func TestCells(t *testing.T) {
	got := Must(read(sample, "0"))
	const typed, number, uncalculated = xlsx.Typed, xlsx.Number, xlsx.Uncalculated
	want := fmt.Sprint([][]any{
		{1, 1, "a\nb", typed}, {1, 2, "TRUE", typed},
		{3, 2, "0.125", number}, {3, 3, "", uncalculated}, {3, 4, "0", number}, {3, 6, "", uncalculated},
		{4, 1, "", uncalculated}, {4, 2, "#N/A", typed}, {5, 1, "", uncalculated}, {5, 2, "1.250", typed},
	})
	var cells [][]any
	for _, c := range got.Cells {
		cells = append(cells, []any{c.Row, c.Column, c.Text, c.Kind})
	}
	if fmt.Sprint(cells) != want {
		t.Errorf("got  %v\nwant %v", cells, want)
	}
	hidden := []xlsx.Area{{Top: 1, Left: 2, Bottom: xlsx.LastRow, Right: 3}, {Top: 3, Left: 1, Bottom: 3, Right: xlsx.LastColumn}}
	if !reflect.DeepEqual(got.Hidden, hidden) || !reflect.DeepEqual(got.Merged, []xlsx.Area{{Top: 4, Left: 28, Bottom: 5, Right: 28}}) {
		t.Errorf("hidden %v, merged %v", got.Hidden, got.Merged)
	}
}

func TestFormatsGiveOnlyMeaning(t *testing.T) {
	for format, want := range map[string]string{
		"General": "47911.5", "#,##0": "47911.5", `[$-409]d\-mmm\-yy;@`: "2031-03-04", "0.0%": "4791150%", `0.0"%"`: "47911.5%", `0\ "bp"`: "47911.5bp",
		`#,##0"M"`: "47911.5M", `0.0,,"M"`: "47911.5", `#,##0,,\M;(#,##0,,\M)`: "47911.5", `[>=1000000]"$"0.0,," m";0`: "47911.5", `0" dollars"`: "47911.5",
	} {
		if got := Must(read(`<c s="1"><v>47911.5</v></c>`, format)).Cells[0].Text; got != want {
			t.Errorf("%s: got %s, want %s", format, got, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample, `0.0,,"M"`)
	f.Add(`<c s="1"><v>-1e-3</v></c>`, "0%")
	f.Fuzz(func(t *testing.T, sheet, format string) {
		got, err := read(sheet, format)
		for i := 0; err == nil && i < len(got.Cells); i++ {
			if c := got.Cells[i]; c.Column < 1 || (c.Text == "") != (c.Kind == xlsx.Uncalculated) {
				t.Fatalf("got %+v", c)
			}
		}
	})
}
