package portfolio

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Every listed heading must give the same trade as its column's name does, in a
// table with a trade in each row, and in one with a trade in each column.
func TestEveryHeadingInEveryLayout(t *testing.T) {
	bond := map[string]string{"type": "bond", "start": "2025-03-15", "end": "2035-03-15", "rate": "4%"}
	// Each column's own cell, and the others that it needs.
	samples := map[string]string{
		"id": "x", "notional": "5000", "side": "sell", "convention": "us-corporate", "strike": "4%|type=cap|convention=usd-sofr",
		"exercise": "american|type=callable|expiry=2028-03-15", "expiry": "2028-03-15|type=bond-call", "strike_price": "101|type=callable|expiry=2028-03-15",
		"spread": "1%", "market_price": "99.5", "period": "3M", "fixing": "4%", "next_fixing": "4%|fixing=3%", "first_coupon": "2026-03-15", "last_coupon": "2034-03-15",
		"day_count": "ACT/360", "month_end": "true", "ex_coupon": "7", "calls": "2028-03-15@101|type=callable", "puts": "2028-03-15@99|type=puttable",
		"exercise_period": "3M", "notice": "30D", "margin": "1%", "cap_rate": "6%", "floor_rate": "1%", "netting_set": "A",
		"security_name": "A name|type=Note", "security_sector": "Floating|type=Note", "security_currency": "USD", "quantity_held": "5000", "position_value": "4975|qty=5|price=99.5",
		"price_to_sell": "99.5", "price_to_buy": "99.5", "coupons_a_year": "4", "callable_from": "2028-03-15|type=Note",
	}
	for _, column := range schema.Columns {
		parts := strings.Split(samples[column.Name]+bond[column.Name], "|")
		if parts[0] == "" {
			t.Fatalf("%s has no sample", column.Name)
		}
		cells := maps.Clone(bond)
		for _, setting := range parts[1:] {
			name, text, _ := strings.Cut(setting, "=")
			cells[name] = text
		}
		delete(cells, column.Name)

		read := func(heading string, across bool) Trade {
			headings, texts := []string{heading}, []string{parts[0]}
			for _, name := range slices.Sorted(maps.Keys(cells)) {
				headings, texts = append(headings, name), append(texts, cells[name])
			}
			text := strings.Join(headings, ";") + "\n" + strings.Join(texts, ";")
			if across {
				text = ""
				for i := range headings {
					text += headings[i] + ";" + texts[i] + "\n"
				}
			}
			file, err := ReadFrom(strings.NewReader(text), &ReadOptions{Convention: "us-treasury"})
			if err != nil || len(file.Trades) != 1 || file.Trades[0].Err != nil || strings.Contains(strings.Join(file.Notes, ""), "ignored") {
				t.Fatalf("%q: got %+v, %v", text, file, err)
			}
			trade := file.Trades[0]
			if trade.Line = 0; trade.ID == "line 2" || trade.ID == "column 2" {
				trade.ID = ""
			}
			return trade
		}
		want := read(column.Name, false)
		for _, heading := range slices.Concat(column.Synonyms, column.Others) {
			if down, across := read(heading, false), read(strings.ToUpper(heading), true); !reflect.DeepEqual(down, want) || !reflect.DeepEqual(across, want) {
				t.Errorf("%q gives %+v and %+v, but %q gives %+v", heading, down, across, column.Name, want)
			}
		}
	}
}
