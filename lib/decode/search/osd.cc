// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/osd.h"

#include "code/refuse.h"
#include "decode/search/screen_and_search.h"
#include "decode/search/trellis.h"

namespace gr::mbbp {
namespace {

// On such codes the pruned search takes some milliseconds at worst, if they are any good, and at
// most 2^39 patterns if they are not.
constexpr size_t longest_searched = 64;
constexpr size_t largest_searched_dimension = 24;

//! Patterns times groups of checks: about a minute for one frame of noise.
constexpr double most_osd_work = 1e12;

size_t highest_order(const Code& code)
{
    double patterns = std::ceil(static_cast<double>(code.n() - code.k()) / group_checks);
    for (size_t order = 0; order < code.k(); ++order) {
        patterns *= static_cast<double>(code.k() - order) / static_cast<double>(order + 1);
        if (patterns > most_osd_work) {
            return order;
        }
    }
    return SIZE_MAX;
}

} // namespace

void Osd::require_feasible(const Code& code, const DecoderSettings& settings)
{
    if (settings.algorithm == Algorithm::osd && settings.order > highest_order(code)) {
        refuse("osd of order ",
               settings.order,
               " would take minutes for one frame of this code; order=",
               highest_order(code),
               " would work, and auto is quicker");
    }
    if (settings.algorithm == Algorithm::ml && code.n() > longest_searched &&
        code.k() > largest_searched_dimension && code.n() - code.k() > max_trellis_checks) {
        refuse("exact ml needs n <= ",
               longest_searched,
               ", k <= ",
               largest_searched_dimension,
               " or n - k <= ",
               max_trellis_checks,
               ", but the code is (",
               code.n(),
               ",",
               code.k(),
               "); use auto, with a higher effort if need be, or osd");
    }
}

Osd::Osd(const Plan& plan, const Kernels& kernels)
    : d_code(*plan.code),
      d_order(plan.settings.order),
      d_search(d_code, kernels.search),
      d_best(d_code)
{
    if (plan.settings.algorithm == Algorithm::ml) {
        d_order = d_code.k();
        if (const size_t checks = d_code.n() - d_code.k(); checks <= max_trellis_checks) {
            d_budget = 16 * d_code.n() << checks;
        }
        d_screen = kernels.search.make_screen(d_code);
    }
}

void Osd::decode(const float* soft, size_t frames, const Report& report)
{
    screen_and_search(
        d_screen.get(), soft, frames, report, d_best, [&](const float* values) { search(values); });
}

void Osd::search(const float* soft)
{
    if (d_best.limit == 0) {
        return;
    }
    d_best.take(d_search.load(soft));
    d_search.aim(d_best.limit);
    for (size_t order = 1; order <= d_order && d_search.cheapest(order) < d_best.limit; ++order) {
        const double floor = d_best.least_check_cost(d_search.basis().checks(), order);
        if (!d_search.scan(order, 0, d_best.limit - floor, d_budget, d_best)) {
            std::vector<uint64_t> word(d_best.signs().size());
            decode_by_trellis(d_code, soft, word.data());
            d_best.take_word(word.data());
            return;
        }
    }
}

} // namespace gr::mbbp
