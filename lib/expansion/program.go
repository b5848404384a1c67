package expansion

// A program is the expansion of one shape of model, unrolled into straight-line
// arithmetic on the nodes of a panel. Terms that the shape makes zero are not in
// it, and no index is worked out while it runs. It holds no parameter values, so
// it serves every model of that shape.
type program struct {
	shape

	// The caller fills these for each panel.
	terms         []register // the model's, in the order of shape.entries
	g, d          []register // G(s; T), and D = G(s; T) − G(s; T̄)
	state         []register // today's factors, then 1
	point         []register // the expansion point, then 1, times the quadrature weights
	inverse, ones register   // 1/D₀, and 1

	symbol      []instruction // works out the generator's coefficients
	drift       []driftTerm   // those of the factors that have a loading, for the mean path
	frozenDrift *register     // the rate at which x falls while y stands still, for η

	orders []instruction // carries every order over the panel
	phi    polynomials
	carry  []float64 // each running integral, where the panel starts
}

// A register is a value in a program. Nil stands for zero while it is written.
type register struct {
	vec
	read bool // so it can no longer be added to in place
}

// A driftTerm is the part of factor j's drift that a row multiplies.
type driftTerm struct {
	row, j int
	value  *register
}

type operation uint8

const (
	multiplyAdd operation = iota // out = base + x·a·b
	integrate                    // out = carry[index] + ∫a
	accumulate                   // phi[index] += a·b, summed over the nodes
	solve                        // the linear system, with carry from index on
)

type instruction struct {
	out, base, a, b *register
	x               float64
	index           int32
	operation       operation
	system          *[]coordinate
}

// A coordinate is one unknown of the linear system, with its source.
type coordinate struct{ source, values *register }

func (p *program) run(code []instruction, length float64, linear *linearSystem) {
	for i := range code {
		in := &code[i]
		switch in.operation {
		case multiplyAdd:
			out, base, a, b, x := &in.out.vec, &in.base.vec, &in.a.vec, &in.b.vec, in.x
			out[0] = base[0] + x*a[0]*b[0]
			out[1] = base[1] + x*a[1]*b[1]
			out[2] = base[2] + x*a[2]*b[2]
			out[3] = base[3] + x*a[3]*b[3]
			out[4] = base[4] + x*a[4]*b[4]
			out[5] = base[5] + x*a[5]*b[5]
			out[6] = base[6] + x*a[6]*b[6]
			out[7] = base[7] + x*a[7]*b[7]
		case integrate:
			p.carry[in.index] = in.out.integrate(p.carry[in.index], length, &in.a.vec)
		case accumulate:
			p.phi[in.index] += in.a.dot(&in.b.vec)
		case solve:
			linear.solve(p.carry[in.index:], *in.system)
		}
	}
}

// An assembler writes a program's instructions, and drops those with a zero.
type assembler struct {
	*program
	code    []instruction
	zero    *register
	spare   []register
	carries int
}

func (a *assembler) newRegister() *register {
	if len(a.spare) == 0 {
		a.spare = make([]register, 16)
	}
	r := &a.spare[0]
	a.spare = a.spare[1:]
	return r
}

// add makes *sum grow by x·left·right.
func (a *assembler) add(sum **register, x float64, left, right *register) {
	if left == nil || right == nil {
		return
	}
	left.read, right.read = true, true
	out, base := *sum, *sum
	if base == nil {
		if base = a.zero; x == 1 && right == &a.ones {
			*sum = left
			return
		}
	}
	if out == nil || out.read {
		out = a.newRegister()
	}
	*sum, a.code = out, append(a.code, instruction{operation: multiplyAdd, out: out, base: base, a: left, b: right, x: x})
}

func (a *assembler) integrate(slope *register) *register {
	if slope == nil {
		return nil
	}
	out := a.newRegister()
	a.code = append(a.code, instruction{operation: integrate, out: out, a: slope, index: int32(a.carries)})
	a.carries++
	return out
}

func (a *assembler) accumulate(index int, value, weights *register) {
	if value != nil {
		a.code = append(a.code, instruction{operation: accumulate, a: value, b: weights, index: int32(index)})
	}
}

// solve integrates coupled loadings, and returns them in the sources' order.
func (a *assembler) solve(sources []*register) (values []*register) {
	system, driven := make([]coordinate, len(sources)), false
	for i, source := range sources {
		if driven = driven || source != nil; source == nil {
			source = a.zero
		}
		system[i] = coordinate{source, a.newRegister()}
		values = append(values, system[i].values)
	}
	if !driven {
		return make([]*register, len(sources))
	}
	a.code = append(a.code, instruction{operation: solve, system: &system, index: int32(a.carries)})
	a.carries += len(system)
	return values
}

// finish returns the instructions written since it was last called.
func (a *assembler) finish() (code []instruction) {
	code, a.code = a.code, nil
	return code
}
