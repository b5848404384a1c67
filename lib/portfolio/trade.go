// Package portfolio values books of swaps, caps, swaptions, bonds and options on
// bonds, with or without early exercise, and gives their risk.
//
// [Read] takes trades from a file. [Price] values them under a model fitted to
// today's curve. [Risk] gives their delta by bucket of the curves, their vega by
// bucket of the quotes that the model was fitted to, and their change under shocks.
// A trade that cannot be valued keeps its place in every result, with the reason.
//
// Times are dates, or years from the market's Today.
package portfolio

import "fmt"

// A Type is a kind of trade.
type Type string

// The types of trade, as a file names them.
const (
	Cap      Type = "cap"
	Floor    Type = "floor"
	Payer    Type = "payer"    // a swaption to pay the fixed rate
	Receiver Type = "receiver" // a swaption to receive it
	Bond     Type = "bond"
	BondCall Type = "bond-call" // an option to buy a bond
	BondPut  Type = "bond-put"  // an option to sell one
	Callable Type = "callable"  // a bond that its issuer may redeem early
	Puttable Type = "puttable"  // a bond that its holder may

	PayerSwap    Type = "payer-swap"    // a swap that pays the fixed rate
	ReceiverSwap Type = "receiver-swap" // one that receives it
	Floater      Type = "floater"       // a floating-rate note
)

// Floats reports whether a trade of this type has a floating rate.
func (t Type) Floats() bool { return t.kind().legs != bondLeg }

// Exercise says when an option may be used.
type Exercise string

const (
	// European is on one date.
	European Exercise = "european"
	// Bermudan is before each fixed period of a swap, or on a bond's first call
	// or put date, each date of its schedule of prices, and each later coupon date.
	Bermudan Exercise = "bermudan"
	// American is at any time from the expiry on. It is for bonds only.
	American Exercise = "american"
)

// A Trade is one position. It leaves at zero what its Type does not need.
type Trade struct {
	ID       string
	Type     Type
	Notional float64 // negative for a short position
	Schedule Schedule
	Rate     float64 // the strike or the coupon, as a decimal
	// Exercise defaults to Bermudan for a Callable or a Puttable, and otherwise
	// to European.
	Exercise Exercise
	// StrikePrice is the clean price per 100 at which a bond is called or put.
	// Zero means 100.
	StrikePrice float64
	// Spread is a continuous spread over the curve, which discounts a bond and
	// any option on it.
	Spread float64
	// MarketPrice is a bond's clean price per 100, if its option-adjusted spread
	// is wanted.
	MarketPrice float64
	// Fixings are the rates of the unpaid floating periods that are already set, in
	// order. For a running overnight period it is the rate compounded so far. Where
	// they run out, the market's Fixings are used.
	Fixings []float64
	// Line is where [Read] found the trade, and Err is why it could not make
	// sense of it. A trade with an Err has no value.
	Line int
	Err  error
	// Terms are the rarer ones, such as a schedule of calls.
	Terms Terms
}

// A TradeError says which trade has no value, and why.
type TradeError struct {
	ID   string
	Line int // 0 if the trade is not from a file
	Err  error
}

func (e *TradeError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("trade %q: %v", e.ID, e.Err)
	}
	return fmt.Sprintf("line %d, trade %q: %v", e.Line, e.ID, e.Err)
}

func (e *TradeError) Unwrap() error { return e.Err }

// blame names the trade in an error, if there is one.
func (t Trade) blame(err error) error {
	if err == nil {
		return nil
	}
	return &TradeError{t.ID, t.Line, err}
}

const par = 100 // prices of bonds are per this much of notional
