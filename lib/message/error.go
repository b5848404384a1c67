package message

import "fmt"

// An Error is a message that ends the work. errors.As finds it under any wrapping.
type Error struct {
	Message
	causes []error
}

// Errorf is fmt.Errorf for an error that names options.
func Errorf(format string, args ...any) error {
	return &Error{Message{Severity: Failure, format: format, args: args}, wrapped(fmt.Errorf(format, args...))}
}

// As returns the message as an error that errors.Is matches with kind, though
// its text does not repeat kind's.
func (m Message) As(kind error) error {
	m.Severity = Failure
	return &Error{m, []error{kind}}
}

// Wrap returns err at the place, or nil if err is nil.
func (p Place) Wrap(err error) error {
	if err == nil {
		return nil
	}
	e, ok := err.(*Error)
	if !ok {
		e = Errorf("%w", err).(*Error)
	}
	return &Error{e.At(p), e.causes}
}

func (e *Error) Error() string { return e.String() }

// Unwrap returns the errors that e wraps, or its kind.
func (e *Error) Unwrap() []error { return e.causes }

func wrapped(err error) []error {
	switch err := err.(type) {
	case interface{ Unwrap() error }:
		return []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		return err.Unwrap()
	}
	return nil
}

// within returns the outermost Errors in the tree of err.
func within(err error) (found []*Error) {
	if e, ok := err.(*Error); ok {
		return []*Error{e}
	}
	for _, cause := range wrapped(err) {
		found = append(found, within(cause)...)
	}
	return found
}
