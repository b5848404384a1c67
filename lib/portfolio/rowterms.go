package portfolio

import (
	"strings"
	"unicode"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// setTerms reads the columns that only some trades fill.
func (r *row) setTerms(t *Trade, inYears bool) {
	terms := &t.Terms
	terms.NettingSet = r.Text("netting_set")
	if r.has("first_coupon") {
		terms.FirstCoupon = r.date("first_coupon")
	}
	if r.has("last_coupon") {
		terms.LastCoupon = r.date("last_coupon")
	}
	if r.has("day_count") {
		terms.DayCount = r.dayCount(t.Type.kind().legs)
	}
	if r.has("calls") {
		terms.Calls = r.steps("calls", inYears, r.price)
	}
	if r.has("puts") {
		terms.Puts = r.steps("puts", inYears, r.price)
	}
	if r.has("exercise_period") {
		if terms.ExerciseMonths = r.months("exercise_period"); terms.ExerciseMonths > 12 && table.IsNumber(r.Text("exercise_period")) {
			r.refuse("exercise_period", "needs its unit, as in 3M or 2Y")
		}
	}
	if r.has("notice") {
		terms.NoticeDays = r.days("notice", false)
	}
	if r.has("margin") {
		terms.Margin = r.rate("margin")
	}
	if r.has("cap_rate") {
		terms.CapRate = new(r.rate("cap_rate"))
	}
	if r.has("floor_rate") {
		terms.FloorRate = new(r.rate("floor_rate"))
	}
}

// dayCounts are the usual spellings, in their letters and digits alone, with "actual" as "act".
var dayCounts = table.Synonyms(map[dates.DayCount]string{
	dates.Actual360:        "act360 a360",
	dates.Actual365Fixed:   "act365f act365 act365fixed a365f a365",
	dates.Thirty360:        "30360 30360isda 30360bondbasis bondbasis 30a360",
	dates.Thirty360US:      "30360us us30360 30u360 30us360 30360usa 30360sia",
	dates.ThirtyE360:       "30e360 30360e 30360icma 30360isma eurobondbasis",
	dates.ActualActualICMA: "actacticma actactisma actactbond",
	dates.ActualActualISDA: "actactisda",
})

func dayCountSpelling(text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
	return strings.ReplaceAll(strings.Join(words, ""), "actual", "act")
}

// dayCount takes a bare ACT/ACT as each market does: ICMA's for a bond, else ISDA's.
func (r *row) dayCount(l legs) dates.DayCount {
	switch spelling := dayCountSpelling(r.Text("day_count")); {
	case spelling == "actact" && l == bondLeg:
		return dates.ActualActualICMA
	case spelling == "actact":
		return dates.ActualActualISDA
	case dayCounts[spelling] == "":
		r.refuse("day_count", "is none of ACT/360, ACT/365F, 30/360, 30/360-US, 30E/360, ACT/ACT-ICMA and ACT/ACT-ISDA")
		fallthrough
	default:
		return dayCounts[spelling]
	}
}
