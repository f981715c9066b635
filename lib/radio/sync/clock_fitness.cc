// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/clock_fitness.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// Below this variance the clock is judged more by the symbols' distances from their levels, and
// above it by their likelihood, which gains from the energy too but is upset by a window's edges.
constexpr double clean_variance = 0.1;

} // namespace

ClockFitness::ClockFitness(const Trace& trace,
                           const std::vector<int64_t>& symbols,
                           const std::vector<double>& sync,
                           const Constellation& levels,
                           double offset,
                           double gain,
                           double variance)
    : d_first_cell(trace.first()), d_first_symbol(symbols.front())
{
    d_task.trace.resize(trace.values().size());
    std::transform(trace.values().begin(),
                   trace.values().end(),
                   d_task.trace.begin(),
                   [offset, scale = 1 / gain](double value) {
                       return static_cast<float>((value - offset) * scale);
                   });
    d_task.symbols.resize(hwy::RoundUpTo(symbols.size(), parts_of_a_sum));
    d_task.levels.resize(d_task.symbols.size(), NAN);
    for (size_t i = 0; i < symbols.size(); ++i) {
        const bool is_known = symbols[i] >= 0 && symbols[i] < static_cast<int64_t>(sync.size());
        d_task.symbols[i] = static_cast<float>(symbols[i] - d_first_symbol);
        d_task.levels[i] = is_known ? static_cast<float>(sync[symbols[i]]) : 0;
    }

    const double precision = 1 / (2 * variance);
    const double energy = precision * (1 - 1 / (1 + std::pow(variance / clean_variance, 2)));
    d_task.has_four_levels = levels.size() == 4;
    d_task.limit = static_cast<float>(levels.peak() + 1 + 3 * std::sqrt(variance));
    d_task.energy = static_cast<float>(energy);
    d_task.precision = static_cast<float>(precision);
}

double ClockFitness::of(const Clock& clock) const
{
    const auto start = static_cast<float>(clock.time_of(d_first_symbol) - d_first_cell);
    return front_end_kernels().clock_fitness(d_task, start, static_cast<float>(clock.period));
}

} // namespace gr::mbbp
