package numeric

import "math"

const (
	logCellBits  = 7
	logCellShift = mantissaBits - logCellBits
	// leastCentre is the bits of ¾. The cells cover one doubling from there, so 1 is a centre.
	leastCentre = 0x3fe8 << 48
)

// logTable holds each cell's centre c, with 1/c and log c.
var logTable = func() (table [1 << logCellBits]struct{ centre, inverse, log float64 }) {
	for j := range table {
		c := math.Float64frombits(leastCentre + uint64(j)<<logCellShift)
		table[j].centre, table[j].inverse, table[j].log = c, 1/c, math.Log(c)
	}
	return table
}()

// Log is math.Log, within 3 units in the last place. Like [Exp] it has a shorter latency,
// which takes a twentieth off a CIR smile and a fit.
//
// It writes x = 2ⁿc(1 + r), where the leading bits of x round to those of c, and takes
// log c from a table and log(1 + r) from Taylor's series. That leaves r⁸/8 < 2e-18·r for
// |r| ≤ 2⁻⁸ (Tang, ACM Transactions on Mathematical Software 16, 1990).
func Log(x float64) float64 {
	if !(x >= 0x1p-1022 && x <= math.MaxFloat64) { // not a normal number
		return math.Log(x)
	}
	bits := math.Float64bits(x)
	rounded := int64(bits - leastCentre + 1<<(logCellShift-1))
	n, cell := rounded>>mantissaBits, &logTable[rounded>>logCellShift&(1<<logCellBits-1)]
	r := (math.Float64frombits(bits-uint64(n)<<mantissaBits) - cell.centre) * cell.inverse
	r2 := r * r
	rest := (-0.5 + r*(1.0/3)) + r2*((-0.25+r*0.2)+r2*(-1.0/6+r*(1.0/7)))
	return (float64(n)*math.Ln2 + cell.log) + (r + r2*rest)
}
