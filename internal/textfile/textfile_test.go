package textfile

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

func wide(order binary.AppendByteOrder, text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestDecode(t *testing.T) {
	const want = "Échéance;€\n1;2\n"
	for name, saved := range map[string]string{
		"plain":             want,
		"mark":              "\uFEFF" + want,
		"CRLF":              "Échéance;€\r\n1;2\r\n",
		"CR":                "Échéance;€\r1;2\r",
		"doubled CR":        "Échéance;€\r\r\n1;2\r\r\n",
		"Windows-1252":      "\xC9ch\xE9ance;\x80\n1;2\n",
		"stray byte":        "Éch\xE9ance;€\n1;2\n",
		"UTF-16LE":          wide(binary.LittleEndian, "\uFEFF"+want),
		"UTF-16BE":          wide(binary.BigEndian, "\uFEFF"+want),
		"UTF-16LE, no mark": wide(binary.LittleEndian, want),
		"UTF-16BE, no mark": wide(binary.BigEndian, want),
	} {
		if got, err := Decode([]byte(saved), 100); err != nil || got != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeRefusesBinary(t *testing.T) {
	for saved, cause := range map[string]string{
		"PK\x03\x04....":         "workbook",
		"first\nsec\x00ond line": "line 2",
	} {
		_, err := Decode([]byte(saved), 100)
		if !errors.Is(err, ErrNotText) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want mention of %s", saved, err, cause)
		}
	}
}

func TestLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "five")
	if err := WriteAtomic(path, []byte("12345")); err != nil {
		t.Fatal(err)
	}
	if text, err := Read(path, 5); err != nil || text != "12345" {
		t.Errorf("at the limit: %q, %v", text, err)
	}
	if _, err := Read(path, 4); !errors.Is(err, ErrTooLarge) {
		t.Errorf("past the limit: %v", err)
	}
	if _, err := ReadFrom(rand.Reader, 1000); !errors.Is(err, ErrTooLarge) {
		t.Errorf("endless stream: %v", err)
	}
}

func TestWriteAtomicKeepsLinkAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions")
	}
	dir := t.TempDir()
	path, link := filepath.Join(dir, "model"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, []byte("old"), 0o600), os.Symlink(path, link), WriteAtomic(link, []byte("new"))); err != nil {
		t.Fatal(err)
	}
	if text, err := Read(path, 10); err != nil || text != "new" {
		t.Errorf("got %q, %v", text, err)
	}
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 2 {
		t.Errorf("files left behind: %v", entries)
	}
}

func TestWriteAtomicNamesTheTarget(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "model")
	if err := WriteAtomic(path, nil); !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xC9a\r\nb"))
	f.Add([]byte(wide(binary.BigEndian, "\uFEFFa,b\r")))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data, 1<<16)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") || strings.HasPrefix(text, "\uFEFF") {
			t.Fatalf("not clean: %q", text)
		}
	})
}
