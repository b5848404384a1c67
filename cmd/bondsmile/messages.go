package main

import (
	"fmt"
	"io"

	"github.com/bondsmile/bondsmile/lib/message"
)

// optionFlags are the flags for the library's options that mean the same in
// every command. Those for reading a file are in its [fileFlags].
var optionFlags = message.Flags{
	"Settings.Tolerance":     "--tolerance",
	"Settings.MonteCarlo":    "--monte-carlo",
	"Settings.From":          "--from",
	"Settings.Pull":          "--pull",
	"Settings.Horizon":       "--horizon",
	"Settings.Start":         "--start",
	"Settings.Starts":        "--starts",
	"Settings.Fixed":         "--fix",
	"Settings.MaxIterations": "--max-iterations",
	"Settings.Paths":         "--paths",
	"market.ReadCurve":       "--curve",
	"market.ReadCaps":        "--quotes",
	"market.ReadSwaptions":   "--swaptions",
	"Model":                  "--model",
	"Market.Today":           "--today",
	"Market.Convention":      "--convention",
	"Market.Projection":      "--forward-curve",
	"Market.SettlementLag":   "--settlement-lag",
	"Market.Fixings":         "--fixings",

	"Settings.FirstPath":         "--first-path",
	"Settings.Step":              "--step",
	"Settings.Tenors":            "--tenors",
	"Settings.StepsPerYear":      "--steps-per-year",
	"Settings.RealWorld":         "--real-world",
	"Settings.TermPremium":       "--term-premium",
	"Settings.EquityVol":         "--equity",
	"Settings.EquityCorrelation": "--equity-correlation",
	"Settings.EquityPremium":     "--equity-premium",
	"calibrate.Settings.Horizon": "calibrate --horizon",

	"ExposureSettings.Times":    "--times",
	"ExposureSettings.Step":     "--step",
	"ExposureSettings.Paths":    "--paths",
	"ExposureSettings.Quantile": "--quantile",
	"Credit.Spread":             "--credit-spread",
	"Credit.Recovery":           "--recovery",
}

// tell prints the library's notes and warnings, one to a line.
func tell(stderr io.Writer, messages ...message.Message) {
	for _, m := range messages {
		printMessage(stderr, optionFlags, m)
	}
}

func printMessage(stderr io.Writer, flags message.Flags, m message.Message) {
	fmt.Fprintf(stderr, "%v: %s\n", m.Severity, flags.Word(m))
}

// warn prints a warning of the command's own. An error among the arguments is
// worded in the flags.
func warn(stderr io.Writer, format string, args ...any) { tell(stderr, message.Warnf(format, args...)) }
