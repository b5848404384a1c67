package affine

import (
	"fmt"
	"reflect"
)

// Resolve returns a validated copy of a model's general form, which the caller
// may change. It takes nothing on trust from a General method of your own: that
// may return a shared value, or one that was never checked.
func Resolve(model Model) (*General, error) {
	general, err := Validate(model)
	if err != nil {
		return nil, err
	}
	switch model.(type) {
	case General, Scaled, Vasicek, CIR, CIR2D, MultiCIR, G2, FongVasicek, ThreeFactor, G2SV, Sum:
		return general, nil // a copy already
	}
	return general.clone(), nil
}

// Validate is [Resolve] without the copy. The result may be the model's own
// memory, so read it at once and do not change it.
func Validate(model Model) (*General, error) {
	if v := reflect.ValueOf(model); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, fmt.Errorf("%w: the model is nil", ErrValue)
	}
	general, isGeneral := model.(*General)
	if !isGeneral {
		var err error
		if general, err = model.General(); err != nil {
			return nil, err
		}
	}
	if general == nil {
		return nil, fmt.Errorf("%w: the General method of %T returned neither a model nor an error", ErrValue, model)
	}
	if err := general.validate(); err != nil {
		return nil, err
	}
	return general, nil
}
