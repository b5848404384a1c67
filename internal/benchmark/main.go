// Benchmark times Bondsmile against QuantLib in one run, and prints the ratios.
// docs/performance.md gives the method.
//
//	go run ./internal/benchmark
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"slices"
	"text/tabwriter"
	"time"
)

func main() {
	marketDir := flag.String("market", "../shared/market", "the folder with the usd_sofr_2024 curve and cap files")
	flag.Parse()
	if err := run(*marketDir); err != nil {
		fmt.Fprintln(os.Stderr, "benchmark:", err)
		os.Exit(1)
	}
}

func run(marketDir string) error {
	dir, err := os.MkdirTemp("", "bondsmile-benchmark")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	cir := newWorkload("", example("cir"), nil, strikeCount, 0)
	p, err := startPeer(dir, cir)
	if err != nil {
		return err
	}
	defer p.stop()
	_, theirs, err := p.time()
	if ours := cir.run() / float64(cir.vols()); err != nil || !(math.Abs(theirs/ours-1) < 1e-9) {
		return cmp.Or(err, fmt.Errorf("QuantLib's mean volatility is %v, but ours is %v", theirs, ours))
	}

	cores := runtime.GOMAXPROCS(1)
	if err := cmp.Or(reportTargets(p), reportGrowth(p)); err != nil {
		return err
	}
	runtime.GOMAXPROCS(cores)
	if err := reportCalibration(p, marketDir); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	fmt.Printf("\nThe calibration is skipped: its third-party files are not in %s (see -market).\n", marketDir)
	return nil
}

func reportTargets(p *peer) error {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	fmt.Fprintln(out, "Per volatility, on one core\tours\tQ\tratio\ttarget")
	for _, w := range targeted() {
		ns, ratio, err := compare(p, 21, w.timer())
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\t%.1f ns\t%.0f ns\t%s\t%s: %s\n", w.name, ns, ns/ratio, inQ(ratio), inQ(w.target), verdict(ratio, w.target))
	}
	return out.Flush()
}

func reportGrowth(p *peer) error {
	out := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	fmt.Fprintln(out, "\nGrowth\tper smile\tmemory per smile\tper volatility")
	for _, w := range growing() {
		ns, ratio, err := compare(p, 5, w.timer())
		if err != nil {
			return err
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		w.run()
		runtime.ReadMemStats(&after)
		fmt.Fprintf(out, "%s\t%.1f µs\t%.1f kB\t%s\n", w.name, ns*float64(len(w.strikes[0]))/1e3,
			float64(after.TotalAlloc-before.TotalAlloc)/float64(len(expiries))/1e3, inQ(ratio))
	}
	return out.Flush()
}

// timer returns a function that measures nanoseconds per volatility, for long
// enough to include the garbage collector's share.
func (w *workload) timer() func() (float64, error) {
	passes := 1
	measure := func() (float64, error) {
		start := time.Now()
		for range passes {
			w.run()
		}
		return float64(time.Since(start)) / float64(passes*w.vols()), nil
	}
	for ns, _ := measure(); ns*float64(passes*w.vols()) < 25e6; ns, _ = measure() {
		passes *= 2
	}
	return measure
}

// compare alternates the peer with us, so that both see the same machine, and
// returns our median time and the median of its ratio to Q.
func compare(p *peer, rounds int, measure func() (float64, error)) (ns, ratio float64, err error) {
	var times, ratios []float64
	for range rounds {
		q, _, peerErr := p.time()
		ns, err := measure()
		if err := cmp.Or(peerErr, err); err != nil {
			return 0, 0, err
		}
		times, ratios = append(times, ns), append(ratios, ns/q)
	}
	slices.Sort(times)
	slices.Sort(ratios)
	return times[rounds/2], ratios[rounds/2], nil
}

func inQ(ratio float64) string {
	if ratio < 1 {
		return fmt.Sprintf("Q / %.3g", 1/ratio)
	}
	return fmt.Sprintf("%.3g Q", ratio)
}

func verdict(ratio, target float64) string {
	if ratio <= target {
		return "met"
	}
	return "MISSED"
}
