package main

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestConventionFlags(t *testing.T) {
	file := filepath.Join(t.TempDir(), "mine.json")
	if err := os.WriteFile(file, []byte("\ufeff"+`{"base": "eur-estr", "name": "mine"}`), 0o600); err != nil {
		t.Fatal(err)
	}
	curveDate := time.Date(2024, 6, 10, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		args      []string
		curveDate time.Time
		want      string
	}{
		{nil, curveDate, "year fractions"},
		{[]string{"--vol-expiry=end", "--convention=plain"}, curveDate, "year fractions"},
		{[]string{"--convention=usd-sofr"}, curveDate, "usd-sofr 2024-06-10"},
		{[]string{"--convention", file, "--today=2024-03-19", "--vol-expiry=third"}, curveDate, "mine 2024-03-19"},
		{[]string{"--convention=usd-sofr"}, time.Time{}, "needs --today"},
		{[]string{"--convention=sofr"}, curveDate, "neither a file nor one of usd-sofr"},
		{[]string{"--today=19/03/2024"}, curveDate, "not a date such as"},
		{[]string{"--vol-expiry=start"}, curveDate, "want end or third"},
	} {
		var dated conventionFlags
		flags := flag.NewFlagSet("", flag.ContinueOnError)
		flags.SetOutput(io.Discard)
		dated.declare(flags)
		dated.declareVolExpiry(flags)
		got := "year fractions"
		if err := flags.Parse(c.args); err != nil {
			got = err.Error()
		} else if convention, today, err := dated.load(c.curveDate); err != nil {
			got = err.Error()
		} else if convention != nil {
			got = convention.Name + " " + today.String()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%v: got %q, want %q", c.args, got, c.want)
		}
	}
}
