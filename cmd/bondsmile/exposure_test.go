package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

const zeroBond = "zero,100,bond,plain,0,5,0,1\n"

func TestExposurePrintsSetsAndThenTrades(t *testing.T) {
	figure := filepath.Join(t.TempDir(), "profile.png")
	status, records, stderr := runBook(t, "exposure", zeroBond, "--today", "2025-06-16", "--times", "5,6M,2027-06-16",
		"--paths", "1000", "--by-trade", "--credit-spread", "0.006", "--plot", figure)
	var rows []string
	for _, record := range records {
		rows = append(rows, record[0]+" "+record[1]+" "+record[10])
	}
	if got := strings.Join(rows, ","); status != 0 || got != "id time netting_set,book 0.5 ,book 2 ,book 5 ,zero 0.5 book,zero 2 book,zero 5 book" {
		t.Fatalf("status %d, rows %s\n%s", status, got, stderr)
	}
	mentions(t, strings.Join(records[0], ","), "id,time,mean,epe,ene,pfe,std_error,", "cva")
	value := 100 * math.Exp(-0.2)
	Near(t, "epe", cellNumber(records[2][3]), value, 4*cellNumber(records[2][6]))
	Near(t, "cva, at the default recovery", cellNumber(records[2][11]), 0.6*value*-math.Expm1(-0.02), 4*cellNumber(records[2][12]))
	Near(t, "once it is repaid", cellNumber(records[3][5]), 0, 0)
	mentions(t, string(Must(os.ReadFile(figure))[:4]), "PNG")
}

func TestExposureNamesItsFlagsInMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"--paths 0":           "--paths must be positive",
		"--quantile 95":       "--quantile is 95",
		"--recovery 0.4":      "needs --credit-spread",
		"--credit-spread 100": "--credit-spread is 100",
		"--times 1 --step 3M": "give --times or --step",
		"--times 2030-01-01":  "needs --today",
		"--times 1,,2":        "--times",
		"--times -1":          "--times holds -1",
	} {
		status, records, stderr := runBook(t, "exposure", zeroBond, strings.Fields(line)...)
		if mentions(t, stderr, want); status == 0 || len(records) > 0 {
			t.Errorf("%s: status %d, and %d rows", line, status, len(records))
		}
	}
}
