// Package reference gives tests the independently computed values in testdata.
package reference

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Model is a model file inside a reference file.
type Model struct{ affine.Model }

// UnmarshalJSON implements [json.Unmarshaler].
func (m *Model) UnmarshalJSON(data []byte) (err error) {
	m.Model, err = affine.Parse(data)
	return err
}

// A Smile is one expiry of one model.
type Smile struct {
	Name             string
	Model            Model
	Expiry, Maturity float64
	BondAtExpiry     float64 `json:"bond_at_expiry"`
	BondAtMaturity   float64 `json:"bond_at_maturity"`
	Rows             []Row
}

// A Row is one strike of a smile.
type Row struct {
	LogMoneyness float64 `json:"log_moneyness"`
	Call, Put    float64
	VolExact     *float64  `json:"vol_exact"` // nil beyond the bond's range
	Frozen       []float64 // Σ̄₀ to Σ̄₄; nil where η is singular
	MeanPath     []float64 `json:"mean_path"`
}

// A Bond is one zero-coupon bond price.
type Bond struct {
	Model           Model
	Maturity, Price float64
}

// A Cap is one cap and floor at several strikes.
type Cap struct {
	Name            string
	Model           Model
	Curve           string // a third-party market file, or ""
	Maturity, Tenor float64
	BackwardLooking bool `json:"backward_looking"`
	Rows            []struct{ Strike, Cap, Floor float64 }
}

// Smiles returns the named sets: "paper", "general" or "hard".
func Smiles(t testing.TB, sets ...string) (smiles []Smile) {
	for _, set := range sets {
		smiles = append(smiles, load[Smile](t, "smiles_"+set+".json")...)
	}
	return smiles
}

// Bonds returns bonds whose textbook formulas cancel or overflow.
func Bonds(t testing.TB) []Bond { return load[Bond](t, "bonds_hard.json") }

// Caps returns the caps and floors.
func Caps(t testing.TB) []Cap { return load[Cap](t, "caps.json") }

// MarketFile returns the path of a third-party market file, which is kept
// beside the repository and not in it. It skips the test if the file is absent.
func MarketFile(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(root(), "..", "shared", "market", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the third-party market file %s is absent", name)
	}
	return path
}

func load[T any](t testing.TB, name string) (cases []T) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root(), "testdata", name))
	if err == nil {
		err = json.Unmarshal(data, &cases)
	}
	if err != nil || len(cases) == 0 {
		t.Fatalf("reading %s: %d cases, %v", name, len(cases), err)
	}
	return cases
}

// root finds the module above the test's folder. Paths of source files would not
// do, since -trimpath removes them.
func root() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}
