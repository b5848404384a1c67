// Package lab tests the installed lab command, with and without a browser.
package lab

import (
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

func TestInstalledLab(t *testing.T) {
	bondsmile := product.Install(t)
	product.Run(t, t.TempDir(), bondsmile, "lab", "--setup-only")
	home := moveHome(t)
	t.Setenv("GOPROXY", "off")
	t.Setenv("PIP_NO_INDEX", "1")
	notebook := filepath.Join(home, "bondsmile-notebooks", "09_explorer.ipynb")

	lab := product.Start(t, t.TempDir(), bondsmile, "lab", "--no-browser")
	address, err := url.Parse(lab.FirstLine())
	if err != nil || address.Hostname() != "127.0.0.1" {
		t.Fatalf("address %v (%v) is not on the loopback interface", address, err)
	}
	address.Path = "/api/contents/09_explorer.ipynb"
	expectStatus(t, address, http.StatusOK)
	address.RawQuery = ""
	expectStatus(t, address, http.StatusForbidden)
	edited := product.Read(t, notebook) + "\n"
	product.Write(t, notebook, edited)
	if status, stderr := lab.Interrupt(); status != 0 || strings.Contains(stderr, "Installing") {
		t.Errorf("status %d after:\n%s", status, stderr)
	}

	// The second start ends early, on a port that is taken.
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	port := strconv.Itoa(taken.Addr().(*net.TCPAddr).Port)
	if _, stderr, err := product.Try(t.TempDir(), bondsmile, "lab", "--no-browser", "--port", port); err == nil || !strings.Contains(stderr, port) {
		t.Errorf("a taken port gave %v:\n%s", err, stderr)
	}
	if product.Read(t, notebook) != edited {
		t.Error("the second start overwrote an edited notebook")
	}
	for _, settings := range []string{".jupyter", ".ipython", ".local/share/jupyter", "Library/Jupyter"} {
		if _, err := os.Stat(filepath.Join(home, settings)); err == nil {
			t.Errorf("lab wrote to the user's %s", settings)
		}
	}
}

// moveHome gives the test an empty home folder, but keeps the caches.
func moveHome(t *testing.T) string {
	for _, name := range []string{"GOCACHE", "GOPATH", "GOENV"} {
		t.Setenv(name, product.GoEnv(t, name))
	}
	if os.Getenv("BONDSMILE_CACHE") == "" {
		caches, err := os.UserCacheDir()
		if err != nil {
			t.Fatal(err)
		}
		t.Setenv("BONDSMILE_CACHE", filepath.Join(caches, "bondsmile"))
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	return home
}

func expectStatus(t *testing.T, address *url.URL, want int) {
	t.Helper()
	response, err := http.Get(address.String())
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	if response.StatusCode != want {
		t.Errorf("GET %s: status %d, want %d", address, response.StatusCode, want)
	}
}
