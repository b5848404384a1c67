package affine

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// The kinds of fault in a model file, for [errors.Is]. A list of the wrong
// length is [ErrShape], and a file of more than 16 MiB is [ErrLimit].
var (
	// ErrSyntax marks a file that is not one JSON value.
	ErrSyntax = errors.New("syntax error")
	// ErrVersion marks a file in a format that this release does not know.
	ErrVersion = errors.New("unsupported version")
	// ErrUnknownModel marks a "model" that names none.
	ErrUnknownModel = errors.New("unknown model")
	// ErrUnknownKey marks a key that the model does not have.
	ErrUnknownKey = errors.New("unknown key")
	// ErrMissingKey marks the absence of a key that the model needs.
	ErrMissingKey = errors.New("missing key")
	// ErrDuplicateKey marks a key given twice, in any letter case.
	ErrDuplicateKey = errors.New("duplicate key")
	// ErrType marks a value of the wrong JSON type, null included.
	ErrType = errors.New("wrong type")
	// ErrUnsavable marks a model that holds Go functions, which no file can.
	ErrUnsavable = errors.New("model cannot be saved")
)

const (
	fileVersion  = 1
	maxFileBytes = 16 << 20
	// maxSumDepth bounds the work of reading, since each level reads its parts again.
	maxSumDepth = 8
)

// Load reads a model file, as [Parse] does. Errors name the path.
func Load(path string) (Model, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, classifyTextError(err)
	}
	model, err := parseText(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}

// Parse returns the valid model that a model file describes:
//
//	{"model": "cir", "kappa": 0.9, "theta": 0.05, "delta": 0.1, "state": [0.04]}
//
// The result is a value of the named type, here [CIR], or of [General] or [Sum].
// With the key "scaled" it is a [Scaled] around one of those. The text may be in
// UTF-8 or UTF-16, and keys and the model's name in any letter case.
// docs/model-file.md lists the keys.
func Parse(data []byte) (Model, error) {
	text, err := textfile.Decode(data, maxFileBytes)
	if err != nil {
		return nil, classifyTextError(err)
	}
	return parseText(text)
}

func classifyTextError(err error) error {
	switch {
	case errors.Is(err, textfile.ErrTooLarge):
		return fmt.Errorf("%w: %v", ErrLimit, err)
	case errors.Is(err, textfile.ErrNotText):
		return fmt.Errorf("%w: %v", ErrSyntax, err)
	}
	return err
}

// Save writes the model file that [Marshal] gives. The file at path is
// replaced atomically, and is untouched if there is an error.
func Save(path string, model Model) error {
	data, err := Marshal(model)
	if err != nil {
		return err
	}
	return textfile.WriteAtomic(path, data)
}

// Marshal returns a model file from which [Parse] recovers every number
// exactly. A model of a type that the file has no name for is written as
// "affine". One with a Func or a Shift is [ErrUnsavable].
func Marshal(model Model) ([]byte, error) {
	general, err := Resolve(model)
	switch {
	case err != nil:
		return nil, err
	case general.Func != nil:
		return nil, fmt.Errorf("%w: its coefficients are a Go function; give them as Steps", ErrUnsavable)
	case general.Shift != nil:
		return nil, fmt.Errorf("%w: it is shifted to a curve; save the unshifted model, and shift it again after loading", ErrUnsavable)
	}

	if sumDepth(model) > maxSumDepth {
		model = general
	}
	data := append(appendObject(nil, modelKeys(model, fileVersion), "\n"), '\n')
	if len(data) > maxFileBytes {
		return nil, fmt.Errorf("%w: the model takes %d bytes, and the most a file may have is %d", ErrLimit, len(data), maxFileBytes)
	}
	return data, nil
}

// modelKeys returns the keys of a valid model. A version of 0 is left out.
func modelKeys(model Model, version float64) []fileKey {
	unscaled, scaling := model, []fileKey(nil)
	if scaled, ok := dereference(model).(Scaled); ok {
		unscaled, scaling = scaled.Model, []fileKey{{scaledKey, scaledKeys(&scaled), optional}}
	}
	name, keys := describeModel(dereference(unscaled))
	if name == "" {
		general, _ := Resolve(model)
		return modelKeys(general, version)
	}
	return slices.Concat(headerKeys(&name, &version), keys, scaling)
}

// sumDepth is how deep sums lie in one another in a valid model.
func sumDepth(model Model) (depth int) {
	switch model := dereference(model).(type) {
	case Scaled:
		return sumDepth(model.Model)
	case Sum:
		for _, part := range model {
			depth = max(depth, 1+sumDepth(part))
		}
	}
	return depth
}

// dereference returns the model that a pointer points at, if that is one.
func dereference(model Model) Model {
	if pointee, ok := reflect.Indirect(reflect.ValueOf(model)).Interface().(Model); ok {
		return pointee
	}
	return model
}
