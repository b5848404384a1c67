//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var accelerated = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func combineAVX(s *Series, degree int, basis []RealSeries, weights []Complex, scale *Real)

//go:noescape
func evaluateAVX(s *Series, degree int, x *Real, out *Reading)

//go:noescape
func expandAVX(e *Riccati, series *Series, degree int)

//go:noescape
func relaxAVX(e *Riccati, series *Series, degree int, inverseRate *Complex)

//go:noescape
func expAVX(out, x []float64)

//go:noescape
func log1pAVX(out, x []float64)

//go:noescape
func sinCosAVX(sin, cos, x []float64)

//go:noescape
func newtonAVX(re, im, x []float64, c []complex128, points []float64)

//go:noescape
func polynomialAVX(sums *Real, c []float64, fourth float64)

//go:noescape
func multiplyAVX(out *Block, columns *[BlockSize]Block, x *Block)

//go:noescape
func addRootAVX(best *leaders, values, x []float64, root float64)

//go:noescape
func besselUpwardAVX(sum *Complex, terms []Complex, angle *Angle)

//go:noescape
func besselDownwardAVX(sum *Complex, terms []Complex, angle *Angle, order int)

//go:noescape
func addRowsAVX(sum, weights, rows []float64, pitch int)

//go:noescape
func addBandProductAVX(b *Band, sum, x []float64)

//go:noescape
func factoriseAVX(b, a *Band, weight float64)

//go:noescape
func solveAVX(b *Band, x []float64)

//go:noescape
func discretiseAVX(b *Band, differences []Differences, step int, drift, diffusion []float64)
