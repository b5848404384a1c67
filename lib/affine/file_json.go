package affine

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// fileReader walks well-formed JSON token by token. Unlike json.Unmarshal it
// sees repeated keys, nulls and surplus entries, and knows their lines.
type fileReader struct {
	text         string
	start, depth int // of the model being read: in the text, and in sums
	decoder      *json.Decoder
}

// rewound returns a reader at the model's first token.
func (r fileReader) rewound() fileReader {
	r.decoder = json.NewDecoder(strings.NewReader(r.text[r.start:]))
	r.decoder.UseNumber()
	return r
}

// offset is the place in the text just past the last token read.
func (r fileReader) offset() int { return r.start + int(r.decoder.InputOffset()) }

// fault returns an error at the line of the last token read.
func (r fileReader) fault(kind error, format string, args ...any) error {
	return fmt.Errorf("line %d: %w: %s", textfile.Line(r.text, r.offset()-1), kind, fmt.Sprintf(format, args...))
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
	case *[]Model:
		err = readList(r, path, target)
	case *Model:
		*target, err = r.part(path)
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
