package scenario_test

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/scenario"
	"gonum.org/v1/gonum/mat"
)

func TestTheRealWorldMovesTheStateAndKeepsThePrices(t *testing.T) {
	other := affine.Vasicek{Kappa: 0.3, Theta: 0.01, Delta: vasicek.Delta, Rate: vasicek.Rate}
	settings := scenario.Settings{Paths: 2, Horizon: 10, Step: 10, Tenors: []float64{5}}
	neutral := pathsOf(Must(scenario.New(fitted(vasicek), &settings)))[0]
	settings.RealWorld = other
	pair := pathsOf(Must(scenario.New(fitted(vasicek), &settings)))
	Near(t, "mean state", (pair[0].State[0][1]+pair[1].State[0][1])/2, 0.01+0.02*math.Exp(-3), 1e-15)
	move := pair[0].State[0][1] - neutral.State[0][1]
	Near(t, "short rate", pair[0].ShortRate[1]-neutral.ShortRate[1], move, 1e-15)
	Near(t, "zero rate", pair[0].Zero[0][1]-neutral.Zero[0][1], move*-math.Expm1(-5*vasicek.Kappa)/(5*vasicek.Kappa), 1e-15)
}

// The bond is bought with ten years to run, and sold a week later.
func TestTheTenYearBondEarnsTheTermPremium(t *testing.T) {
	const week, premium = 7.0 / 365, 0.02
	perfect := affine.FongVasicek{Kappa: [2]float64{0.1, 0.5}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.005, Rho: 1, State: [2]float64{0.03, 1e-4}}
	smooth := affine.General{Psi: []float64{1}, State: []float64{0.03}, Func: func(t float64) affine.Coefficients {
		return Must(affine.Vasicek{Kappa: 0.1, Theta: 0.01 * math.Sin(t), Delta: 0.01}.General()).Coefficients
	}}
	for name, model := range map[string]affine.Model{
		"smooth": smooth, "Hull-White": fitted(vasicek), "CIR": cir, "g2-sv": fitted(sv), "one noise for both factors": perfect,
		"steps": affine.Scaled{Model: sv, Times: []float64{0.01}, Scales: []float64{0.5}},
	} {
		excess := func(premium float64) (sum float64) {
			settings := scenario.Settings{Paths: 10_000, Horizon: week, Step: week, Tenors: []float64{10, 10 - week}, TermPremium: premium}
			for _, p := range pathsOf(Must(scenario.New(model, &settings))) {
				sum += p.Discount[1] * math.Exp(10*p.Zero[0][0]-(10-week)*p.Zero[1][1])
			}
			return sum
		}
		Near(t, name, math.Log(excess(premium)/excess(0))/week, premium, premium/100)
	}
}

func TestModelsThatAreNotEquivalentAreRefused(t *testing.T) {
	g2 := func(rho, theta1, theta2 float64) affine.G2 {
		return affine.G2{Kappa: [2]float64{0.1, 0.1}, Theta: [2]float64{theta1, theta2}, Delta: [2]float64{0.01, 0.02}, Rho: rho}
	}
	otherRate, later := Must(vasicek.General()), affine.Scaled{Model: vasicek, Times: []float64{20}, Scales: []float64{2}}
	otherRate.Q = 0.01
	drifting := sv
	drifting.Theta = []float64{0.02, 0, 1}
	for _, c := range []struct {
		pricing, realWorld affine.Model
		refusal, warning   string
	}{
		{vasicek, sv, "3 factors, not 1", ""},
		{vasicek, otherRate, "q is 0.01, not 0", ""},
		{vasicek, affine.Vasicek{Kappa: 0.1, Delta: 0.01, Rate: 0.02}, "state is 0.02, not 0.03", ""},
		{vasicek, affine.Vasicek{Kappa: 0.1, Delta: 0.02, Rate: 0.03}, "ell[0] is 0.0004, not 0.0001", ""},
		{vasicek, later, "at time 23 its ell[0]", ""},
		{cir, affine.CIR{Kappa: 0.3, Theta: 0.04, Delta: 0.11, Rate: 0.03}, "lambda[0][0]", ""},
		{cir, affine.CIR{Kappa: 0.3, Theta: 0.01, Delta: 0.1, Rate: 0.03}, "can reach zero in only one", ""},
		{g2(1, 0, 0), g2(1, 0.01, 0), "y2 differs, but it has no noise of its own", ""},
		{g2(1, 0, 0), g2(1, 0.01, 0.02), "", ""},
		{g2(0.99, 0, 0), g2(0.99, 0.01, 0), "", ""},
		{cir, affine.CIR{Kappa: 0.5, Theta: 0.02, Delta: 0.1, Rate: 0.03}, "", ""},
		{sv, sv, "", ""},
		{sv, drifting, "", "y3 can reach zero"},
	} {
		set, err := scenario.New(c.pricing, &scenario.Settings{RealWorld: c.realWorld})
		if c.refusal != "" && (!errors.Is(err, scenario.ErrNotEquivalent) || !strings.Contains(err.Error(), c.refusal)) || c.refusal == "" && err != nil {
			t.Errorf("got %v, want %q", err, c.refusal)
		}
		if got := said(set.Messages()); (got == "") != (c.warning == "") || !strings.Contains(got, c.warning) {
			t.Errorf("got the warning %q, want %q", got, c.warning)
		}
	}
}

// dutch returns the start of the names of De Nederlandsche Bank's files, which the project may not hold.
func dutch(t *testing.T) string {
	const prefix = "../../../shared/market/cp2022_2024q1_"
	if _, err := os.Stat(prefix + "loadings.csv"); err != nil {
		t.Skip("the third-party market files are not in ../shared/market")
	}
	return prefix
}

// The slopes are read off the paths: four of them give the level and the three loadings.
func TestDutchModelHasThePublishedLoadings(t *testing.T) {
	prefix := dutch(t)
	rows := Must(csv.NewReader(strings.NewReader(string(Must(os.ReadFile(prefix + "loadings.csv"))))).ReadAll())[1:]
	settings := scenario.Settings{Paths: 4, Horizon: 1, Step: 1, Independent: true, RealWorld: Must(affine.Load(prefix + "real_world.json"))}
	for _, row := range rows {
		settings.Tenors = append(settings.Tenors, Must(strconv.ParseFloat(row[0], 64)))
	}
	states, logPrices := mat.NewDense(4, 4, nil), mat.NewDense(4, len(rows), nil)
	for n, p := range pathsOf(Must(scenario.New(Must(affine.Load(prefix+"risk_neutral.json")), &settings))) {
		states.SetRow(n, []float64{1, p.State[0][1], p.State[1][1], p.State[2][1]})
		for k, tenor := range settings.Tenors {
			logPrices.Set(n, k, -tenor*p.Zero[k][1])
		}
	}
	var slopes mat.Dense
	Must(0, slopes.Solve(states, logPrices))
	var worst float64
	for k, row := range rows {
		for a := 1; a <= 3; a++ {
			want := Must(strconv.ParseFloat(row[a], 64))
			worst = max(worst, math.Abs(slopes.At(a, k)-want)/max(1, math.Abs(want)))
		}
	}
	Near(t, "the largest error in a loading", worst, 0, 5e-7)
}

// eulerMoments integrates the equations of the mean and the covariance in tiny steps.
func eulerMoments(m *affine.General, years float64) (mean [3]float64, covariance [3][3]float64) {
	const h = 2e-4
	mean = [3]float64(m.State)
	for range int(math.Round(years / h)) {
		y, c := mean, covariance
		for a := range 3 {
			mean[a] += h * m.B[a]
			for b := range 3 {
				mean[a], covariance[a][b] = mean[a]+h*m.Beta[b][a]*y[b], covariance[a][b]+h*m.Ell[a][b]
				for i := range 3 {
					covariance[a][b] += h * (m.Beta[i][a]*c[i][b] + m.Beta[i][b]*c[a][i] + m.Lambda[i][a][b]*y[i])
				}
			}
		}
	}
	return mean, covariance
}

func TestDutchModelHasItsMeansAndVariances(t *testing.T) {
	prefix := dutch(t)
	neutral, realWorld := Must(affine.Load(prefix+"risk_neutral.json")), Must(affine.Load(prefix+"real_world.json"))
	for name, mover := range map[string]affine.Model{"risk-neutral": neutral, "real-world": realWorld} {
		set := Must(scenario.New(neutral, &scenario.Settings{Paths: 3000 * *draws, Horizon: 30, Step: 1, RealWorld: mover}))
		if len(set.Messages()) > 0 {
			t.Errorf("%s: %s", name, said(set.Messages()))
		}
		paths := pathsOf(set)
		for _, year := range []int{1, 10, 30} {
			mean, covariance := eulerMoments(Must(mover.General()), float64(year))
			for a := range 3 {
				what := fmt.Sprintf("%s, year %d, y%d", name, year, a+1)
				agree(t, what+": mean", paths, mean[a], func(p scenario.Path) float64 { return p.State[a][year] })
				agree(t, what+": variance", paths, covariance[a][a], func(p scenario.Path) float64 { return math.Pow(p.State[a][year]-mean[a], 2) })
			}
		}
	}
}
