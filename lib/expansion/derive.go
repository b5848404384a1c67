package expansion

import (
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A derivation writes the program that expands the cumulant of the log forward price,
//
//	log E[exp(u (X_T − x))] = U φ,    U = u(u − 1) = ω² − ¼,    ω = u − ½.
//
// Let U·P be the transform's loading on the coordinates z. The generator is
// affine in y, so its symbol is U (R_d + Σ yᵢ Rᵢ), with one row for each factor
// and one for the constant part:
//
//	Rᵢ = cᵢ + Σⱼ (fᵢⱼ + hᵢⱼ u) Pⱼ + U Σⱼₖ gᵢⱼₖ Pⱼ Pₖ.
//
// In the time τ left to expiry, φ′ is the symbol at the expansion point and Pⱼ′
// is ε times its derivative in zⱼ. The εⁿ parts of R and φ are polynomials of
// degree n in ω, and that of P has degree n − 1, so each order is a running
// integral of the ones before. The two schemes differ only in the point and in
// how the rows drive P.
type derivation struct {
	assembler
	c        []*register   // by row
	f, h     [][]*register // by row, then factor
	links    []link
	pairs    []pair
	loadings [][][]*register // P by order, then coordinate, then power of ω
}

// A link is the part x·value·ω^power·Pⱼ of a row.
type link struct {
	row, j, power int
	x             float64
	value         *register
}

// A pair is the part x·value·U·Pⱼ·Pₖ of a row.
type pair struct {
	row, j, k int
	x         float64
	value     *register
}

// maxInstructions bounds memory. It takes dozens of correlated factors and a high order to reach it.
const maxInstructions = 1 << 21

func compile(s shape) (*program, error) {
	d := s.factors
	p := &program{shape: s, terms: make([]register, len(s.entries)), g: make([]register, d), d: make([]register, d),
		state: make([]register, d+1), point: make([]register, d+1), phi: make(polynomials, triangle(s.order+1))}
	p.ones.fill(1)
	v := derivation{assembler: assembler{program: p, zero: new(register)}, loadings: make([][][]*register, 1, s.order+1)}
	v.deriveCoefficients()
	if s.needsEta() {
		v.deriveFrozenDrift()
	}
	v.deriveSymbol()
	p.symbol = v.finish()
	for n := 0; n <= s.order; n++ {
		rows := v.rows(n)
		for i, row := range rows {
			for power, value := range row {
				v.accumulate(triangle(n)+power, value, &p.point[i])
			}
		}
		if len(v.code) > maxInstructions {
			return nil, fmt.Errorf("%w: order %d of this %d-factor model takes over %d operations; order %d is the most",
				affine.ErrLimit, s.order, d, maxInstructions, n-1)
		}
		if n < s.order {
			v.drive(rows, n)
		}
	}
	p.orders, p.carry = v.finish(), make([]float64, v.carries)
	return p, nil
}

func grid(rows, columns int) [][]*register {
	cells, g := make([]*register, rows*columns), make([][]*register, rows)
	for i := range g {
		g[i] = cells[i*columns:][:columns]
	}
	return g
}

// moves reports whether factor j is a coordinate that can have a loading. The
// frozen scheme replaces the first factor with x, which then stirs all the others.
func (v *derivation) moves(j int) bool {
	if v.needsEta() {
		return j > 0
	}
	return v.positive.Has(j)
}

// deriveCoefficients works out, for each row, the forward-measure drift
// f = β − λG, the covariance h = λD of the factors with x, and c = ½ D·h.
func (v *derivation) deriveCoefficients() {
	d := v.factors
	v.c, v.f, v.h = make([]*register, d+1), grid(d+1, d), grid(d+1, d)
	wanted := func(j int) bool { return v.moves(j) || v.needsEta() }
	for k, e := range v.entries {
		term := &v.terms[k]
		side := func(j, other int) {
			v.add(&v.h[e.row][j], 1, term, &v.d[other])
			if wanted(j) {
				v.add(&v.f[e.row][j], -1, term, &v.g[other])
			}
		}
		if !e.isDrift() {
			if side(e.a, e.b); e.a != e.b {
				side(e.b, e.a)
			}
		} else if wanted(e.a) {
			v.add(&v.f[e.row][e.a], 1, term, &v.ones)
		}
	}
	for row, h := range v.h {
		for j := range h {
			v.add(&v.c[row], 0.5, h[j], &v.d[j])
		}
	}
}

// deriveFrozenDrift uses that e^X is a martingale: x = A(s) + D(s)·y falls at
// the rate c + D·f while y stands still.
func (v *derivation) deriveFrozenDrift() {
	for row, f := range v.f {
		var rate *register
		v.add(&rate, 1, v.c[row], &v.ones)
		for j := range f {
			v.add(&rate, 1, f[j], &v.d[j])
		}
		weight := &v.state[row]
		if row == v.factors {
			weight = &v.ones
		}
		v.add(&v.frozenDrift, 1, rate, weight)
	}
}

// deriveSymbol lists the parts of each row that involve P.
func (v *derivation) deriveSymbol() {
	for row, c := range v.c {
		if v.needsEta() { // x has the drift −c and the variance 2c
			v.links, v.pairs = append(v.links, link{row, 0, 1, 2, c}), append(v.pairs, pair{row, 0, 0, 1, c})
		}
		for j, h := range v.h[row] {
			if !v.moves(j) {
				continue
			}
			var constant *register
			if f := v.f[row][j]; v.scheme == Frozen {
				v.add(&constant, 1, f, &v.ones)
			} else if f != nil {
				v.drift = append(v.drift, driftTerm{row, j, f})
			}
			v.add(&constant, 0.5, h, &v.ones)
			v.links = append(v.links, link{row, j, 0, 1, constant}, link{row, j, 1, 1, h})
			if v.needsEta() {
				v.pairs = append(v.pairs, pair{row, 0, j, 1, h})
			}
		}
	}
	for k, e := range v.entries {
		if !e.isDrift() && v.moves(e.a) && v.moves(e.b) {
			x := 1.0
			if e.a == e.b {
				x = 0.5
			}
			v.pairs = append(v.pairs, pair{e.row, e.a, e.b, x, &v.terms[k]})
		}
	}
}

// rows returns the εⁿ part of each row, by powers of ω.
func (v *derivation) rows(n int) [][]*register {
	rows := grid(v.factors+1, n+1)
	if n == 0 {
		for i, c := range v.c {
			v.add(&rows[i][0], 1, c, &v.ones)
		}
		return rows
	}
	for _, l := range v.links {
		for power, p := range v.loadings[n][l.j] {
			v.add(&rows[l.row][power+l.power], l.x, l.value, p)
		}
	}
	products := map[[2]int][]*register{}
	for _, p := range v.pairs {
		key := [2]int{p.j, p.k}
		if p.value != nil && products[key] == nil {
			products[key] = v.product(p.j, p.k, n)
		}
		for power, product := range products[key] {
			v.add(&rows[p.row][power], -p.x/4, p.value, product)
			v.add(&rows[p.row][power+2], p.x, p.value, product)
		}
	}
	return rows
}

// product returns the εⁿ part of Pⱼ·Pₖ.
func (v *derivation) product(j, k, n int) []*register {
	product := make([]*register, n-1)
	for m := 1; m < n; m++ {
		x := 1.0
		if j == k && 2*m > n {
			break
		} else if j == k && 2*m < n {
			x = 2
		}
		for a, left := range v.loadings[m][j] {
			for b, right := range v.loadings[n-m][k] {
				v.add(&product[a+b], x, left, right)
			}
		}
	}
	return product
}

// drive integrates order n+1 of P from order n of the rows.
func (v *derivation) drive(rows [][]*register, n int) {
	next := grid(v.factors, n+1)
	v.loadings = append(v.loadings, next)
	for power := range n + 1 {
		if v.scheme == MeanPath { // the drift stays exact, and couples the loadings
			var sources []*register
			for j := range v.positive.All() {
				sources = append(sources, rows[j][power])
			}
			values := v.solve(sources)
			for j := range v.positive.All() {
				next[j][power], values = values[0], values[1:]
			}
			continue
		}
		// With x = A + D·y, the chain rule gives ∂ₓ = R₀/D₀ and ∂ⱼ = Rⱼ − Dⱼ R₀/D₀.
		var inX *register
		v.add(&inX, 1, rows[0][power], &v.inverse)
		next[0][power] = v.integrate(inX)
		for j := 1; j < v.factors; j++ {
			v.add(&rows[j][power], -1, inX, &v.d[j])
			next[j][power] = v.integrate(rows[j][power])
		}
	}
}
