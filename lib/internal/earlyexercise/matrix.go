package earlyexercise

// Vectors and matrices have room for the most factors on a grid, and are zero
// beyond the model's own. They are values, since a frame changes coordinates at
// every step, and with one factor that would otherwise cost more than the step.
type (
	vector [MaxGridFactors]float64
	matrix [MaxGridFactors]vector // by rows
)

var identity = matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

func vectorOf(values []float64) (v vector) {
	copy(v[:], values)
	return v
}

func matrixOf(rows [][]float64) (m matrix) {
	for i, row := range rows {
		copy(m[i][:], row)
	}
	return m
}

// rows returns the leading n rows and columns, in the matrix's memory.
func (m *matrix) rows(n int) [][]float64 {
	return [][]float64{m[0][:n], m[1][:n], m[2][:n]}[:n]
}

func (v *vector) dot(w *vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }

// add adds weight × w.
func (v *vector) add(weight float64, w *vector) {
	v[0] += weight * w[0]
	v[1] += weight * w[1]
	v[2] += weight * w[2]
}

// add adds weight × n.
func (m *matrix) add(weight float64, n *matrix) {
	for i := range m {
		m[i].add(weight, &n[i])
	}
}

// apply returns m·v.
func (m *matrix) apply(v *vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

// times returns vᵀ·m.
func (v *vector) times(m *matrix) (product vector) {
	for i := range m {
		product.add(v[i], &m[i])
	}
	return product
}

// times returns m·n.
func (m *matrix) times(n *matrix) (product matrix) {
	for i := range m {
		if a, b, c := m[i][0], m[i][1], m[i][2]; a != 0 || b != 0 || c != 0 {
			for j := range n {
				product[i][j] = a*n[0][j] + b*n[1][j] + c*n[2][j]
			}
		}
	}
	return product
}

// transport returns m·covariance·mᵀ.
func (m *matrix) transport(covariance *matrix) (product matrix) {
	half := m.times(covariance)
	for i := range m {
		for j := range i + 1 {
			x := half[i].dot(&m[j])
			product[i][j], product[j][i] = x, x
		}
	}
	return product
}

// inverseOfLower inverts the leading n rows and columns of a lower triangle.
func (m *matrix) inverseOfLower(n int) (inverse matrix) {
	for i := range n {
		inverse[i][i] = 1 / m[i][i]
		for j := range i {
			inverse[i].add(-m[i][j]/m[i][i], &inverse[j])
		}
	}
	return inverse
}
