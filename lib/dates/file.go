package dates

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/affine"
)

// conventionFile is the JSON form of a convention. A key that is left out keeps
// the value of Base.
type conventionFile struct {
	Name       string  `json:"name"`
	Base       string  `json:"base"`
	Calendar   *string `json:"calendar"`
	Holidays   []Date  `json:"holidays"`
	SpotLag    *int    `json:"spot_lag"`
	PaymentLag *int    `json:"payment_lag"`
	Fixed      legFile `json:"fixed"`
	Floating   legFile `json:"floating"`
	Overnight  *bool   `json:"overnight"`
	CapMonths  *int    `json:"cap_months"`
	MonthEnd   *bool   `json:"month_end"`
	ExCoupon   *int    `json:"ex_coupon"`
}

type legFile struct {
	Months   *int    `json:"months"`
	DayCount *string `json:"day_count"`
}

// ParseConvention reads a convention from JSON:
//
//	{"name": "chf-saron", "calendar": "weekends", "holidays": ["2025-01-02"],
//	 "spot_lag": 2, "payment_lag": 2, "overnight": true, "cap_months": 3,
//	 "fixed": {"months": 12, "day_count": "ACT/360"},
//	 "floating": {"months": 12, "day_count": "ACT/360"}}
//
// With "base": "usd-sofr", the keys that are left out have that convention's
// values. The holidays add to the calendar's. An unknown key is an error.
func ParseConvention(data []byte) (Convention, error) {
	var f conventionFile
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&f); err != nil {
		return Convention{}, describeJSON(err, data)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return Convention{}, fmt.Errorf("%w: text follows the convention's closing brace", affine.ErrValue)
	}
	if key := repeatedKey(data); key != "" {
		return Convention{}, fmt.Errorf("%w: the key %q is given twice", affine.ErrValue, key)
	}
	c, err := f.convention()
	if err != nil {
		return Convention{}, err
	}
	return c, c.Validate()
}

// repeatedKey returns a key that an object of valid JSON has twice, at any depth,
// or "". Package json would keep the last, and so lose a first list of holidays.
func repeatedKey(data []byte) string {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return ""
	}
	for seen := map[string]bool{}; decoder.More(); {
		token, _ := decoder.Token()
		var value json.RawMessage
		key := strings.ToLower(fmt.Sprint(token))
		if err := decoder.Decode(&value); err != nil || seen[key] {
			return key
		}
		if inner := repeatedKey(value); inner != "" {
			return inner
		}
		seen[key] = true
	}
	return ""
}

func (f conventionFile) convention() (c Convention, err error) {
	if f.Base != "" {
		c, err = Named(f.Base)
	} else if key := f.missingKey(); key != "" {
		err = fmt.Errorf("%w: a convention with no \"base\" needs the key %q", affine.ErrValue, key)
	}
	if err == nil && f.Calendar != nil {
		c.Calendar, err = NamedCalendar(*f.Calendar)
	}
	if err != nil {
		return c, err
	}
	if f.Name != "" {
		c.Name = f.Name
	}
	c.Calendar = c.Calendar.With(f.Holidays...)
	override(&c.SpotLag, f.SpotLag)
	override(&c.PaymentLag, f.PaymentLag)
	override(&c.Overnight, f.Overnight)
	override(&c.CapMonths, f.CapMonths)
	override(&c.ExCoupon, f.ExCoupon)
	if f.MonthEnd != nil {
		c.MonthEnd = map[bool]MonthEnd{true: MonthEndOn, false: MonthEndOff}[*f.MonthEnd]
	}
	f.Fixed.override(&c.Fixed)
	f.Floating.override(&c.Floating)
	return c, nil
}

// missingKey names a key for which no default would be safe, or returns "".
func (f conventionFile) missingKey() string {
	floats := f.Floating != legFile{}
	switch {
	case f.Name == "":
		return "name"
	case f.Calendar == nil && f.Holidays == nil:
		return "calendar"
	case f.Fixed == legFile{}:
		return "fixed"
	case floats && f.SpotLag == nil:
		return "spot_lag"
	case floats && f.Overnight == nil:
		return "overnight"
	}
	return ""
}

func (f legFile) override(leg *Leg) {
	override(&leg.Months, f.Months)
	if f.DayCount != nil {
		leg.DayCount = DayCount(strings.ToUpper(*f.DayCount))
	}
}

func override[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

// describeJSON restates an error of encoding/json without its Go types.
func describeJSON(err error, data []byte) error {
	var syntax *json.SyntaxError
	var wrongType *json.UnmarshalTypeError
	switch {
	case errors.As(err, &syntax):
		return fmt.Errorf("%w: line %d is not JSON: %v", affine.ErrValue, textfile.Line(string(data), int(syntax.Offset)-1), err)
	case errors.As(err, &wrongType) && wrongType.Field != "":
		return fmt.Errorf("%w: the key %q cannot hold a JSON %s", affine.ErrValue, wrongType.Field, wrongType.Value)
	case wrongType != nil, errors.Is(err, io.EOF):
		return fmt.Errorf("%w: a convention is one JSON object, such as {\"base\": \"usd-sofr\"}", affine.ErrValue)
	case errors.Is(err, affine.ErrValue), errors.Is(err, affine.ErrLimit):
		return fmt.Errorf("the holidays: %w", err)
	}
	return fmt.Errorf("%w: %s", affine.ErrValue, strings.TrimPrefix(err.Error(), "json: "))
}
