// Paths of the discount, the short rate and zero rates, from QuantLib's path
// generators and discountBond, on a flat curve. The arguments are the zero rate, the
// paths, the years, the steps, the number of tenors and then each, and last kappa and
// delta for Hull-White, or kappa and delta of both factors and rho for G2. The value
// is the mean, over all rows, of the sum of a row's numbers.
#include <ql/math/randomnumbers/rngtraits.hpp>
#include <ql/methods/montecarlo/multipathgenerator.hpp>
#include <ql/methods/montecarlo/pathgenerator.hpp>
#include <ql/models/shortrate/onefactormodels/hullwhite.hpp>
#include <ql/models/shortrate/twofactormodels/g2.hpp>
#include <ql/processes/g2process.hpp>
#include <ql/processes/hullwhiteprocess.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include "peer.hpp"

using namespace QuantLib;

int main(int argc, char** argv) {
    const std::vector<double> a = arguments(argc, argv);
    const Date today(15, January, 2024);
    Settings::instance().evaluationDate() = today;
    const Handle<YieldTermStructure> curve(ext::make_shared<FlatForward>(today, a.at(0), Actual365Fixed()));
    const Size paths = a.at(1), steps = a.at(3);
    const TimeGrid grid(a.at(2), steps);
    const std::vector<double> tenors(a.begin() + 5, a.begin() + 5 + Size(a.at(4))), p(a.begin() + 5 + tenors.size(), a.end());

    // sumOfRows adds up one path, given its short rate and its bonds at each date.
    const auto sumOfRows = [&](auto shortRate, auto bond) {
        double sum = 0, integral = 0, before = 0;
        for (Size i = 0; i <= steps; i++) {
            const double rate = shortRate(i);
            if (i > 0) integral += grid.dt(i - 1) * (before + rate) / 2;
            sum += std::exp(-integral) + (before = rate);
            for (const double tenor : tenors) sum -= std::log(bond(i, grid[i] + tenor)) / tenor;
        }
        return sum / (paths * (steps + 1));
    };

    if (p.size() == 2) {
        const HullWhite model(curve, p[0], p[1]);
        const auto process = ext::make_shared<HullWhiteProcess>(curve, p[0], p[1]);
        serve([&] {
            PathGenerator<PseudoRandom::rsg_type> generator(process, grid, PseudoRandom::make_sequence_generator(steps, 1), false);
            double mean = 0;
            for (Size n = 0; n < paths; n++) {
                const Path& r = (n % 2 ? generator.antithetic() : generator.next()).value;
                mean += sumOfRows([&](Size i) { return r[i]; }, [&](Size i, Time maturity) { return model.discountBond(grid[i], maturity, r[i]); });
            }
            return mean;
        });
        return 0;
    }
    const G2 model(curve, p.at(0), p.at(1), p.at(2), p.at(3), p.at(4));
    const auto process = ext::make_shared<G2Process>(p[0], p[1], p[2], p[3], p[4]);
    std::vector<double> shift;
    for (const Time t : grid) shift.push_back(model.dynamics()->shortRate(t, 0, 0));
    serve([&] {
        MultiPathGenerator<PseudoRandom::rsg_type> generator(process, grid, PseudoRandom::make_sequence_generator(2 * steps, 1));
        double mean = 0;
        for (Size n = 0; n < paths; n++) {
            const MultiPath& x = (n % 2 ? generator.antithetic() : generator.next()).value;
            mean += sumOfRows([&](Size i) { return shift[i] + x[0][i] + x[1][i]; },
                              [&](Size i, Time maturity) { return model.discountBond(grid[i], maturity, x[0][i], x[1][i]); });
        }
        return mean;
    });
}
