// Package xlsx reads the values in an Office Open XML workbook (ECMA-376, part 1,
// section 18).
//
// It streams one sheet at a time and keeps only the cells that hold something,
// so that formatted empty cells and other sheets cost no memory. General
// libraries build each sheet's whole rectangle first.
package xlsx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// MaxSheetBytes bounds a sheet once it is unzipped. The text of all sheets shares
// one part, which therefore has more room.
const (
	MaxSheetBytes  = 64 << 20
	maxSharedBytes = 4 * MaxSheetBytes
)

var (
	// ErrTooLarge reports a part that unzips past its limit.
	ErrTooLarge = errors.New("it unzips past the limit")
	// ErrOtherArchive reports a zip file that is no such workbook.
	ErrOtherArchive = errors.New("not an .xlsx workbook")
)

// A Book is an open workbook.
type Book struct {
	Tabs []Tab
	// From1904 says that its days count from 1904, and not from 1900.
	From1904 bool

	parts        map[string]*zip.File // by name in lower case
	uncalculated bool                 // its writer asks for formulas to be calculated on load
	texts        []string
	formats      []format // by style
}

// A Tab is a sheet or a chart.
type Tab struct {
	Name   string
	Hidden bool
	part   string // empty unless it is a sheet of cells
}

// IsZip reports whether data begins as a workbook does.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Open reads a workbook's list of tabs, and what its sheets share.
func Open(data []byte) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	b := &Book{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	switch {
	case b.parts["xl/workbook.bin"] != nil, b.parts["content.xml"] != nil:
		return nil, fmt.Errorf("%w, but .xlsb or .ods; save it as .xlsx or CSV", ErrOtherArchive)
	case b.parts["[content_types].xml"] == nil && len(archive.File) > 0:
		return nil, fmt.Errorf("%w, but a zip archive that holds %.60q; unpack it", ErrOtherArchive, archive.File[0].Name)
	}
	root, err := b.links("")
	if err != nil {
		return nil, err
	}
	return b, b.readIndex(cmp.Or(root.ofKind("officeDocument"), "xl/workbook.xml"))
}

func (b *Book) readIndex(part string) error {
	var index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Tabs []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	linked, err := b.links(part)
	if err := cmp.Or(err, b.decode(part, &index)); err != nil {
		return err
	}
	b.From1904, b.uncalculated = index.Properties.From1904, index.Calculation.OnLoad
	for _, entry := range index.Tabs {
		tab := Tab{Name: entry.Name, Hidden: entry.State != "" && entry.State != "visible"}
		if link := linked[entry.Link]; link.kind == "worksheet" {
			tab.part = link.part
		}
		b.Tabs = append(b.Tabs, tab)
	}
	if len(b.Tabs) == 0 {
		return errors.New("it has no sheets")
	}
	return cmp.Or(
		b.readTexts(cmp.Or(linked.ofKind("sharedStrings"), "xl/sharedStrings.xml")),
		b.readFormats(cmp.Or(linked.ofKind("styles"), "xl/styles.xml")),
	)
}

func (b *Book) readTexts(part string) error {
	if !b.has(part) {
		return nil
	}
	return b.scan(part, maxSharedBytes, func(d *xml.Decoder, element *xml.StartElement) (err error) {
		if element.Name.Local == "si" {
			var text richText
			err = d.DecodeElement(&text, element)
			b.texts = append(b.texts, text.String())
		}
		return err
	})
}

// links are the parts that one part refers to, by their ids.
type links map[string]link

type link struct{ kind, part string }

func (all links) ofKind(kind string) string {
	for _, l := range all {
		if l.kind == kind {
			return l.part
		}
	}
	return ""
}

func (b *Book) links(from string) (links, error) {
	folder, name := path.Split(from)
	var list struct {
		Links []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := b.decode(folder+"_rels/"+name+".rels", &list)
	found := links{}
	for _, l := range list.Links {
		part, absolute := strings.CutPrefix(strings.ReplaceAll(l.Target, `\`, "/"), "/")
		if !absolute {
			part = path.Join(folder, part)
		}
		found[l.ID] = link{path.Base(l.Type), part}
	}
	return found, err
}

func (b *Book) has(part string) bool { return b.parts[strings.ToLower(part)] != nil }

func (b *Book) decode(part string, into any) error {
	return b.scan(part, MaxSheetBytes, func(d *xml.Decoder, root *xml.StartElement) error { return d.DecodeElement(into, root) })
}

// scan visits each element of a part that an earlier visit has not decoded.
// Package zip holds the part to the size that it declares.
func (b *Book) scan(name string, limit uint64, visit func(*xml.Decoder, *xml.StartElement) error) error {
	part := b.parts[strings.ToLower(name)]
	if part == nil {
		return fmt.Errorf("it lacks %s", name)
	} else if part.UncompressedSize64 > limit {
		return fmt.Errorf("%w of %d bytes", ErrTooLarge, limit)
	}
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	for d := xml.NewDecoder(r); ; {
		token, err := d.Token()
		if element, ok := token.(xml.StartElement); ok {
			err = visit(d, &element)
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
	}
}
