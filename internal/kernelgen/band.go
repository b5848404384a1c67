package main

import "fmt"

// diagonals returns registers that point at the five diagonals of a band. Its
// address is in the last of them until that is set.
func (a *assembler) diagonals(band operand) (d [5]operand) {
	for k := range d {
		d[k] = a.integerOf(band)
	}
	b := d[4]
	a.emit("MOVQ", at("Band_first", b), d[0])
	for k := 1; k < len(d); k++ {
		a.emit("MOVQ", at("Band_pitch", b), d[k])
		a.emit("ADDQ", d[k-1], d[k])
	}
	a.emit("MOVQ", band, scratch)
	for _, r := range d {
		a.emit("SHLQ", "$3", r)
		a.emit("ADDQ", at("Band_entries", scratch), r)
	}
	return d
}

// scratch is a register that integerOf never returns. Assembly may overwrite it,
// since Go restores its own value after the call.
const scratch operand = "R14"

// sizeOf returns a register that holds a band's field in bytes.
func (a *assembler) sizeOf(band operand, field string) operand {
	a.emit("MOVQ", band, scratch)
	return a.bytesOf(at("Band_"+field, scratch), floatSize)
}

// times addresses base + 2·index or base + 4·index.
func times(base, index operand, scale int) operand {
	return operand(fmt.Sprintf("(%s)(%s*%d)", base, index, scale))
}

func addBandProduct(a *assembler) {
	arg := a.function("addBandProduct", "b", "sum[]", "x[]")
	w, stride, end := a.diagonals(arg["b"]), a.sizeOf(arg["b"], "stride"), a.sizeOf(arg["b"], "rows")
	sum, x, next, i := a.integerOf(arg["sum_base"]), a.integerOf(arg["x_base"]), a.integerOf(arg["x_base"]), a.integerOf("$0")
	a.emit("ADDQ", stride, next)
	total, weight := a.vector(), a.vector()
	a.while(i, "LT", end, realSize, func() {
		a.move(total, at(0, sum, i))
		for k, entry := range []operand{at(0, x), at(0, next), times(x, stride, 2), times(next, stride, 2), times(x, stride, 4)} {
			a.move(weight, at(0, w[k], i))
			a.addProduct(total, weight, entry)
		}
		a.move(at(0, sum, i), total)
		a.advance(x, realSize)
		a.advance(next, realSize)
	})
}

func factorise(a *assembler) {
	arg := a.function("factorise", "b", "a", "weight")
	f, w, i, back := a.diagonals(arg["b"]), a.diagonals(arg["a"]), a.integerOf("$0"), a.integerOf("$0")
	a.emit("MOVQ", arg["b"], scratch)
	stride, rows := at("Band_stride", scratch), at("Band_rows", scratch)
	weight, outer, inner, pivot, upper, x := a.vector(), a.vector(), a.vector(), a.vector(), a.vector(), a.vector()
	one := a.vectorOf(a.constant(1))
	a.broadcast(weight, arg["weight"])
	row := func(diagonal operand) operand { return times(diagonal, i, floatSize) }
	earlier := func(diagonal operand) operand { return times(diagonal, back, floatSize) }
	a.while(i, "LT", rows, realSize/floatSize, func() {
		a.mul(outer, weight, row(w[0]))
		a.mul(inner, weight, row(w[1]))
		a.move(pivot, one)
		a.addProduct(pivot, weight, row(w[2]))
		a.mul(upper, weight, row(w[3]))

		a.emit("MOVQ", i, back)
		a.emit("SUBQ", stride, back)
		a.emit("SUBQ", stride, back)
		a.subProduct(inner, outer, earlier(f[3]))
		a.subProduct(pivot, outer, earlier(f[4]))
		a.mul(outer, outer, earlier(f[2]))

		a.emit("ADDQ", stride, back)
		a.subProduct(pivot, inner, earlier(f[3]))
		a.subProduct(upper, inner, earlier(f[4]))
		a.mul(inner, inner, earlier(f[2]))

		a.div(pivot, one, pivot)
		a.mul(upper, upper, pivot)
		a.mul(x, weight, row(w[4]))
		a.mul(x, x, pivot)
		for k, entry := range []operand{outer, inner, pivot, upper, x} {
			a.move(row(f[k]), entry)
		}
	})
}

func solve(a *assembler) {
	arg := a.function("solve", "b", "x[]")
	f, stride, end := a.diagonals(arg["b"]), a.sizeOf(arg["b"], "stride"), a.sizeOf(arg["b"], "rows")
	x, i := a.integerOf(arg["x_base"]), a.integerOf("$0")
	entry, neighbour := a.vector(), a.vector()
	eliminate := func(diagonal, address operand) {
		a.move(neighbour, address)
		a.subProduct(entry, neighbour, at(0, diagonal, i))
	}
	a.while(i, "LT", end, realSize, func() { // x is two strides before the row
		a.move(entry, times(x, stride, 2))
		eliminate(f[0], at(0, x))
		eliminate(f[1], at(0, x, stride))
		a.move(times(x, stride, 2), entry)
		a.advance(x, realSize)
	})
	a.emit("LEAQ", times(x, stride, 2), x)
	a.advance(i, -realSize)
	a.while(i, "GE", "$0", -realSize, func() { // x is at the row
		a.advance(x, -realSize)
		a.move(entry, at(0, x))
		a.mul(entry, entry, at(0, f[2], i))
		eliminate(f[4], times(x, stride, 2))
		eliminate(f[3], at(0, x, stride))
		a.move(at(0, x), entry)
	})
}

func discretise(a *assembler) {
	arg := a.function("discretise", "b", "differences[]", "step", "drift[]", "diffusion[]")
	w, end, i := a.diagonals(arg["b"]), a.sizeOf(arg["b"], "rows"), a.integerOf("$0")
	d, step := a.integerOf(arg["differences_base"]), a.integerOf(arg["step"])
	a.emit("IMULQ", "$Differences__size", step)
	drifts, diffusions := a.integerOf(arg["drift_base"]), a.integerOf(arg["diffusion_base"])
	drift, diffusion, square, damping, x := a.vector(), a.vector(), a.vector(), a.vector(), a.vector()
	a.while(i, "LT", end, realSize, func() {
		a.move(x, at("Differences_LeastDrift", d))
		a.emit("VMAXPD", at(0, drifts, i), x, drift)
		a.move(x, at("Differences_GreatestDrift", d))
		a.emit("VMINPD", drift, x, drift)
		a.move(diffusion, at(0, diffusions, i))
		a.mul(square, drift, at("Differences_Reach", d))
		a.mul(square, square, square)
		a.add(x, square, a.constant(1e-300))
		a.addProduct(x, diffusion, diffusion)
		a.emit("VPAND", a.bits(signBit-1), drift, damping)
		a.mul(damping, damping, square)
		a.div(damping, damping, x)
		for k, diagonal := range w {
			weight := func(field string) operand { return at(fmt.Sprint("Differences_", field, "+", k*realSize), d) }
			a.mul(x, drift, weight("First"))
			a.addProduct(x, diffusion, weight("Second"))
			a.subProduct(x, damping, weight("Upwind"))
			a.move(at(0, diagonal, i), x)
		}
		a.emit("ADDQ", step, d)
	})
}

// addRows takes eight groups at a time while it can, so that no sum waits for
// itself, then three, and then one.
func addRows(a *assembler) {
	arg := a.function("addRows", "sum[]", "weights[]", "rows[]", "pitch")
	sum, left, rows := a.integerOf(arg["sum_base"]), a.bytesOf(arg["sum_len"], floatSize), a.integerOf(arg["rows_base"])
	weights, count, pitch := a.integerOf(arg["weights_base"]), a.bytesOf(arg["weights_len"], floatSize), a.bytesOf(arg["pitch"], floatSize)
	k, row, weight, totals := a.integerOf("$0"), a.integerOf("$0"), a.vector(), make([]operand, 8)
	for g := range totals {
		totals[g] = a.vector()
	}
	for _, totals := range [][]operand{totals, totals[:3], totals[:1]} {
		size := len(totals) * realSize
		a.while(left, "GE", immediate(size), -size, func() {
			for g, total := range totals {
				a.move(total, at(g*realSize, sum))
			}
			a.emit("MOVQ", "$0", k)
			a.emit("MOVQ", rows, row)
			a.while(k, "LT", count, floatSize, func() {
				a.broadcast(weight, at(0, weights, k))
				for g, total := range totals {
					a.addProduct(total, weight, at(g*realSize, row))
				}
				a.emit("ADDQ", pitch, row)
			})
			for g, total := range totals {
				a.move(at(g*realSize, sum), total)
			}
			a.advance(sum, size)
			a.advance(rows, size)
		})
	}
}
