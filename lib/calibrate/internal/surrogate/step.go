package surrogate

import (
	"errors"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

var errBlowUp = errors.New("a bond price is infinite")

// A step is the scalar equation G′ = c + bG − aG² over a length of time. Its polynomials
// in u start with the constant. Drift is that of the factor at zero.
type step struct {
	length, drift, a float64
	b                [2]float64
	c                [3]float64
}

// maxPoints is the number of [samples], in whole groups of lanes.
const maxPoints = (samples + lanes.Width - 1) / lanes.Width * lanes.Width

// points are values of u, each with one factor's G and with F. A step takes them side
// by side, so that no square root or exponential waits for the one before.
type points struct {
	count   int
	u, g, f [maxPoints]complex128

	d, limit        [maxPoints]complex128 // these serve one step
	decay, sin, cos [maxPoints]float64
}

// reset starts some points with G = F = 0.
func (p *points) reset(u ...complex128) {
	p.count = copy(p.u[:], u)
	clear(p.g[:p.count])
	clear(p.f[:p.count])
}

// advance moves G, and adds drift·∫G to F. With d² = b² + 4ac and the attracting root
// G∞ = (b + d)/2a, the distance y = G − G∞ has y′ = −dy − ay², so
//
//	y(h) = y e^(−dh)/(1 + ayE),   ∫y = log(1 + ayE)/a,   E = (1 − e^(−dh))/d.
//
// It reports false if a real solution has passed through infinity.
func (s *step) advance(p *points) bool {
	for i, u := range p.u[:p.count] {
		b := complex(s.b[0], 0) + numeric.Scale(s.b[1], u)
		c := complex(s.c[0], 0) + u*(complex(s.c[1], 0)+numeric.Scale(s.c[2], u))
		d := sqrt(b*b + numeric.Scale(4*s.a, c) + 1e-14) // the nudge parts a double root
		if real(b) > 0 {
			p.limit[i] = numeric.Scale(0.5/s.a, b+d)
		} else { // the same, without cancellation
			p.limit[i] = divide(c+c, d-b)
		}
		p.d[i], p.decay[i], p.sin[i] = d, -s.length*real(d), -s.length*imag(d)
	}
	groups := lanes.Padded(p.count)
	clear(p.decay[p.count:groups])
	clear(p.sin[p.count:groups])
	lanes.Exp(p.decay[:], p.decay[:groups])
	lanes.SinCos(p.sin[:], p.cos[:], p.sin[:groups])
	for i, limit := range p.limit[:p.count] {
		decay, y := complex(p.decay[i]*p.cos[i], p.decay[i]*p.sin[i]), p.g[i]-limit
		ye := y * divide(1-decay, p.d[i])
		z := numeric.Scale(s.a, ye)
		var integral complex128
		if numeric.Size(z) < 0.01 { // the series of log(1 + z)/z, whose next term z⁶/7 is under 1.5e-13
			z2 := z * z
			integral = ye * (1 - numeric.Scale(1.0/2, z) + z2*(1.0/3-numeric.Scale(1.0/4, z)+z2*(1.0/5-numeric.Scale(1.0/6, z))))
		} else {
			integral = numeric.Scale(1/s.a, complex(numeric.Log(norm(1+z))/2, math.Atan2(imag(z), 1+real(z))))
		}
		integral += numeric.Scale(s.length, limit)
		if imag(p.u[i]) == 0 && !(math.Abs(s.a*imag(integral)) < 1) { // a pole adds iπ to a·∫G
			return false
		}
		p.g[i], p.f[i] = limit+divide(y*decay, 1+z), p.f[i]+numeric.Scale(s.drift, integral)
	}
	return true
}

// These spare package cmplx's care for overflow and special values, which is
// most of its cost. A result that is not finite fails the whole evaluation.

func norm(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func divide(z, w complex128) complex128 {
	return numeric.Scale(1/norm(w), z*complex(real(w), -imag(w)))
}

func sqrt(z complex128) complex128 {
	larger := math.Sqrt((math.Sqrt(norm(z)) + math.Abs(real(z))) / 2)
	if real(z) >= 0 {
		return complex(larger, imag(z)/(2*larger))
	}
	return complex(math.Abs(imag(z))/(2*larger), math.Copysign(larger, imag(z)))
}
