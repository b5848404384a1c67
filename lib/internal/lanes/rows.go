package lanes

// AddRows adds a vector times a matrix to sum: weights[k] × rows[k·pitch + i] to
// each sum[i].
func AddRows(sum, weights, rows []float64, pitch int) {
	if len(weights) == 0 {
		return
	}
	if pitch < 0 {
		panic("lanes: the pitch is negative")
	}
	n := whole(len(sum))
	if rows = rows[:(len(weights)-1)*pitch+len(sum)]; n > 0 {
		addRowsAVX(sum[:n], weights, rows, pitch)
	}
	if n < len(sum) {
		addRowsGo(sum[n:], weights, rows[n:], pitch)
	}
}

func addRowsGo(sum, weights, rows []float64, pitch int) {
	for k, weight := range weights {
		for i, x := range rows[k*pitch:][:len(sum)] {
			sum[i] += weight * x
		}
	}
}
