// The mean over quarterly dates of a payer swap's discounted positive exposure in
// Hull-White, on a flat curve. Each path comes from QuantLib's path generator, and each
// date reprices the swap with discountBond. Both legs are annual. The arguments are the
// zero rate, the fixed rate, the swap's years, the number of paths, kappa and delta.
#include <ql/math/randomnumbers/rngtraits.hpp>
#include <ql/methods/montecarlo/pathgenerator.hpp>
#include <ql/models/shortrate/onefactormodels/hullwhite.hpp>
#include <ql/processes/hullwhiteprocess.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include "peer.hpp"

using namespace QuantLib;

int main(int argc, char** argv) {
    const std::vector<double> a = arguments(argc, argv);
    const double rate = a.at(1);
    const int years = a.at(2), paths = a.at(3), steps = 4 * years;
    const Handle<YieldTermStructure> curve(ext::make_shared<FlatForward>(Date(15, January, 2024), a.at(0), Actual365Fixed()));
    const HullWhite model(curve, a.at(4), a.at(5));
    const auto process = ext::make_shared<HullWhiteProcess>(curve, a.at(4), a.at(5));

    serve([&] {
        const PathGenerator<PseudoRandom::rsg_type> generator(process, years, steps, PseudoRandom::make_sequence_generator(steps, 1), false);
        double sum = 0;
        for (int n = 0; n < paths; n++) {
            const Path& r = (n % 2 == 0 ? generator.next() : generator.antithetic()).value;
            double integral = 0, growth = 1;
            for (int k = 0; k < steps; k++) {
                const double t = k / 4.0;
                const int next = k / 4 + 1;
                if (k > 0) integral += (r[k - 1] + r[k]) / 8;
                if (k % 4 == 0) growth = 1 / model.discountBond(t, next, r[k]);
                double value = 0;
                for (int T = next; T <= years; T++)
                    value += ((T == next ? growth : 0) - rate - (T == years ? 1 : 0)) * model.discountBond(t, T, r[k]);
                sum += std::exp(-integral) * std::max(value, 0.0);
            }
        }
        return sum / paths / (steps + 1);
    });
}
