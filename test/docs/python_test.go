package docs

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

// readBack follows the recipe. It checks that pandas and pyarrow read the parts of a set as
// one table, which equals the whole set's CSV in every digit.
const readBack = `
import os, pyarrow.dataset
os.mkdir("parts")
def simulate(options):
    subprocess.run(f"bondsmile simulate --model fong-vasicek --horizon 2 --tenors 0.25,10 --state --equity 0.2 {options}".split(), check=True)
simulate("--paths 7 --out whole.csv")
simulate("--paths 3 --out parts/1.parquet")
simulate("--paths 4 --first-path 4 --out parts/2.parquet")
simulate("--paths 7 --wide --out wide.parquet")
whole = pd.read_csv("whole.csv", float_precision="round_trip")
assert len(whole) == 7 * 25
for parts in pd.read_parquet("parts"), pyarrow.dataset.dataset("parts").to_table().to_pandas():
    pd.testing.assert_frame_equal(parts, whole, check_exact=True)
wide = pd.read_parquet("wide.parquet")
assert list(wide[wide.variable == "zero_10"]["2"]) == list(whole[whole.time == 2].zero_10)
`

// BONDSMILE_PYTHON names a Python with pandas and pyarrow, and makes their absence a failure.
func TestThePythonRecipeReadsTheScenarios(t *testing.T) {
	root, dir, named := product.Root(t), t.TempDir(), os.Getenv("BONDSMILE_PYTHON")
	python := cmp.Or(named, "python3")
	if _, _, err := product.Try(dir, python, "-c", "import pandas, pyarrow"); err != nil && named == "" {
		t.Skip("python3 lacks pandas or pyarrow; set BONDSMILE_PYTHON to one that has them")
	}
	bondsmile := product.Install(t)
	t.Setenv("PATH", filepath.Dir(bondsmile)+string(os.PathListSeparator)+os.Getenv("PATH"))
	product.Run(t, dir, bondsmile, "examples")

	blocks := fencedBlocks(product.Read(t, filepath.Join(root, "docs", "scenarios.md")))
	i := slices.IndexFunc(blocks, func(b block) bool { return b.language == "python" })
	if i < 0 || i+1 == len(blocks) {
		t.Fatal("the page has no recipe, or does not show its result")
	}
	expectShown(t, blocks[i+1].text, product.Run(t, dir, python, "-c", blocks[i].text+readBack))
}
