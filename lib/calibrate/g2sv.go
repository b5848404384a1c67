package calibrate

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"gonum.org/v1/gonum/floats"
)

// gaussiansOnVariance is the family of [affine.G2SV] with n Gaussian factors. The
// variance is factor n + 1, and its mean is 1.
//
// Good fits have a nearly singular correlation matrix, so its entries cannot move
// independently. The parameters are instead each Gaussian factor's correlation
// with the variance, such as rho13, and the partial correlation of each pair of
// them, such as partial12, given the variance and the factors before both. Any
// values in [−1, 1] make a valid matrix (Lewandowski, Kurowicka and Joe, Journal
// of Multivariate Analysis 100, 2009).
func gaussiansOnVariance(n int) *family {
	f := &family{
		name:       fmt.Sprintf("g%d-sv", n),
		parameters: func(s scales) []parameter { return g2svParameters(n, s) },
		build:      func(v values) affine.Model { return buildG2SV(n, v) },
		read:       readG2SV,
	}
	if n > 2 {
		f.contains = []embedding{{fmt.Sprintf("g%d-sv", n-1), func(v values) values { return withVarianceAt(n, v) },
			values{numbered("delta", n): leastGaussianVol}}}
		return f
	}
	f.contains = []embedding{
		{"g2", func(v values) values {
			return v.only("kappa1", "theta1", "delta1", "state1", "kappa2", "delta2", "state2").with("partial12", v["rho"])
		}, values{"delta3": leastRelativeVarianceVol}},
		{"fong-vasicek", func(v values) values {
			vol := math.Sqrt(v["theta2"])
			return values{"kappa1": v["kappa1"], "theta1": v["theta1"], "delta1": vol, "state1": v["state1"],
				"kappa3": v["kappa2"], "delta3": v["delta"] / vol, "state3": v["state2"] / v["theta2"], "rho13": v["rho"]}
		}, values{"delta2": leastGaussianVol, "partial12": 0}},
	}
	return f
}

const leastRelativeVarianceVol = 1e-4

// gaussianSpeeds are usual mean reversions, which keep the factors apart.
var gaussianSpeeds = [...]float64{0.05, 0.8, 0.25, 2.5}

func g2svParameters(n int, s scales) []parameter {
	all := []parameter{speed("kappa1", gaussianSpeeds[0]), rate("theta1", s.longRate), gaussianVol("delta1", s), rate("state1", s.shortRate)}
	for i := 2; i <= n; i++ {
		all = append(all, speed(numbered("kappa", i), gaussianSpeeds[i-1]), gaussianVol(numbered("delta", i), s), rate(numbered("state", i), 0))
	}
	v := n + 1
	all = append(all, varianceSpeed(numbered("kappa", v)),
		varianceVol(numbered("delta", v), 1, leastRelativeVarianceVol, 1e3), positive(numbered("state", v), 1, 1e-6, 1e6).atLeast(0.02).atMost(10))
	for i := 1; i <= n; i++ {
		all = append(all, correlation(numbered("rho", i, v), 0))
	}
	for j := 2; j <= n; j++ {
		for i := 1; i < j; i++ {
			p := correlation(numbered("partial", i, j), 0)
			if p.lower, p.upper = -0.999, 0.999; j == 2 {
				p.usual = -0.5 // as in g2
			}
			all = append(all, p)
		}
	}
	return all
}

// partialName names what decides the entry in row j and column i of the Cholesky
// factor of the correlations, where 0 stands for the variance.
func partialName(n, i, j int) string {
	if i == 0 {
		return numbered("rho", j, n+1)
	}
	return numbered("partial", i, j)
}

func buildG2SV(n int, v values) affine.G2SV {
	d := n + 1
	// Each entry is its partial correlation times the length left in its row.
	cholesky := make([][]float64, d)
	for j := range d {
		row, left := make([]float64, d), 1.0
		for i := range j {
			partial := v[partialName(n, i, j)]
			row[i], left = partial*left, left*math.Sqrt(1-partial*partial)
		}
		row[j], cholesky[j] = left, row
	}
	m := affine.G2SV{Kappa: v.list("kappa", d), Theta: v.list("theta", d), Delta: v.list("delta", d), State: v.list("state", d)}
	m.Theta[n] = 1
	for i := range d {
		m.Rho = append(m.Rho, make([]float64, d))
		for j := range i {
			m.Rho[i][j] = floats.Dot(cholesky[(i+1)%d], cholesky[(j+1)%d]) // the model has the variance last
			m.Rho[j][i] = m.Rho[i][j]
		}
		m.Rho[i][i] = 1
	}
	return m
}

func readG2SV(c affine.Coefficients, state []float64) values {
	d, n, v := len(state), len(state)-1, readFactors(c, state)
	if mean := v[numbered("theta", d)]; mean > 0 {
		v.scaleVariance(d, 1/mean)
		for i := 1; i <= n; i++ {
			v[numbered("delta", i)] *= math.Sqrt(mean)
		}
	}
	cholesky := make([][]float64, d)
	for j := range d {
		row, left := make([]float64, d), 1.0
		for i := range j {
			rho := correlationOf(c.Lambda[n], (i+n)%d, (j+n)%d)
			partial := min(max((rho-floats.Dot(row, cholesky[i]))/(cholesky[i][i]*left), -1), 1)
			if math.IsNaN(partial) { // a factor has no noise of its own, so any value would do
				partial = 0
			}
			v[partialName(n, i, j)] = partial
			row[i], left = partial*left, left*math.Sqrt(1-partial*partial)
		}
		row[j], cholesky[j] = left, row
	}
	return v
}

// withVarianceAt makes room for an nth Gaussian factor, where the variance was.
func withVarianceAt(n int, v values) values {
	moved := v.only("theta1")
	for _, name := range []string{"kappa", "delta", "state"} {
		for i := 1; i < n; i++ {
			moved[numbered(name, i)] = v[numbered(name, i)]
		}
		moved[numbered(name, n+1)] = v[numbered(name, n)]
	}
	for j := 1; j < n; j++ {
		for i := range j {
			moved[partialName(n, i, j)] = v[partialName(n-1, i, j)]
		}
	}
	return moved
}
