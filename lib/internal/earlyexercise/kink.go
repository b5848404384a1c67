package earlyexercise

import "math"

// Exercise adds max(g, 0) to the value, where g is the gain from exercising.
// Sampled at the nodes, its kink would cost an error of second order that
// changes with the kink's place between them. But what counts is the integral of
// max(g, 0) against a smooth density. If that is interpolated by cubics, node j
// should get
//
//	∫ L(s)·max(g(j + s), 0) ds,
//
// where L is the weight of a node in cubic interpolation. This has an error of
// fourth order, and is smooth in g. L is the kernel Φ₄ of Kreiss, Thomée and
// Widlund (Communications on Pure and Applied Mathematics 23, 1970).

// A parabola is c + b·s + a·s².
type parabola struct{ c, b, a float64 }

// through returns the parabola with given values at −1, 0 and 1.
func through(before, at, after float64) parabola {
	return parabola{at, (after - before) / 2, (before+after)/2 - at}
}

// oneSign reports that g surely keeps its sign wherever L is not 0.
func (g parabola) oneSign() bool { return math.Abs(g.c) >= 2*math.Abs(g.b)+4*math.Abs(g.a) }

// wherePositive is ∫ L(s)·f(s) ds over the s at which g is positive. For f = g
// that is the integral above, with g the parabola through a node and its two
// neighbours. For any other f it is the derivative of that as g moves by f. L
// integrates a whole parabola to its value at 0.
func (g parabola) wherePositive(f parabola) float64 {
	discriminant := g.b*g.b - 4*g.a*g.c
	if discriminant <= 0 {
		if g.c+g.a > 0 {
			return f.c
		}
		return 0
	}
	q := -(g.b + math.Copysign(math.Sqrt(discriminant), g.b)) / 2
	low, high := min(q/g.a, g.c/q), max(q/g.a, g.c/q)
	between := kernelIntegral(high, f.c, f.b, f.a) - kernelIntegral(low, f.c, f.b, f.a)
	if math.Signbit(g.a) { // then g is positive between its roots, one of which may be infinite
		return between
	}
	return f.c - between
}

// A kink averages along one axis of a lattice.
type kink struct {
	stride   int
	interior []bool // for each node, on that axis
}

func (l *lattice) kinkAlong(a int) kink {
	k := kink{l.strides[a], make([]bool, l.size)}
	for i := range k.interior {
		k.interior[i] = a < len(l.axes) && l.axes[a].interior(l.index(a, i))
	}
	return k
}

// add adds sign × the positive part of the gains to the values.
func (k kink) add(values []float64, sign float64, gains []float64) {
	for i, gain := range gains {
		if k.interior[i] {
			if g := through(gains[i-k.stride], gain, gains[i+k.stride]); !g.oneSign() {
				values[i] += sign * g.wherePositive(g)
				continue
			}
		}
		if !(gain <= 0) {
			values[i] += sign * gain
		}
	}
}

// stopped is the transpose of add's derivative: it sets out to the part of the
// state prices that meets a positive gain.
func (k kink) stopped(out, prices, gains []float64) {
	clear(out)
	for i, gain := range gains {
		if k.interior[i] {
			if g := through(gains[i-k.stride], gain, gains[i+k.stride]); !g.oneSign() {
				out[i-k.stride] += prices[i] * g.wherePositive(through(1, 0, 0))
				out[i] += prices[i] * g.wherePositive(through(0, 1, 0))
				out[i+k.stride] += prices[i] * g.wherePositive(through(0, 0, 1))
				continue
			}
		}
		if gain > 0 {
			out[i] += prices[i]
		}
	}
}

// kernelIntegral is ∫ L(s)·(c + b·s + a·s²) ds from 0 to x. L is even, and is
// (1 − s²)(2 − s)/2 up to s = 1, then (1 − s)(2 − s)(3 − s)/6 up to s = 2.
func kernelIntegral(x, c, b, a float64) float64 {
	if x < 0 {
		return -kernelIntegral(-x, c, -b, a)
	}
	// primitive integrates from 0 to s, where L = l0 + l1·s + l2·s² + l3·s³.
	primitive := func(s, l0, l1, l2, l3 float64) float64 {
		return s * (c*l0 + s*((c*l1+b*l0)/2+s*((c*l2+b*l1+a*l0)/3+s*((c*l3+b*l2+a*l1)/4+s*((b*l3+a*l2)/5+s*a*l3/6)))))
	}
	sum := primitive(min(x, 1), 1, -0.5, -1, 0.5)
	if x > 1 {
		sum += primitive(min(x, 2), 1, -11.0/6, 1, -1.0/6) - primitive(1, 1, -11.0/6, 1, -1.0/6)
	}
	return sum
}
