package affine

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

func parseText(text string) (Model, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	return fileReader{text: text}.model("")
}

// model reads the object at the reader's start twice, because the model's name
// decides what the other keys are and may come last.
func (r fileReader) model(path string) (Model, error) {
	var name string
	version := float64(fileVersion)
	header := headerKeys(&name, &version)
	err := r.rewound().object(path, header, true)
	if version != fileVersion { // It outranks whatever else a later format does.
		return nil, fmt.Errorf("%w: version is %v, but this release reads version %d", ErrVersion, version, fileVersion)
	} else if err != nil {
		return nil, err
	}
	schema, err := schemaNamed(name)
	if err != nil {
		return nil, within(path, err)
	}

	var scaled Scaled
	keys, result, _ := schema.bind(nil)
	keys = slices.Concat(header, keys, []fileKey{{scaledKey, scaledKeys(&scaled), optional}})
	if err := r.rewound().object(path, keys, false); err != nil {
		return nil, err
	}
	scaled.Model = result()
	if _, err := scaled.Model.General(); err != nil {
		return nil, within(path, err)
	}
	if scaled.Times == nil {
		return scaled.Model, nil
	}
	if _, err := scaled.General(); err != nil {
		return nil, within(path, fmt.Errorf("in %q: %w", scaledKey, err))
	}
	return scaled, nil
}

// part reads the next value as one of a sum's models.
func (r fileReader) part(path string) (Model, error) {
	var raw json.RawMessage
	if err := r.decoder.Decode(&raw); err != nil {
		return nil, err
	}
	if r.depth == maxSumDepth {
		return nil, r.fault(ErrLimit, "sums lie more than %d deep in one another", maxSumDepth)
	}
	return fileReader{text: r.text, start: r.offset() - len(raw), depth: r.depth + 1}.model(path)
}

// within names the part of a sum that an error is about.
func within(path string, err error) error {
	if path == "" {
		return err
	}
	return fmt.Errorf("in %s: %w", path, err)
}

func checkSyntax(text string) error {
	if strings.TrimSpace(text) == "" {
		return fmt.Errorf("%w: the file is empty", ErrSyntax)
	}
	var syntax *json.SyntaxError
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); !errors.As(err, &syntax) {
		return err
	}
	// The offset is just past the fault. At a premature end, blame the last text.
	at := min(int(syntax.Offset), len(strings.TrimRight(text, " \t\n"))) - 1
	before := strings.TrimRight(text[:max(at, 0)], " \t\n")
	cause := syntax.Error()
	switch rest := text[max(at, 0):]; {
	case strings.HasSuffix(before, ",") && strings.ContainsAny(rest[:1], "]}"):
		cause = "JSON allows no comma before " + rest[:1]
	case rest[0] == '/' || rest[0] == '#':
		cause = "JSON allows no comments"
	case !strings.HasPrefix(cause, "unexpected end"):
		// The decoder names a byte, which is not enough to find it in a long line.
		near, _, _ := strings.Cut(rest, "\n")
		cause += fmt.Sprintf(", at %.20q", near)
	}
	return fmt.Errorf("line %d: %w: %s", textfile.Line(text, at), ErrSyntax, cause)
}

func schemaNamed(name string) (fileSchema, error) {
	spelling := strings.NewReplacer("_", "-", " ", "-").Replace(strings.TrimSpace(name))
	var names []string
	for _, schema := range fileSchemas {
		if strings.EqualFold(schema.name, spelling) {
			return schema, nil
		}
		names = append(names, schema.name)
	}
	return fileSchema{}, fmt.Errorf("%w %.40q; there are %s", ErrUnknownModel, name, strings.Join(names, ", "))
}
