// Package numeric holds the small numerical tools that the solvers share.
package numeric

import (
	"errors"
	"math"
)

// Epsilon is the distance from 1 to the next float64.
const Epsilon = 0x1p-52

// ErrNoConvergence marks a method that could not meet its tolerance.
var ErrNoConvergence = errors.New("no convergence")

// A Number is real or complex.
type Number interface{ float64 | complex128 }

// FromReal converts x, which Go does not allow for a type parameter.
func FromReal[T Number](x float64) (z T) {
	switch p := any(&z).(type) {
	case *float64:
		*p = x
	case *complex128:
		*p = complex(x, 0)
	}
	return z
}

// ToComplex converts z.
func ToComplex[T Number](z T) complex128 {
	if x, ok := any(z).(float64); ok {
		return complex(x, 0)
	}
	return any(z).(complex128)
}

// FromComplex converts z, and drops its imaginary part if T is real.
func FromComplex[T Number](z complex128) T {
	if v, ok := any(z).(T); ok {
		return v
	}
	return FromReal[T](real(z))
}

// Size is |Re z| + |Im z|, a norm that needs no square root.
func Size[T Number](z T) float64 {
	switch v := any(z).(type) {
	case float64:
		return math.Abs(v)
	case complex128:
		return math.Abs(real(v)) + math.Abs(imag(v))
	}
	return 0
}

// Size4 is the sum of four sizes, for the price of one type switch.
func Size4[T Number](z *[4]T) (sum float64) {
	switch v := any(z).(type) {
	case *[4]float64:
		return math.Abs(v[0]) + math.Abs(v[1]) + (math.Abs(v[2]) + math.Abs(v[3]))
	case *[4]complex128:
		for _, w := range v {
			sum += math.Abs(real(w)) + math.Abs(imag(w))
		}
	}
	return sum
}

// Scale is x·z. Go would make x complex, and spend twice the multiplications.
func Scale(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Dot is Σ aᵢbᵢ over the length of a. Unlike gonum's it is inlined, which suits a few entries.
func Dot[T Number](a, b []T) (sum T) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// Horner evaluates Σ c[n] xⁿ.
func Horner[T Number](c []T, x T) (sum T) {
	for n := len(c) - 1; n >= 0; n-- {
		sum = sum*x + c[n]
	}
	return sum
}

// Resize returns a slice of length n with arbitrary contents, reusing s if it can.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}

// Matrix returns rows of zeros in one block of memory. Appending to one cannot
// overwrite the next.
func Matrix(rows, columns int) [][]float64 {
	cells, matrix := make([]float64, rows*columns), make([][]float64, rows)
	for i := range matrix {
		matrix[i] = cells[i*columns:][:columns:columns]
	}
	return matrix
}

// Zeros returns a slice of n zeros, reusing s if it can.
func Zeros[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}
