package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func normals(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

func nearAll(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		near(t, what, complex(got[i], 0), complex(want[i], 0), 1e-13)
	}
}

func TestBandsMatchDenseMatrices(t *testing.T) {
	const rows, weight = 48, -0.1
	r := newRandom()
	for _, stride := range []int{1, 4, 8} {
		band, factors, dense := NewBand(rows, stride), NewBand(rows, stride), mat.NewDense(rows, rows, nil)
		for i := range rows {
			for k := range 5 {
				if j := i + (k-2)*stride; 0 <= j && j < rows {
					band.Diagonal(k)[i] = r.NormFloat64()
					dense.Set(i, j, band.Diagonal(k)[i])
				}
			}
		}
		factors.Factorise(&band, weight)
		twin := NewBand(rows, stride)
		factoriseGo(&twin, &band, weight)
		nearAll(t, "the factors' twin", factors.entries, twin.entries)

		for _, c := range []struct {
			band, factors Band
			dense         mat.Matrix
		}{{band, factors, dense}, {band.Transposed(), factors.Transposed(), dense.T()}} {
			x := normals(r, rows+4*stride)
			var want mat.VecDense
			want.MulVec(c.dense, mat.NewVecDense(rows, c.band.neighbours(x, 0)))
			sum, twin := make([]float64, rows), make([]float64, rows)
			c.band.AddProduct(sum, x)
			addBandProductGo(&c.band, twin, x)
			nearAll(t, "the product", sum, want.RawVector().Data)
			nearAll(t, "its twin", twin, sum)

			solved := slices.Clone(x)
			for i := range sum {
				solved[2*stride+i] += weight * sum[i]
			}
			twin = slices.Clone(solved)
			c.factors.Solve(solved)
			solveGo(&c.factors, twin)
			nearAll(t, "the solution", solved, x)
			nearAll(t, "its twin", twin, x)
		}
	}
}

func TestDiscretise(t *testing.T) {
	const rows = 3 * Width
	r := newRandom()
	differences := make([]Differences, rows/Width)
	for g := range differences {
		d := &differences[g]
		for k := range 5 {
			d.First[k], d.Second[k], d.Upwind[k] = Real(normals(r, Width)), Real(normals(r, Width)), Real(normals(r, Width))
		}
		d.Reach, d.LeastDrift, d.GreatestDrift = Real{0.5, 1, 2, 0}, Real{math.Inf(-1), 0, -9, -9}, Real{math.Inf(1), 9, 0, 9}
	}
	drift, diffusion := normals(r, rows), normals(r, rows)
	drift[0], diffusion[0], drift[4], diffusion[4] = -2, 1, 0, 0
	for step, table := range [][]Differences{differences[:1], differences} {
		band, twin, d := NewBand(rows, 1), NewBand(rows, 1), &table[0]
		band.Discretise(table, drift, diffusion)
		discretiseGo(&twin, table, step, drift, diffusion)
		nearAll(t, "the twin", band.entries, twin.entries)
		nearAll(t, "a row that is half upwind", band.Diagonal(3), []float64{-2*d.First[3][0] + d.Second[3][0] - d.Upwind[3][0]})
	}
}

func TestAddRows(t *testing.T) {
	const count, pitch = 3, 70
	r := newRandom()
	for n := 1; n <= pitch; n++ {
		sum, weights, rows := normals(r, n), normals(r, count), normals(r, count*pitch)
		var want mat.VecDense
		want.MulVec(mat.NewDense(count, pitch, rows).Slice(0, count, 0, n).T(), mat.NewVecDense(count, weights))
		want.AddVec(&want, mat.NewVecDense(n, sum))
		AddRows(sum, weights, rows, pitch)
		nearAll(t, "the sum", sum, want.RawVector().Data)
	}
}
