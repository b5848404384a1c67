//go:build !amd64 || purego

package lanes

const accelerated = false

// These are never called.

func combineAVX(s *Series, degree int, basis []RealSeries, weights []Complex, scale *Real) {}
func evaluateAVX(s *Series, degree int, x *Real, out *Reading)                             {}
func expandAVX(e *Riccati, series *Series, degree int)                                     {}
func relaxAVX(e *Riccati, series *Series, degree int, inverseRate *Complex)                {}
func expAVX(out, x []float64)                                                              {}
func log1pAVX(out, x []float64)                                                            {}
func sinCosAVX(sin, cos, x []float64)                                                      {}
func newtonAVX(re, im, x []float64, c []complex128, points []float64)                      {}
func polynomialAVX(sums *Real, c []float64, fourth float64)                                {}
func multiplyAVX(out *Block, columns *[BlockSize]Block, x *Block)                          {}
func addRootAVX(best *leaders, values, x []float64, root float64)                          {}
func besselUpwardAVX(sum *Complex, terms []Complex, angle *Angle)                          {}
func besselDownwardAVX(sum *Complex, terms []Complex, angle *Angle, order int)             {}

func addRowsAVX(sum, weights, rows []float64, pitch int)                                     {}
func addBandProductAVX(b *Band, sum, x []float64)                                            {}
func factoriseAVX(b, a *Band, weight float64)                                                {}
func solveAVX(b *Band, x []float64)                                                          {}
func discretiseAVX(b *Band, differences []Differences, step int, drift, diffusion []float64) {}
