package numeric

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

// The points lie on both sides of each change of formula.
func TestPhiMatchesItsSeriesInHighPrecision(t *testing.T) {
	for k := 1; k <= 3; k++ {
		for _, size := range []float64{0, 1e-300, 1e-9, 0.1, 0.5, 0.5001, 0.9999, 1, 3, 30} {
			for _, x := range []float64{-size, size} {
				sum, term := new(big.Float).SetPrec(400), big.NewFloat(math.Gamma(float64(k+1))).SetPrec(400)
				term.Quo(big.NewFloat(1), term)
				for n := 1; n < 300; n++ {
					sum.Add(sum, term)
					term.Mul(term, big.NewFloat(x)).Quo(term, big.NewFloat(float64(n+k)))
				}
				want, _ := sum.Float64()
				Near(t, fmt.Sprintf("φ%d(%v)", k, x), Phi(k, x), want, 8*Epsilon*want)
			}
		}
	}
}

func TestExp(t *testing.T) {
	for x := -705.0; x < 705; x += 0.0137 {
		Near(t, "Exp", Exp(x)/math.Exp(x), 1, 3*Epsilon)
	}
}

func TestLog(t *testing.T) {
	check := func(x float64) {
		Near(t, fmt.Sprint("Log at ", x), Log(x), math.Log(x), 3*Epsilon*math.Abs(math.Log(x)))
	}
	for x := 1e-310; x < 1e308; x *= 1.0371 {
		check(x)
	}
	for d := 1e-16; d < 0.9; d *= 1.003 {
		check(1 + d)
		check(1 - d)
	}
	check(1)
	check(math.MaxFloat64)
	if !math.IsNaN(Log(-1)) || !math.IsNaN(Log(math.NaN())) || !math.IsInf(Log(0), -1) || !math.IsInf(Log(math.Inf(1)), 1) {
		t.Error("the special cases are not those of math.Log")
	}
}

func TestExpm1AndLog1pInvertEachOther(t *testing.T) {
	for _, size := range []float64{1e-300, 1e-9, 0.01, 0.4, 0.6, 3} {
		for angle := 0.0; angle < 2*math.Pi; angle += math.Pi / 8 {
			z := cmplx.Rect(size, angle)
			x := Expm1(z)
			Near(t, fmt.Sprint("Expm1 at ", z), cmplx.Abs(1+x-cmplx.Exp(z)), 0, 4*Epsilon*math.Exp(size))
			Near(t, fmt.Sprint("Log1p at ", x), cmplx.Abs(Log1p(x, cmplx.Exp(z))-z), 0, 4*Epsilon*size)
		}
	}
}
