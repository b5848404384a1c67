package exactprice

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/internal/fourier"
)

// The contour sees only the parts' cumulants, in closed form.
func TestTheSeriesOfManyPartsAgreesWithAContour(t *testing.T) {
	random, tried := rand.New(rand.NewPCG(1, 2)), 0
	logUniform := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	for range 400 {
		var law sumOfParts
		for scale := logUniform(1e-6, 0.1); len(law.parts) < 2 || random.IntN(3) == 0; {
			part := gammaPart{gamma: scale * logUniform(1, 30), shape: logUniform(0.3, 100), count: logUniform(0.01, 200)}
			if len(law.parts) > 0 && random.IntN(4) == 0 {
				part.shape = 0
			}
			law.parts = append(law.parts, part)
		}
		mixture, ok := law.gammaMixture()
		if !ok {
			continue
		}
		tried++
		for _, z := range []float64{-6, -4, -1.5, -0.1, 0, 0.3, 1} {
			k := z * mixture.stdDev
			if k > 0.9*mixture.top {
				continue
			}
			contour := Must(fourier.NewContour(separable{law}.source(0), mixture.stdDev, fourier.OTMPayoff(k), FullAccuracy))
			want, doubt, err := contour.At(0)
			got, bound := mixture.OTM(k)
			Near(t, fmt.Sprintf("%+v at %v", law.parts, z), got, math.Exp(k)*Must(want, err), bound+math.Exp(k)*doubt)
		}
	}
	if tried < 100 {
		t.Errorf("only %d laws had a series", tried)
	}
}
