package lab

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

var screenshots = flag.String("screenshots", "", "save pictures of every notebook in JupyterLab to this absolute `folder`")

func TestInBrowser(t *testing.T) {
	root, chromium := product.Root(t), findChromium(t)
	if *screenshots != "" {
		if err := os.MkdirAll(*screenshots, 0o755); err != nil || !filepath.IsAbs(*screenshots) {
			t.Fatalf("-screenshots needs the absolute path of a folder (%v)", err)
		}
	}
	bondsmile, dir, rendered := product.Install(t), t.TempDir(), t.TempDir()
	product.Run(t, root, bondsmile, "render", "--out", rendered, "01_vasicek")
	lab := startLab(t, root, bondsmile, "--dir", dir)
	t.Log(product.Run(t, filepath.Join(root, "test", "browser"), "go", "test", "-count=1", "-v", ".", "-args",
		"-chromium="+chromium, "-lab="+lab.FirstLine(), "-dir="+dir,
		"-page="+filepath.Join(rendered, "01_vasicek.html"), "-screenshots="+*screenshots))
	if status, stderr := lab.Interrupt(); status != 0 {
		t.Errorf("Ctrl-C with a cell running gave status %d:\n%s", status, stderr)
	}
}

func findChromium(t *testing.T) string {
	for _, name := range []string{os.Getenv("BONDSMILE_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "no Chromium: put it on the PATH, or name it in BONDSMILE_CHROMIUM"
	if os.Getenv("BONDSMILE_REQUIRE_BROWSER") != "" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}
