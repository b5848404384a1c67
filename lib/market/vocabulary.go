package market

import (
	"maps"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// role is what a column holds. Its text names the column in messages.
type role string

const (
	dateRole       role = "date" // of the quotes, or on a curve perhaps of the maturity
	maturityRole   role = "maturity"
	endDateRole    role = "maturity date"
	tenorRole      role = "tenor" // a maturity, or beside one the tenor of the caplets or the swap
	capletRole     role = "caplet tenor"
	swapTenorRole  role = "swap tenor"
	unitRole       role = "unit" // of the maturity or the value in its row
	curveNameRole  role = "curve name"
	expiryRole     role = "expiry"
	pairRole       role = "swaption" // its expiry and tenor, as in 1Yx5Y
	codeRole       role = "series code"
	factorRole     role = "discount factor"
	zeroRole       role = "zero rate"
	parRole        role = "par yield"
	swapRole       role = "swap rate"
	rateRole       role = "rate" // of no stated kind
	forwardRole    role = "forward rate"
	realRole       role = "real par yield"
	instrumentRole role = "instrument"
	strikeRole     role = "strike"
	atmStrikeRole  role = "at-the-money strike"
	offsetRole     role = "strike offset"
	volRole        role = "volatility"
	volTypeRole    role = "volatility type"
	shiftRole      role = "shift"
	weightRole     role = "weight"
	backwardRole   role = "backward-looking"
	notionalRole   role = "notional"
)

// volKind is a type of volatility, or empty where none is stated.
type volKind string

const (
	normalKind  volKind = "normal"
	blackKind   volKind = "black"
	shiftedKind volKind = "shifted-black"
)

// side is the side of the market that a value is on, where that is stated.
type side string

const (
	bid side = "bid"
	ask side = "ask"
	mid side = "mid"
)

// A name is looked up whole once marks and filler are gone. An unknown word
// thus makes an unknown column: "inflation rate" is not taken for "rate".
var (
	roles = table.Synonyms(map[role]string{
		dateRole:       "date datum asof asofdate observationdate valuationdate quotedate tradedate curvedate businessdate timeperiod",
		maturityRole:   "maturity maturities mat expiry expiries expiration term t time timematurity ttm fraction frac yearfrac pillar maturitydate",
		endDateRole:    "enddate paymentdate paydate pillardate nodedate",
		tenorRole:      "tenor label",
		capletRole:     "caplettenor caplet capletperiod capletlength indextenor ratetenor accrual accrualperiod tau",
		swapTenorRole:  "swaptenor swapterm swaplength swapmaturity underlying underlyingtenor underlyingterm tail",
		unitRole:       "unit units termunit tenorunit maturityunit",
		curveNameRole:  "curve curvename curveid currency ccy",
		factorRole:     "discountfactor discountfactors discount discfactor df factor zerocouponprice zerocouponbondprice bondprice",
		zeroRole:       "zero zerorate zerorates zeroyield zeroyields zerocoupon zerocouponrate zerocouponyield spot spotrate spotrates spotyield",
		parRole:        "par paryield paryields parrate parrates",
		swapRole:       "swap swaprate swaprates parswaprate",
		rateRole:       "rate rates yield yields interestrate discountrate value obsvalue",
		forwardRole:    "forward forwards forwardrate forwardrates fwd fwdrate instantaneousforward instantaneousforwardrate",
		instrumentRole: "instrument product",
		strikeRole:     "strike strikes strikerate strikeprice k",
		offsetRole:     "offset offsets strikeoffset strikespread relativestrike moneyness",
		volRole:        "vol vols volatility volatilities impliedvol iv ivol sigma quote",
		volTypeRole:    "voltype volatilitytype quotetype type volkind kind convention volconvention model",
		shiftRole:      "shift displacement volshift",
		weightRole:     "weight weights",
		backwardRole:   "backwardlooking",
		notionalRole:   "notional",
	})
	looseNames   = wordSet("timeperiod label currency ccy underlying")
	compoundings = table.Synonyms(map[Compounding]string{
		Continuous: "continuous continuously cont cc",
		Simple:     "simple",
		Annual:     "annual annually",
		Semiannual: "semiannual semiannually",
		Quarterly:  "quarterly",
		Monthly:    "monthly",
	})
	volKinds = table.Synonyms(map[volKind]string{
		normalKind:  "normal bachelier gaussian",
		blackKind:   "black black76 lognormal ln",
		shiftedKind: "shifted displaced shiftedblack shiftedlognormal sln",
	})
	sides  = table.Synonyms(map[side]string{bid: "bid", ask: "ask offer", mid: "mid last"})
	filler = wordSet("in to cap swaption flat implied market final absolute compounded compounding annualised annualized pa " +
		"option usd eur gbp jpy chf ois sofr estr sonia libor euribor")
	wordMarks = allMarks()
)

func wordSet(words string) map[string]bool { return table.Synonyms(map[bool]string{true: words}) }

func allMarks() map[string]marks {
	all := map[string]marks{}
	for _, words := range []func(func(string) bool){
		maps.Keys(table.Units), maps.Keys(table.Periods), maps.Keys(compoundings), maps.Keys(volKinds), maps.Keys(sides),
	} {
		for word := range words {
			all[word] = marks{table.Units[word], table.Periods[word], compoundings[word], volKinds[word], sides[word]}
		}
	}
	return all
}
