package main

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

func TestShocksAreInBasisPoints(t *testing.T) {
	status, records, stderr := runBook(t, "risk", "zero,1000,bond,plain,0,5,0,1\n", "--buckets", "5Y", "--shocks", "-200,100")
	if status != 0 || len(records) != 4 || strings.Join(records[2][:3], ",") != "zero,shock,-200" {
		t.Fatalf("got %q, and:\n%s", records, stderr)
	}
	Near(t, "down", cellNumber(records[2][3]), 1000*(math.Exp(-0.1)-math.Exp(-0.2)), 1e-10)
	Near(t, "up", cellNumber(records[3][3]), 1000*(math.Exp(-0.25)-math.Exp(-0.2)), 1e-10)
	mentions(t, stderr, "total shock: 86.106665 for -200 bp")
}

// impatient is a context that ends once it has been asked a number of times.
type impatient struct {
	context.Context
	patience chan struct{}
}

func (c impatient) Err() error {
	select {
	case c.patience <- struct{}{}:
		return nil
	default:
		return context.Canceled
	}
}

func TestAnInterruptKeepsTheRowsButGivesNoTotal(t *testing.T) {
	trades := write(t, "trades.csv", "id,notional,type,convention,start,end,rate,period\n"+strings.Repeat("zero,1,bond,plain,0,5,0,1\n", 1000))
	for command, want := range map[string][2]string{"price": {"zero,0.8", "no value: interrupted"}, "risk": {"zero,delta,5Y,-0.0004", "zero,delta,5Y,\n"}} {
		status, stdout, stderr := invoke(impatient{t.Context(), make(chan struct{}, 500)}, command, "--model", "vasicek", "--curve", exampleCurve, "--trades", trades)
		mentions(t, stdout, want[:]...)
		mentions(t, stderr, "of 1000 trades were valued", "there is no total")
		if status != exitInterrupted || strings.Contains(stderr, "total of") || strings.Contains(stderr, "total delta") {
			t.Errorf("%s: status %d, and:\n%s", command, status, stderr)
		}
	}
}

func TestQuickTradesDoNotShortenTheTimeLeft(t *testing.T) {
	start := time.Now()
	p := pace{finished: []time.Time{start}}
	for n := range 1000 {
		p.timeLeft(start.Add(time.Duration(n+1)*time.Microsecond), 1100-n)
	}
	for n := 1; n <= 5; n++ {
		if left := p.timeLeft(start.Add(time.Duration(n)*3*time.Second), 100-n); left != time.Duration(100-n)*3*time.Second {
			t.Errorf("after %d slow trades, %v are left", n, left)
		}
	}
}
