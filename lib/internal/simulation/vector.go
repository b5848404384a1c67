package simulation

// A vector lists its entries that are not zero.
type vector []entry

type entry struct {
	index int
	value float64
}

func sparse(values []float64, weight float64) (v vector) {
	for i, x := range values {
		if x != 0 {
			v = append(v, entry{i, weight * x})
		}
	}
	return v
}

func (v vector) dot(x []float64) (sum float64) {
	for _, e := range v {
		sum += e.value * x[e.index]
	}
	return sum
}

func (v vector) addTo(x []float64, weight float64) {
	for _, e := range v {
		x[e.index] += weight * e.value
	}
}
