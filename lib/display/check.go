package display

import (
	"fmt"
	"math"
)

// Check confirms a claim in one line if it holds, and fails the cell if not.
// Write comparisons so that NaN makes them false, or use [CheckSmall].
func Check(claim string, holds bool) {
	if !holds {
		panic("check failed: " + claim)
	}
	showHTML(paragraph("✓ " + claim))
}

// CheckSmall is [Check] for the claim that no value is further from zero than
// limit. It shows the largest. NaN fails, and so does an empty list.
func CheckSmall(claim string, limit float64, values ...float64) {
	largest := math.NaN()
	for i, value := range values {
		if i == 0 || math.IsNaN(value) || math.Abs(value) > largest {
			largest = math.Abs(value)
		}
	}
	Check(fmt.Sprintf("%s (found %.2g, allowed %.2g)", claim, largest, limit), largest <= limit)
}
