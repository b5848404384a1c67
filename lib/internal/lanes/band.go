package lanes

// A Band is a square matrix with five diagonals, a stride apart: row i weighs
// the entries i − 2·stride, i − stride, …, i + 2·stride of a vector. That is a
// difference along one axis of a lattice. No weight may reach from one line of the
// lattice to another. Vectors come with a margin of two strides at each end, whose
// entries must be finite. The kernels make a grid's step three to four times as fast.
type Band struct {
	entries      []float64
	first, pitch int // diagonal k of row i is entries[first + k·pitch + i]
	rows, stride int
}

// NewBand returns a band of zeros. The rows must be whole groups, and so must the
// stride unless it is 1.
func NewBand(rows, stride int) Band {
	if rows%Width != 0 || stride != 1 && stride%Width != 0 {
		panic("lanes: a band must be made of whole groups")
	}
	margin := Padded(2 * stride)
	return Band{make([]float64, 5*(rows+margin)+margin), margin, rows + margin, rows, stride}
}

// Rows returns some whole lines of the band, in the same memory.
func (b Band) Rows(from, count int) Band {
	if from < 0 || count%Width != 0 || from+count > b.rows {
		panic("lanes: the rows must be whole groups of the band")
	}
	b.first, b.rows = b.first+from, count
	return b
}

// Transposed returns the transpose, in the same memory.
func (b Band) Transposed() Band {
	b.first, b.pitch = b.first+4*b.pitch-2*b.stride, b.stride-b.pitch
	return b
}

// Diagonal returns each row's weight of the entry k − 2 strides away.
func (b *Band) Diagonal(k int) []float64 { return b.shifted(k, 0) }

func (b *Band) shifted(k, strides int) []float64 {
	return b.entries[b.first+k*b.pitch+strides*b.stride:][:b.rows]
}

// neighbours returns the entries of a vector that are some strides from each row.
func (b *Band) neighbours(x []float64, strides int) []float64 {
	return x[(2+strides)*b.stride:][:b.rows]
}

// AddProduct adds b·x to sum, which has no margin.
func (b *Band) AddProduct(sum, x []float64) {
	if sum, x = sum[:b.rows], x[:b.rows+4*b.stride]; accelerated {
		addBandProductAVX(b, sum, x)
	} else {
		addBandProductGo(b, sum, x)
	}
}

func addBandProductGo(b *Band, sum, x []float64) {
	n := len(sum)
	w0, w1, w2, w3, w4 := b.Diagonal(0)[:n], b.Diagonal(1)[:n], b.Diagonal(2)[:n], b.Diagonal(3)[:n], b.Diagonal(4)[:n]
	x0, x1, x2, x3, x4 := b.neighbours(x, -2)[:n], b.neighbours(x, -1)[:n], b.neighbours(x, 0)[:n], b.neighbours(x, 1)[:n], b.neighbours(x, 2)[:n]
	for i := range sum {
		sum[i] += w0[i]*x0[i] + w1[i]*x1[i] + w2[i]*x2[i] + w3[i]*x3[i] + w4[i]*x4[i]
	}
}

// Factorise is Gaussian elimination without pivoting, on all lines at once. It
// writes I + weight·a as L·D·U, where L and U have ones on their diagonals, and
// sets b to L below the diagonal, 1/D on it and U above. The transpose of that
// holds the factors of the transpose.
func (b *Band) Factorise(a *Band, weight float64) {
	if a.rows != b.rows || a.stride != b.stride {
		panic("lanes: the bands differ in shape")
	}
	if accelerated && b.stride > 1 {
		factoriseAVX(b, a, weight)
	} else {
		factoriseGo(b, a, weight)
	}
}

func factoriseGo(b, a *Band, weight float64) {
	n := b.rows
	w0, w1, w2, w3, w4 := a.Diagonal(0)[:n], a.Diagonal(1)[:n], a.Diagonal(2)[:n], a.Diagonal(3)[:n], a.Diagonal(4)[:n]
	l2, l1, d, u1, u2 := b.Diagonal(0)[:n], b.Diagonal(1)[:n], b.Diagonal(2)[:n], b.Diagonal(3)[:n], b.Diagonal(4)[:n]
	farD, farU1, farU2 := b.shifted(2, -2)[:n], b.shifted(3, -2)[:n], b.shifted(4, -2)[:n]
	nearD, nearU1, nearU2 := b.shifted(2, -1)[:n], b.shifted(3, -1)[:n], b.shifted(4, -1)[:n]
	for i := range n {
		outer := weight * w0[i]
		inner := weight*w1[i] - outer*farU1[i]
		reciprocal := 1 / (1 + weight*w2[i] - outer*farU2[i] - inner*nearU1[i])
		l2[i], l1[i], d[i] = outer*farD[i], inner*nearD[i], reciprocal
		u1[i], u2[i] = (weight*w3[i]-inner*nearU2[i])*reciprocal, weight*w4[i]*reciprocal
	}
}

// Solve divides x by the matrix whose factors b holds.
func (b *Band) Solve(x []float64) {
	switch x = x[:b.rows+4*b.stride]; {
	case b.stride == 1:
		solveAdjacent(b, b.neighbours(x, 0))
	case accelerated:
		solveAVX(b, x)
	default:
		solveGo(b, x)
	}
}

func solveGo(b *Band, x []float64) {
	n := b.rows
	l2, l1, d, u1, u2 := b.Diagonal(0)[:n], b.Diagonal(1)[:n], b.Diagonal(2)[:n], b.Diagonal(3)[:n], b.Diagonal(4)[:n]
	at, near, far := b.neighbours(x, 0)[:n], b.neighbours(x, -1)[:n], b.neighbours(x, -2)[:n]
	for i := range at {
		at[i] = at[i] - l2[i]*far[i] - l1[i]*near[i]
	}
	near, far = b.neighbours(x, 1)[:n], b.neighbours(x, 2)[:n]
	for i := n - 1; i >= 0; i-- {
		at[i] = d[i]*at[i] - u2[i]*far[i] - u1[i]*near[i]
	}
}

// solveAdjacent is solveGo for a stride of 1. There each entry waits for the one
// before it, so that should not pass through memory.
func solveAdjacent(b *Band, x []float64) {
	n := len(x)
	l2, l1, d, u1, u2 := b.Diagonal(0)[:n], b.Diagonal(1)[:n], b.Diagonal(2)[:n], b.Diagonal(3)[:n], b.Diagonal(4)[:n]
	var near, far float64
	for i := range x {
		near, far = x[i]-l2[i]*far-l1[i]*near, near
		x[i] = near
	}
	near, far = 0, 0
	for i := n - 1; i >= 0; i-- {
		near, far = d[i]*x[i]-u2[i]*far-u1[i]*near, near
		x[i] = near
	}
}
