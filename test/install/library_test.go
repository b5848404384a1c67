package install

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/test/internal/product"
)

const (
	module = "github.com/bondsmile/bondsmile"

	pricer = `package main

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/expansion"
)

func main() {
	model := affine.CIR{Kappa: 0.9, Theta: 0.09, Delta: 0.18, Rate: 0.08}
	smile, err := expansion.New(model, 0.25, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(smile.Vol(0.01))
}
`
)

func TestSeparateModulePricesASmile(t *testing.T) {
	publishLocally(t)
	dir := t.TempDir()
	product.Write(t, filepath.Join(dir, "main.go"), pricer)
	product.Run(t, dir, "go", "mod", "init", "example.com/pricer")
	product.Run(t, dir, "go", "mod", "edit", "-require="+module+"@v0.1.0")

	smile, err := expansion.New(affine.CIR{Kappa: 0.9, Theta: 0.09, Delta: 0.18, Rate: 0.08}, 0.25, 2, nil)
	if err != nil {
		t.Fatal(err)
	}
	got, err := strconv.ParseFloat(product.Run(t, dir, "go", "run", "."), 64)
	if want := smile.Vol(0.01); err != nil || !(want > 0 && math.Abs(got-want) < 1e-14) {
		t.Errorf("volatility %v (%v), want %v", got, err, want)
	}

	linked := product.Run(t, dir, "go", "list", "-deps", ".")
	for _, heavy := range []string{"github.com/janpfeifer/gonb", "github.com/go-gota/gota", "gonum.org/v1/plot"} {
		if strings.Contains(linked, heavy) {
			t.Errorf("a program that only prices links %s", heavy)
		}
	}
}

// publishLocally makes the go command fetch the project from a git repository
// on this machine, and other modules from its download cache. What it fetches
// goes to a module cache of the test's own, as the version is made up.
func publishLocally(t *testing.T) {
	repository := product.Copy(t)
	product.Run(t, repository, "go", "mod", "download")
	gitConfig := filepath.Join(t.TempDir(), "config")
	product.Write(t, gitConfig, "[user]\nname = Test\nemail = test@example.com\n"+
		"[url \"file://"+repository+"\"]\ninsteadOf = https://"+module+"\n")
	for name, value := range map[string]string{
		"GIT_CONFIG_GLOBAL":  gitConfig,
		"GIT_CONFIG_SYSTEM":  os.DevNull,
		"GIT_ALLOW_PROTOCOL": "file",
		"GOPROXY":            "file://" + filepath.Join(product.GoEnv(t, "GOMODCACHE"), "cache", "download"),
		"GOMODCACHE":         t.TempDir(),
		"GONOPROXY":          module,
		"GOSUMDB":            "off",
		"GOFLAGS":            "-mod=mod -modcacherw -trimpath",
		"GOTOOLCHAIN":        "local",
	} {
		t.Setenv(name, value)
	}
	for _, step := range [][]string{{"init"}, {"add", "."}, {"commit", "-m", "Release"}, {"tag", "v0.1.0"}} {
		product.Run(t, repository, "git", step...)
	}
}
