package affine_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
)

var (
	slowCIR = affine.CIR{Kappa: 0.3, Theta: 0.04, Delta: 0.07, Rate: 0.05}
	fastCIR = affine.CIR{Kappa: 0.9, Theta: 0.05, Delta: 0.15, Rate: 0.03}
)

func resolved(t *testing.T, model affine.Model) *affine.General {
	t.Helper()
	general, err := affine.Resolve(model)
	if err != nil {
		t.Fatal(err)
	}
	return general
}

func TestASumOfCIRsIsCIR2D(t *testing.T) {
	want := affine.CIR2D{Kappa: [2]float64{0.3, 0.9}, Theta: [2]float64{0.04, 0.05}, Delta: [2]float64{0.07, 0.15}, State: [2]float64{0.05, 0.03}}
	if got := resolved(t, affine.Sum{slowCIR, fastCIR}); !reflect.DeepEqual(got, resolved(t, want)) {
		t.Errorf("got %+v", got)
	}
}

func TestEachPartOfASumKeepsItsOwnTimes(t *testing.T) {
	growing := affine.General{Q: 0.01, Psi: []float64{1}, State: []float64{0}, Func: func(t float64) affine.Coefficients {
		return affine.Coefficients{B: []float64{0}, Beta: [][]float64{{-1}}, Ell: [][]float64{{1e-4 * (1 + t)}}, Lambda: [][][]float64{{{0}}}}
	}}
	stepped := affine.Sum{
		affine.Scaled{Model: slowCIR, Times: []float64{1}, Scales: []float64{2}},
		affine.Scaled{Model: fastCIR, Times: []float64{3}, Scales: []float64{0.5}},
	}
	for _, sum := range []affine.Sum{stepped, {stepped, growing}} {
		m := resolved(t, sum)
		for time, scales := range map[float64][2]float64{0.5: {1, 1}, 1: {2, 1}, 4: {2, 0.5}} {
			c, err := m.CoefficientsAt(time)
			if err != nil {
				t.Fatal(err)
			}
			misses := math.Abs(math.Sqrt(c.Lambda[0][0][0])-0.07*scales[0]) + math.Abs(math.Sqrt(c.Lambda[1][1][1])-0.15*scales[1])
			if m.Func != nil {
				misses += math.Abs(c.Ell[2][2]-1e-4*(1+time)) + math.Abs(m.Q-0.01)
			}
			if !(misses < 1e-15) {
				t.Errorf("%d factors, at %v: %+v", len(m.Psi), time, c)
			}
		}
	}
}

func TestASumRefusesBadParts(t *testing.T) {
	later, _ := affine.At(slowCIR, 1)
	shifted := resolved(t, slowCIR)
	shifted.Shift = &affine.Shift{State: []float64{0.05}, LogBond: func(float64) (float64, error) { return 0, nil }}
	tooMany := make(affine.Sum, affine.MaxFactors+1)
	for i := range tooMany {
		tooMany[i] = slowCIR
	}
	for name, c := range map[string]struct {
		sum  affine.Sum
		want error
	}{
		"empty": {nil, affine.ErrShape}, "nil": {affine.Sum{nil}, affine.ErrValue}, "negative": {affine.Sum{slowCIR, affine.CIR{Rate: -1}}, affine.ErrBoundary},
		"two clocks": {affine.Sum{slowCIR, later}, affine.ErrDates}, "shifted": {affine.Sum{shifted, slowCIR}, affine.ErrValue}, "large": {tooMany, affine.ErrLimit},
	} {
		if _, err := c.sum.General(); !errors.Is(err, c.want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestASumSurvivesItsFile(t *testing.T) {
	scaled := func(m affine.Model) affine.Model {
		return affine.Scaled{Model: m, Times: []float64{1, 2}, Scales: []float64{1.1, 0.9}}
	}
	sum := scaled(affine.Sum{slowCIR, scaled(fastCIR), affine.Sum{*resolved(t, scaled(slowCIR))}})
	deep := sum
	for range 20 {
		deep = affine.Sum{deep}
	}
	for _, c := range []struct{ saved, want affine.Model }{{sum, sum}, {deep, *resolved(t, deep)}} {
		data, err := affine.Marshal(c.saved)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := affine.Parse(data); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%v from\n%s", err, data)
		}
	}
}

func TestAFaultInASumsFileNamesThePart(t *testing.T) {
	const cir = `{"model": "cir", "kappa": 1, "theta": 0.05, "delta": 0.1, "state": [0.04]}`
	for second, want := range map[string]string{
		strings.Replace(cir, "delta", "sigma", 1): `line 3: unknown key: "parts[1].sigma"`,
		strings.Replace(cir, "0.04", "-1", 1):     "in parts[1]: square-root factor below zero",
		`{"model": "heston"}`:                     "in parts[1]: unknown model",
		`"cir"`:                                   `line 3: wrong type: parts[1] is the text "cir"`,
		strings.Repeat(`{"model": "sum", "parts": [`, 9) + cir + strings.Repeat("]}", 9): "limit exceeded",
	} {
		_, err := affine.Parse([]byte("{\"model\": \"sum\", \"parts\": [\n" + cir + ",\n" + second + "]}"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", second, err)
		}
	}
}
