// Package expect holds the two assertions that numerical tests share. They
// import it with a dot, so that a check reads as one line.
package expect

import (
	"math"
	"testing"
)

// Must returns a value that a test cannot go on without.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Near checks an absolute error. NaN fails.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %.1e", what, got, want, tolerance)
	}
}
