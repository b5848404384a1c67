package affine_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// frozenFiles are the models in testdata/version1, written out independently.
var frozenFiles = map[string]affine.Model{
	"vasicek": affine.Vasicek{Kappa: 0.9, Theta: 0.05, Delta: 0.01, Rate: 0.04},
	"cir":     affine.CIR{Kappa: 0.9, Theta: 0.05, Delta: 0.1, Rate: 0.04},
	"cir2d": affine.CIR2D{Kappa: [2]float64{0.9, 0.3}, Theta: [2]float64{0.05, 0.04},
		Delta: [2]float64{0.15, 0.07}, State: [2]float64{0.03, 0.05}},
	"multi-cir": affine.MultiCIR{Kappa: []float64{0.9, 0.3, 0.1}, Theta: []float64{0.02, 0.01, 0.015},
		Delta: []float64{0.15, 0.07, 0.05}, State: []float64{0.03, 0.005, 0}},
	"g2": affine.G2{Kappa: [2]float64{0.5, 0.05}, Theta: [2]float64{0.01, 0.03},
		Delta: [2]float64{0.012, 0.008}, Rho: -0.7, State: [2]float64{-0.005, 0.02}},
	"fong-vasicek": affine.FongVasicek{Kappa: [2]float64{0.1, 0.6}, Theta: [2]float64{0.035, 1.2e-4},
		Delta: 0.01, Rho: 0.3, State: [2]float64{0.04, 1e-4}},
	"three-factor": affine.ThreeFactor{Kappa: [3]float64{0.8, 0.2, 0.6}, Theta: [2]float64{0.04, 1.2e-4},
		Delta: [2]float64{0.03, 0.01}, Rho: 0.3, State: [3]float64{0.03, 0.035, 1e-4}},
	"scaled": affine.Scaled{Model: affine.Vasicek{Kappa: -0.02, Theta: 0.05, Delta: 0.01, Rate: 0.04},
		Times: []float64{1, 5}, Scales: []float64{1.2, 0.8}},
	"affine": affine.General{Psi: []float64{1}, State: []float64{0.04}, Coefficients: affine.Coefficients{
		B: []float64{0.045}, Beta: [][]float64{{-0.9}}, Ell: [][]float64{{0}}, Lambda: [][][]float64{{{0.01}}}}},
	"steps": affine.General{Q: 0.001, Psi: []float64{1, 0}, State: []float64{0.04, 1e-4}, Time: 0.5,
		Coefficients: affine.Coefficients{
			B: []float64{0.004, 7e-5}, Beta: [][]float64{{-0.1, 0}, {0.5, -0.6}}, Ell: [][]float64{{1e-6, 0}, {0, 0}},
			Lambda: [][][]float64{{{0, 0}, {0, 0}}, {{1, 0.003}, {0.003, 1e-4}}}},
		Steps: []affine.Step{{From: 2, Coefficients: affine.Coefficients{
			B: []float64{0.005, 8e-5}, Beta: [][]float64{{-0.2, 0}, {0, -0.7}}, Ell: [][]float64{{0, 0}, {0, 0}},
			Lambda: [][][]float64{{{0, 0}, {0, 0}}, {{1, 0}, {0, 4e-4}}}}}}},
}

func frozenPath(name string) string { return filepath.Join("testdata", "version1", name+".json") }

func TestVersion1FilesLoad(t *testing.T) {
	for name, want := range frozenFiles {
		if got, err := affine.Load(frozenPath(name)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func wantReloaded(t *testing.T, model, want affine.Model) {
	t.Helper()
	data, err := affine.Marshal(model)
	if err != nil || !json.Valid(data) {
		t.Fatalf("%+v: wrote %s, %v", model, data, err)
	}
	if got, err := affine.Parse(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, %v; want %+v", data, got, err, want)
	}
}

func TestMarshalRoundTrips(t *testing.T) {
	for _, model := range frozenFiles {
		wantReloaded(t, model, model)
	}
	random := rand.New(rand.NewPCG(3, 4))
	draw := func() float64 { return math.Ldexp(random.Float64(), random.IntN(1200)-1070) }
	for range 200 {
		model := affine.Vasicek{Kappa: -draw(), Theta: draw(), Delta: draw(), Rate: draw()}
		wantReloaded(t, &model, model)
	}
}

type unnamedModel struct{ affine.CIR }

func TestMarshalFallsBackOnGeneralForm(t *testing.T) {
	twiceScaled := affine.Scaled{Model: frozenFiles["scaled"], Times: []float64{2}, Scales: []float64{3}}
	for _, model := range []affine.Model{unnamedModel{frozenFiles["cir"].(affine.CIR)}, twiceScaled} {
		general, err := model.General()
		if err != nil {
			t.Fatal(err)
		}
		wantReloaded(t, model, *general)
	}
}

func TestSaveRefusesAndKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.json")
	if _, err := affine.Load(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent file: %v", err)
	}
	if err := affine.Save(path, frozenFiles["g2"]); err != nil {
		t.Fatal(err)
	}
	constant := frozenFiles["affine"].(affine.General)
	shifted, functional := constant, affine.General{Psi: constant.Psi, State: constant.State}
	shifted.Shift = &affine.Shift{State: shifted.State, LogBond: func(t float64) (float64, error) { return -0.01 * t, nil }}
	functional.Func = func(float64) affine.Coefficients { return constant.Coefficients }
	for _, test := range []struct {
		model affine.Model
		kind  error
	}{
		{shifted, affine.ErrUnsavable},
		{affine.Scaled{Model: functional}, affine.ErrUnsavable},
		{affine.CIR{Kappa: math.NaN()}, affine.ErrValue},
		{nil, affine.ErrValue},
		{(*affine.CIR)(nil), affine.ErrValue},
	} {
		if err := affine.Save(path, test.model); !errors.Is(err, test.kind) {
			t.Errorf("%T: got %v, want %v", test.model, err, test.kind)
		}
	}
	if got, err := affine.Load(path); err != nil || got != frozenFiles["g2"] {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestParseFilesAsPeopleSaveThem(t *testing.T) {
	const typed = "\uFEFF{\r\n\"State\": [4E-2, 0.0001], \"RHO\": 0.3, \"Delta \": 0.01,\r\n" +
		"\"theta\": [0.035, 1.2e-4], \"Kappa\": [0.1, 0.6], \"Model\": \"Fong_Vasicek\"\r\n}"
	var wide []byte
	for _, unit := range utf16.Encode([]rune(typed)) {
		wide = binary.LittleEndian.AppendUint16(wide, unit)
	}
	for _, data := range [][]byte{[]byte(typed), wide, wide[2:]} {
		if got, err := affine.Parse(data); err != nil || got != frozenFiles["fong-vasicek"] {
			t.Errorf("%q: got %v, %v", data, got, err)
		}
	}
}

func TestParseErrors(t *testing.T) {
	cir := func(old, replacement string) string {
		const valid = "{\"model\": \"cir\",\n\"kappa\": 0.9,\n\"theta\": 0.05,\n\"delta\": 0.1,\n\"state\": [0.04]}\n"
		return strings.Replace(valid, old, replacement, 1)
	}
	steps, err := os.ReadFile(frozenPath("steps"))
	if err != nil {
		t.Fatal(err)
	}
	ones := "[1" + strings.Repeat(",1", affine.MaxFactors-1) + "]"
	for _, test := range []struct {
		text    string
		kind    error
		mention string
	}{
		{" \n", affine.ErrSyntax, "empty"},
		{"PK\x03\x04", affine.ErrSyntax, "not a text file"},
		{cir("0.05,", "0.05"), affine.ErrSyntax, "line 4"},
		{cir("0.05", "NaN"), affine.ErrSyntax, `line 3: syntax error: invalid character 'N' looking for beginning of value, at "NaN,"`},
		{cir("]}", "],\n}"), affine.ErrSyntax, "line 6: syntax error: JSON allows no comma before }"},
		{cir("0.9,", "0.9, // fast"), affine.ErrSyntax, "line 2: syntax error: JSON allows no comments"},
		{cir("}", "\n\n"), affine.ErrSyntax, "line 5: syntax error: unexpected end"},
		{cir("}", "}\n{}"), affine.ErrSyntax, "line 6"},
		{"[1]", affine.ErrType, "the file is a list"},
		{cir("0.9", "null"), affine.ErrType, "line 2: wrong type: kappa is null"},
		{cir("0.9", `"0.9"`), affine.ErrType, `kappa is the text "0.9"`},
		{cir("0.9", "true"), affine.ErrType, "kappa is true"},
		{cir("[0.04]", "0.04"), affine.ErrType, "state is 0.04, but must be a list"},
		{cir("[0.04]", "{}"), affine.ErrType, "state is an object"},
		{cir("0.04", "null"), affine.ErrType, "state[0] is null"},
		{cir(`"cir"`, "7"), affine.ErrType, "model is 7"},
		{cir("0.04", "0.04, 0.05"), affine.ErrShape, "state has length 2"},
		{cir("0.9", "1e999"), affine.ErrValue, "kappa is 1e999"},
		{cir("0.04", "-0.04"), affine.ErrBoundary, "state is -0.04"},
		{cir("cir", "heston"), affine.ErrUnknownModel, `"heston"`},
		{cir("delta", "sigma"), affine.ErrUnknownKey, `line 4: unknown key: "sigma"`},
		{cir(`"delta": 0.1,`, ""), affine.ErrMissingKey, `"delta"`},
		{cir(`"model": "cir",`, ""), affine.ErrMissingKey, `"model"`},
		{cir("delta", "Kappa"), affine.ErrDuplicateKey, `line 4: duplicate key: "Kappa"`},
		{cir(`"cir"`, `"later", "version": 2, "new": {}`), affine.ErrVersion, "version is 2"},
		{cir("]}", `], "scaled": {"times": [1]}}`), affine.ErrMissingKey, `"scaled.scales"`},
		{cir("]}", `], "scaled": {"times": [], "scales": [1]}}`), affine.ErrShape, "scaled"},
		{cir("]}", `], "scaled": {"times": [1], "scales": [-1]}}`), affine.ErrValue, "scales[0] is -1"},
		{string(bytes.Replace(steps, []byte("from"), []byte("to"), 1)), affine.ErrUnknownKey, `"steps[0].to"`},
		{string(bytes.Replace(steps, []byte("0.0004"), []byte("-1"), 1)), affine.ErrCovariance, "lambda[1][1][1] is -1"},
		{cir("0.04", strings.Repeat("0,", affine.MaxSteps)+"0"), affine.ErrLimit, "state has more than"},
		{strings.Repeat(" ", 16<<20+1), affine.ErrLimit, "16777216"},
		{fmt.Sprintf(`{"model": "multi-cir", "kappa": %s, "theta": %[1]s, "delta": %[1]s, "state": %[1]s, "scaled": {"times": [%s0], "scales": []}}`,
			ones, strings.Repeat("0,", 99)), affine.ErrLimit, "scaled.times has 100"},
	} {
		model, err := affine.Parse([]byte(test.text))
		if model != nil || !errors.Is(err, test.kind) || !strings.Contains(err.Error(), test.mention) {
			t.Errorf("%.200q: got %v, want %q that mentions %s", test.text, err, test.kind, test.mention)
		}
	}
}

func FuzzParse(f *testing.F) {
	for name := range frozenFiles {
		data, err := os.ReadFile(frozenPath(name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		model, err := affine.Parse(data)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("error of several lines: %q", err)
			}
			return
		}
		saved, err := affine.Marshal(model)
		if err != nil {
			t.Fatal(err)
		}
		reloaded, err := affine.Parse(saved)
		if err != nil || fmt.Sprint(reloaded) != fmt.Sprint(model) {
			t.Fatalf("%v came back as %v, %v", model, reloaded, err)
		}
	})
}

func ExampleParse() {
	model, err := affine.Parse([]byte(`{"model": "cir", "kappa": 0.9, "theta": 0.05, "delta": 0.1, "state": [0.04]}`))
	fmt.Printf("%#v %v\n", model, err)

	_, err = affine.Parse([]byte(`{"model": "cir", "kappa": 0.9, "theta": 0.05, "state": [0.04]}`))
	fmt.Println(errors.Is(err, affine.ErrMissingKey), err)
	// Output:
	// affine.CIR{Kappa:0.9, Theta:0.05, Delta:0.1, Rate:0.04} <nil>
	// true missing key: "delta"
}

func ExampleMarshal() {
	data, _ := affine.Marshal(affine.Vasicek{Kappa: 0.1, Theta: 0.03, Delta: 0.01, Rate: 0.02})
	fmt.Printf("%s", data)
	// Output:
	// {
	//   "model": "vasicek",
	//   "version": 1,
	//   "kappa": 0.1,
	//   "theta": 0.03,
	//   "delta": 0.01,
	//   "state": [0.02]
	// }
}
