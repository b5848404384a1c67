// Times QuantLib on the benchmark's CIR smiles. Each line of input is a number
// of passes; each line of output is nanoseconds and the mean, per volatility.
// The arguments are kappa, theta, delta, rate, maturity and the strikes per
// smile, then for each smile its expiry and its widest log-moneyness.
#include <ql/models/shortrate/onefactormodels/coxingersollross.hpp>
#include <ql/pricingengines/blackformula.hpp>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

using namespace QuantLib;

struct Case {
    double expiry, discount, forward, strike;
};

int main(int argc, char** argv) {
    std::vector<double> a;
    for (int i = 1; i < argc; i++) a.push_back(std::atof(argv[i]));
    const double rate = a.at(3), maturity = a.at(4), strikes = a.at(5);
    const CoxIngersollRoss model(rate, a[1], a[0], a[2]);

    // QuantLib's set-up is not timed, which can only flatter it.
    std::vector<Case> cases;
    for (size_t i = 6; i + 1 < a.size(); i += 2) {
        const double discount = model.discountBond(0, a[i], rate);
        const double forward = model.discountBond(0, maturity, rate) / discount;
        for (int k = 0; k < strikes; k++)
            cases.push_back({a[i], discount, forward, forward * std::exp(a[i + 1] * (2 * k / (strikes - 1) - 1))});
    }

    for (long passes; std::scanf("%ld", &passes) == 1;) {
        double sum = 0;
        const auto start = std::chrono::steady_clock::now();
        for (long pass = 0; pass < passes; pass++)
            for (const Case& c : cases) {
                const double call = model.discountBondOption(Option::Call, c.strike, c.expiry, maturity);
                sum += blackFormulaImpliedStdDev(Option::Call, c.strike, c.forward, call, c.discount, 0, Null<Real>(), 1e-12) /
                       std::sqrt(c.expiry);
            }
        const std::chrono::duration<double, std::nano> elapsed = std::chrono::steady_clock::now() - start;
        const double count = double(passes) * cases.size();
        std::printf("%.17g %.17g\n", elapsed.count() / count, sum / count);
        std::fflush(stdout);
    }
}
