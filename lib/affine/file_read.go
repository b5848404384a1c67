package affine

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// parseText reads the file twice, because the model's name decides what the
// other keys are and may come last.
func parseText(text string) (Model, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	var name string
	version := float64(fileVersion)
	header := headerKeys(&name, &version)
	err := newFileReader(text).object("", header, true)
	if version != fileVersion { // It outranks whatever else a later format does.
		return nil, fmt.Errorf("%w: version is %v, but this release reads version %d", ErrVersion, version, fileVersion)
	} else if err != nil {
		return nil, err
	}
	schema, err := schemaNamed(name)
	if err != nil {
		return nil, err
	}

	var scaled Scaled
	keys, result, _ := schema.bind(nil)
	keys = slices.Concat(header, keys, []fileKey{{scaledKey, scaledKeys(&scaled), optional}})
	if err := newFileReader(text).object("", keys, false); err != nil {
		return nil, err
	}
	scaled.Model = result()
	if _, err := scaled.Model.General(); err != nil {
		return nil, err
	}
	if scaled.Times == nil {
		return scaled.Model, nil
	}
	if _, err := scaled.General(); err != nil {
		return nil, fmt.Errorf("in %q: %w", scaledKey, err)
	}
	return scaled, nil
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

// fileReader walks well-formed JSON token by token. Unlike json.Unmarshal it
// sees repeated keys, nulls and surplus entries, and knows their lines.
type fileReader struct {
	text    string
	decoder *json.Decoder
}

func newFileReader(text string) fileReader {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	return fileReader{text, decoder}
}

// fault returns an error at the line of the last token read.
func (r fileReader) fault(kind error, format string, args ...any) error {
	line := textfile.Line(r.text, int(r.decoder.InputOffset())-1)
	return fmt.Errorf("line %d: %w: %s", line, kind, fmt.Sprintf(format, args...))
}

// nextToken returns the next token, which must be a T and, if that is a
// delimiter, the given one. wanted describes it for the error.
func nextToken[T json.Delim | json.Number | string](r fileReader, path string, delimiter json.Delim, wanted string) (T, error) {
	token, err := r.decoder.Token()
	typed, ok := token.(T)
	if err != nil || ok && (delimiter == 0 || token == delimiter) {
		return typed, err
	}
	found := fmt.Sprintf("%.40s", fmt.Sprint(token))
	switch token {
	case nil:
		found = "null"
	case json.Delim('['):
		found = "a list"
	case json.Delim('{'):
		found = "an object"
	}
	if text, isText := token.(string); isText {
		found = fmt.Sprintf("the text %.40q", text)
	}
	if path == "" {
		path = "the file"
	}
	return typed, r.fault(ErrType, "%s is %s, but must be %s", path, found, wanted)
}

// object reads an object into the fields of keys.
func (r fileReader) object(path string, keys []fileKey, skipUnknown bool) error {
	if _, err := nextToken[json.Delim](r, path, '{', "an object in { }"); err != nil {
		return err
	}
	if path != "" {
		path += "."
	}
	seen := make([]bool, len(keys))
	for r.decoder.More() {
		name, err := nextToken[string](r, path, 0, "a key")
		if err != nil {
			return err
		}
		switch i := slices.IndexFunc(keys, func(k fileKey) bool { return strings.EqualFold(k.name, strings.TrimSpace(name)) }); {
		case i < 0 && skipUnknown:
			err = r.decoder.Decode(new(json.RawMessage))
		case i < 0:
			err = r.fault(ErrUnknownKey, "%.60q; the keys here are %s", path+name, keyNames(keys))
		case seen[i]:
			err = r.fault(ErrDuplicateKey, "%.60q is given twice", path+name)
		default:
			seen[i] = true
			err = r.value(path+keys[i].name, keys[i].field)
		}
		if err != nil {
			return err
		}
	}
	for i, key := range keys {
		if !seen[i] && !key.optional {
			return fmt.Errorf("%w: %q", ErrMissingKey, path+key.name)
		}
	}
	_, err := r.decoder.Token()
	return err
}

func keyNames(keys []fileKey) string {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = key.name
	}
	return strings.Join(names, ", ")
}

// value reads the next value into target, one of the types of [fileKey].
func (r fileReader) value(path string, target any) (err error) {
	switch target := target.(type) {
	case *string:
		*target, err = nextToken[string](r, path, 0, "text in quotation marks")
	case *float64:
		err = r.number(path, target)
	case *[]float64:
		err = readList(r, path, target)
	case *[][]float64:
		err = readList(r, path, target)
	case *[][][]float64:
		err = readList(r, path, target)
	case *[]Step:
		err = readList(r, path, target)
	case *Step:
		err = r.object(path, stepKeys(target), false)
	case []fileKey:
		err = r.object(path, target, false)
	case []float64:
		err = r.fixedList(path, target)
	case singleton:
		var list [1]float64
		err = r.fixedList(path, list[:])
		*target.float64 = list[0]
	}
	return err
}

func (r fileReader) number(path string, target *float64) error {
	digits, err := nextToken[json.Number](r, path, 0, "a number")
	if err != nil {
		return err
	}
	value, err := strconv.ParseFloat(string(digits), 64)
	if err != nil {
		return r.fault(ErrValue, "%s is %.40s, which is out of range", path, digits)
	}
	*target = value
	return nil
}

func (r fileReader) fixedList(path string, target []float64) error {
	var list []float64
	if err := readList(r, path, &list); err != nil {
		return err
	}
	if len(list) != len(target) {
		return r.fault(ErrShape, "%s has length %d, but this model needs %d", path, len(list), len(target))
	}
	copy(target, list)
	return nil
}

// readList leaves a list that is not nil, even if it is empty.
func readList[T any](r fileReader, path string, list *[]T) error {
	if _, err := nextToken[json.Delim](r, path, '[', "a list in [ ]"); err != nil {
		return err
	}
	*list = []T{}
	for i := 0; r.decoder.More(); i++ {
		if i == MaxSteps { // No list in a model is longer.
			return r.fault(ErrLimit, "%s has more than %d entries", path, MaxSteps)
		}
		*list = append(*list, *new(T))
		if err := r.value(field(path, i), &(*list)[i]); err != nil {
			return err
		}
	}
	_, err := r.decoder.Token()
	return err
}
