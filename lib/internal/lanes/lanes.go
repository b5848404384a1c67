// Package lanes holds the inner loops of the exact pricers, each of which works
// on four independent numbers at once.
//
// Every kernel exists twice. The plain Go version, named …Go, is its definition,
// and runs everywhere. On amd64 processors with AVX2 and fused multiply-add it is
// replaced by assembly, which internal/kernelgen writes and the tests
// compare with it. The two differ by rounding alone. The build tag purego
// leaves the assembly out.
package lanes

//go:generate go run ../../../internal/kernelgen -out kernels_amd64.s

// Width is the number of lanes.
const Width = 4

// Padded rounds a length up to whole groups of lanes.
func Padded(length int) int { return (length + Width - 1) / Width * Width }

// A Real is one real number in each lane.
type Real [Width]float64

// A Complex is one complex number in each lane.
type Complex struct{ Re, Im Real }

// At reads a lane.
func (z *Complex) At(lane int) complex128 { return complex(z.Re[lane], z.Im[lane]) }

// Set writes a lane.
func (z *Complex) Set(lane int, value complex128) {
	z.Re[lane], z.Im[lane] = real(value), imag(value)
}

// times is a product that spends no multiplications on a real number's imaginary part.
func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }
