package main

import (
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

func TestAStartedSwapCompoundsThePublishedFixings(t *testing.T) {
	// One period, from Thursday 12 June 2025 to 14 July, paid on the 16th. Today is Monday the 16th of June.
	const swap = "a,1,payer-swap,usd-sofr,2025-06-12,2025-07-14,0,\n"
	const header, friday = "Effective Date,Rate Type,Rate (%)\n", "06/13/2025,EFFR,9\n06/13/2025,SOFR,6\n"
	status, records, stderr := runBook(t, "price", swap, "--today", "2025-06-16", "--fixings", write(t, "sofr.csv", header+friday+"06/12/2025,SOFR,5\n"))
	if status != 0 {
		t.Fatal(stderr)
	}
	grown := (1 + 0.05/360) * (1 + 3*0.06/360) * math.Exp(0.04*28/365)
	Near(t, "value", cellNumber(records[1][1]), (grown-1)*math.Exp(-0.04*30/365), 1e-14)

	_, _, stderr = runBook(t, "price", swap, "--today", "2025-06-16", "--fixings", write(t, "sofr.csv", header+friday))
	mentions(t, stderr, "no fixing for 2025-06-12")
}
