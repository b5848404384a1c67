package main

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"time"

	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/market"
)

// fitSOFR reads the SOFR files in dir and fits Fong-Vasicek near the money.
func fitSOFR(dir string) (*calibrate.Result, error) {
	curve, err := market.ReadCurve(filepath.Join(dir, "usd_sofr_2024_curve.csv"), nil)
	if err != nil {
		return nil, err
	}
	quotes, err := market.ReadQuotes(filepath.Join(dir, "usd_sofr_2024_caps_normal.csv"), nil)
	if err != nil {
		return nil, err
	}
	selected, err := calibrate.Market{Curve: curve.Curve, Caps: quotes.Quotes}.Select(10, 0.02)
	if err != nil {
		return nil, err
	}
	return calibrate.Fit(context.Background(), "fong-vasicek", selected, nil)
}

func reportCalibration(p *peer, dir string) error {
	var result *calibrate.Result
	ns, ratio, err := compare(p, 5, func() (ns float64, err error) {
		start := time.Now()
		result, err = fitSOFR(dir)
		return float64(time.Since(start)), err
	})
	if err != nil {
		return err
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	fmt.Printf("\nFong-Vasicek fit to %d SOFR caps on %d cores: %.2f bp in %.2f s and %.0f MB, which is %.0f Q (target 1000000 Q: %s)\n",
		len(result.Caps), runtime.GOMAXPROCS(0), 1e4*result.RMSE, ns/1e9, float64(memory.Sys)/1e6, ratio, verdict(ratio, 1e6))
	return nil
}
