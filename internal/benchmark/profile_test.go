package main

import (
	"path/filepath"
	"testing"

	"github.com/bondsmile/bondsmile/internal/reference"
)

// These run the same work under go test, for its profilers.

func BenchmarkTargeted(b *testing.B) {
	for _, w := range targeted() {
		b.Run(w.name, func(b *testing.B) {
			for b.Loop() {
				w.run()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*w.vols()), "ns/vol")
		})
	}
}

func BenchmarkCalibration(b *testing.B) {
	dir := filepath.Dir(reference.MarketFile(b, "usd_sofr_2024_curve.csv"))
	for b.Loop() {
		if _, err := fitSOFR(dir); err != nil {
			b.Fatal(err)
		}
	}
}
