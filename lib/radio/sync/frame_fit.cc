// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/frame_fit.h"

#include "radio/sync/white_noise.h"

#include <algorithm>
#include <array>

namespace gr::mbbp {
namespace {

// Most clocks are within the first of their rate, and a few are off by up to the second or even the
// third. The odds keep a short or noisy window from finding a wild clock.
constexpr double usual_clock_error = 2e-4;
constexpr double wild_clock_error = 0.012;
constexpr double largest_clock_error = 0.022;
constexpr double odds_of_a_wild_clock = 0.02;

// The search for a clock takes steps of this many cells, and the fine steps then refine it.
constexpr double coarse_step = 2;
constexpr std::array<double, 3> fine_steps = { 1, 0.45, 0.2 };

// A window of so many symbols has the clock right to half a symbol over its length.
constexpr double symbols_that_tell_the_rate = 120;

// A period that is given counts as a window of so many symbols.
constexpr double symbols_of_a_given_period = 250;

// The noise has at least this variance, where levels are 2 apart. The LLR of a clean symbol is then
// about 2,000.
constexpr double least_variance = 1e-3;

// Below this variance the clock is judged more by the symbols' distances from their levels, and
// above it by their likelihood, which gains from the energy too but is upset by a window's edges.
constexpr double clean_variance = 0.1;

// The chance that a symbol of a sync word is any level at all, however clean the signal.
// The second is for sliced bits, and has the log odds that follow.
constexpr std::array<double, 2> click_chances = { 0.05, 0.2 };
constexpr double odds_of_many_clicks = -1;

// A symbol of the sync word that seems this unlikely was hit by a click.
constexpr double unexplained_chance = 6e-3;

// A run of equal symbols has no timing in it, beyond this many from its ends. With fewer than that
// many symbols that have, a window keeps the clock as it is.
constexpr int64_t run_margin = 4;
constexpr size_t least_timed = 24;

// Gain, offset and timing each take up about one symbol's noise.
constexpr double fitted_values = 3;

// The equaliser sees the means over half a symbol at these times, in symbols from a symbol's
// middle.
constexpr std::array<double, 7> tap_times = { -1.5, -1, -0.5, 0, 0.5, 1, 1.5 };

double log_prior(double clock_error)
{
    const double wildness = std::pow(clock_error / wild_clock_error, 2);
    return std::log(std::exp(-std::pow(clock_error / usual_clock_error, 2) / 2) +
                    odds_of_a_wild_clock * std::exp(-2 * wildness * (1 + wildness)));
}

} // namespace

class FrameFit::Fitness
{
public:
    Fitness(const Constellation& levels, double variance)
        : d_limit(levels.peak() + 1 + 3 * std::sqrt(variance)),
          d_steps_per_unit(steps / d_limit),
          d_precision(1 / (2 * variance)),
          d_energy(d_precision * (1 - 1 / (1 + std::pow(variance / clean_variance, 2))))
    {
        for (size_t i = 0; i < d_table.size(); ++i) {
            const double value = d_limit * static_cast<double>(i) / steps;
            const auto posterior = levels.posterior(value, { 1, variance });
            d_table[i] = std::log(posterior.sum) - d_precision * posterior.nearest +
                         d_energy * value * value;
        }
    }

    double of_any_level(double value) const
    {
        const double place = std::min(std::abs(value) * d_steps_per_unit, double{ steps });
        const auto i = static_cast<int64_t>(place);
        return d_table[i] + (place - static_cast<double>(i)) * (d_table[i + 1] - d_table[i]);
    }

    double of_level(double level, double value) const
    {
        const double clipped = std::clamp(value, -d_limit, d_limit);
        return d_energy * clipped * clipped - d_precision * (clipped - level) * (clipped - level);
    }

private:
    static constexpr size_t steps = 48;

    const double d_limit;
    const double d_steps_per_unit;
    const double d_precision;
    const double d_energy; // the weight of a value's square
    std::array<double, steps + 2> d_table{};
};

Span FrameFit::cells_for(const CellStream& stream, double time, Span symbols)
{
    const auto cells = static_cast<double>(stream.cells_per_symbol());
    const double stretch = cells > 1 ? cells * (1 + largest_clock_error) : 1;
    const double slack = cells > 1 ? cells + static_cast<double>(stream.reach()) : 0;
    return { std::llround(time + static_cast<double>(symbols.begin) * stretch - slack),
             std::llround(time + static_cast<double>(symbols.end) * stretch + slack) };
}

FrameFit::FrameFit(const CellStream& stream,
                   const Constellation& levels,
                   const std::vector<double>& sync,
                   const SyncCandidate& candidate,
                   Span reach,
                   std::optional<double> period)
    : d_stream(&stream),
      d_levels(&levels),
      d_sync(&sync),
      d_filter(&stream.filters().front()),
      d_readable(cells_for(stream, candidate.time, reach)),
      d_window{ 0, static_cast<int64_t>(sync.size()) },
      d_clock{ candidate.time, period.value_or(stream.cells_per_symbol()) },
      d_sync_time(time_of(d_window.end / 2)),
      d_usual_period(d_clock.period),
      d_known_before(period ? symbols_of_a_given_period : 0),
      d_gain(candidate.inverted ? -1 : 1)
{
    d_trace = trace(*d_filter, d_window);
    sample();
    fit_levels();
}

Span FrameFit::set_reach(Span reach)
{
    const int64_t pivot = std::clamp(d_window.end, reach.begin, reach.end);
    return d_readable =
               cells_for(*d_stream, time_of(pivot), { reach.begin - pivot, reach.end - pivot });
}

void FrameFit::refit(Span window, const ReceiveFilter& filter)
{
    // The clock is best known among the symbols that stay.
    const auto pivot = static_cast<double>(std::max(window.begin, d_window.begin) +
                                           std::min(window.end, d_window.end) - 1) /
                       2;
    const auto growth =
        static_cast<double>(std::max(window.end - d_window.end, d_window.begin - window.begin));
    const bool has_sync = window.begin <= 0 && window.end > 0;
    const double known =
        std::max(static_cast<double>(d_window.end - d_window.begin), d_known_before);
    if (!has_sync) {
        d_usual_period = d_clock.period;
    }
    d_window = window;
    d_filter = &filter;
    d_trace = trace(filter, window);

    const auto settle_levels = [this] {
        sample();
        fit_levels();
        fit_levels();
    };
    sample();
    const std::vector<int64_t> timed = timed_symbols();
    if (d_stream->cells_per_symbol() == 1 || (!has_sync && timed.size() < least_timed)) {
        settle_levels();
        settle_levels();
        return;
    }
    const auto middle = static_cast<int64_t>(d_sync->size() / 2);
    const int64_t centre = timed[timed.size() / 2];
    // The whole way from the sync word tells the rate far better than one window does.
    const bool is_far = !has_sync && std::abs(centre - middle) > 64;
    const int drifts = is_far ? 0 : 1;
    if (growth > 0) {
        // The levels are rough as yet, and so is each clock of the grid. Away from the sync word
        // the rate is known, and a wide search could end a whole symbol off.
        const Fitness rough(*d_levels, d_variance + 0.1 * d_levels->mean_power());
        const double farthest = std::max(static_cast<double>(window.end) - pivot,
                                         pivot - static_cast<double>(window.begin));
        const double error = known < symbols_that_tell_the_rate ? largest_clock_error : 0.5 / known;
        const double drift = farthest * d_clock.period * error / coarse_step;
        search_clock(rough, timed, pivot, coarse_step, has_sync ? static_cast<int>(drift) : drifts);
    }
    if (is_far) {
        sample();
        fit_levels();
    } else {
        settle_levels();
    }
    const Fitness fitness(*d_levels, std::max(d_variance, 0.01));
    std::optional<double> best;
    for (const double step : fine_steps) {
        best = search_clock(fitness, timed, pivot, step, drifts, best);
    }

    if (has_sync) {
        d_sync_time = time_of(middle);
    } else if (is_far) {
        const double period =
            (time_of(centre) - d_sync_time) / static_cast<double>(centre - middle);
        d_clock = { d_sync_time - period * static_cast<double>(middle), period };
    }
    settle_levels();
}

Trace FrameFit::trace(const ReceiveFilter& filter, Span symbols) const
{
    const int64_t cells = d_stream->cells_per_symbol();
    Span span{ std::llround(time_of(symbols.begin)), std::llround(time_of(symbols.end)) };
    if (cells > 1) {
        const int64_t slack = 2 * cells + std::llround(static_cast<double>(span.end - span.begin) *
                                                       largest_clock_error);
        const Span most{ d_readable.begin + d_stream->reach(),
                         d_readable.end - d_stream->reach() - cells };
        span.begin = std::clamp(span.begin - slack, most.begin, most.end - 3);
        span.end = std::clamp(span.end + slack, span.begin + 3, most.end);
    }
    return { *d_stream, filter, span };
}

void FrameFit::sample()
{
    d_values = d_stream->cells_per_symbol() == 1 ? d_trace.values() : d_trace.at(d_clock, d_window);
}

std::vector<double> FrameFit::values(Span symbols, double lateness) const
{
    const Trace filtered = trace(*d_filter, symbols);
    const Clock clock{ d_clock.start + lateness * d_clock.period, d_clock.period };
    return d_stream->cells_per_symbol() == 1 ? filtered.values() : filtered.at(clock, symbols);
}

double FrameFit::misfit(const double* values, size_t count) const
{
    double sum = 0;
    for (size_t k = 0; k < count; ++k) {
        const double value = normalised(values[k]);
        sum += std::isnan(value) ? 0 : std::pow(value - d_levels->nearest_level(value), 2);
    }
    return sum / static_cast<double>(count);
}

SoftSymbols FrameFit::soft_symbols(Span symbols) const
{
    SoftSymbols seen;
    for (const double value : values(symbols)) {
        const double time = time_of(symbols.begin + static_cast<int64_t>(seen.size()));
        seen.push_back(
            { time, static_cast<float>(normalised(value)), { static_cast<float>(value) } });
    }
    if (d_stream->cells_per_symbol() == 1) {
        return seen;
    }
    const Trace halves = trace(d_stream->half_symbol(), symbols);
    for (SoftSymbol& symbol : seen) {
        for (size_t i = 0; i < tap_times.size(); ++i) {
            symbol.taps[i + 1] =
                static_cast<float>(halves.at(symbol.time + tap_times[i] * d_clock.period));
        }
    }
    return seen;
}

double FrameFit::normalised(double value) const
{
    const double limit = d_levels->peak() + std::max(3.5 * std::sqrt(d_variance), 1.0);
    return std::clamp((value - d_offset) / d_gain, -limit, limit);
}

void FrameFit::fit_levels()
{
    double count = 0;
    double mean_value = 0;
    double mean_level = 0;
    double values = 0; // sums of squares and of products
    double levels = 0;
    double both = 0;
    // At first, when the offset is not known, it would cost these sums their precision.
    const auto is_number = [](double value) { return !std::isnan(value); };
    if (const auto first = std::find_if(d_values.begin(), d_values.end(), is_number);
        std::isinf(d_variance) && first != d_values.end()) {
        d_offset = *first;
    }
    for (int64_t k = d_window.begin; k < d_window.end; ++k) {
        if (const double value = symbol_at(k); is_number(value)) {
            Constellation::Posterior sent{ 0, 1, 0, 1 };
            if (is_sync(k)) {
                sent = { (*d_sync)[k], std::pow((*d_sync)[k], 2), 0, 1 };
            } else if (d_levels->size() == 2) {
                sent.mean = quick_tanh(static_cast<float>(value / d_variance));
            } else {
                sent = d_levels->posterior(value, level());
            }
            count += 1;
            mean_value += value;
            mean_level += sent.mean.real();
            values += value * value;
            levels += sent.power;
            both += value * sent.mean.real();
        }
    }
    mean_value /= count;
    mean_level /= count;
    values -= count * mean_value * mean_value;
    levels -= count * mean_level * mean_level;
    both -= count * mean_value * mean_level;

    // Silence, or a long run of one level, says nothing new.
    if (count <= fitted_values || !(both > 0) || levels < 0.02 * count) {
        return;
    }
    const double gain = both / levels;
    d_offset += d_gain * (mean_value - gain * mean_level);
    d_gain *= gain;
    d_variance =
        std::max((values / (gain * gain) - levels) / (count - fitted_values), least_variance);
}

double FrameFit::search_clock(const Fitness& fitness,
                              const std::vector<int64_t>& symbols,
                              double pivot,
                              double step,
                              int drifts,
                              std::optional<double> present)
{
    const Clock centre = d_clock;
    const auto nominal = static_cast<double>(d_stream->cells_per_symbol());
    const double farthest = std::max(static_cast<double>(d_window.end) - pivot,
                                     pivot - static_cast<double>(d_window.begin));
    const double scale = 1 / d_gain;
    std::vector<double> values(symbols.size());
    double best = present.value_or(-INFINITY);
    for (int drift = -drifts; drift <= drifts; ++drift) {
        const double change = drift * step / farthest;
        const double period = centre.period + change;
        for (int shift = -1; shift <= 1 && std::abs(period / nominal - 1) <= largest_clock_error;
             ++shift) {
            if (present && drift == 0 && shift == 0) {
                continue;
            }
            const Clock clock{ centre.start + shift * step - change * pivot, period };
            // Two short loops run faster than one long one.
            std::transform(
                symbols.begin(), symbols.end(), values.begin(), [&, offset = d_offset](int64_t k) {
                    return (d_trace.at(clock.time_of(k)) - offset) * scale;
                });
            double sum = log_prior(period / d_usual_period - 1);
            for (size_t i = 0; i < values.size(); ++i) {
                if (!std::isnan(values[i])) {
                    sum += is_sync(symbols[i]) ? fitness.of_level((*d_sync)[symbols[i]], values[i])
                                               : fitness.of_any_level(values[i]);
                }
            }
            if (sum > best) {
                best = sum;
                d_clock = clock;
            }
        }
    }
    return best;
}

std::vector<int64_t> FrameFit::timed_symbols() const
{
    const auto level_at = [&](int64_t k) { return d_levels->nearest_level(symbol_at(k)); };
    std::vector<int64_t> timed;
    for (int64_t begin = d_window.begin, end = begin; begin < d_window.end; begin = end) {
        for (++end; end < d_window.end && level_at(end) == level_at(begin);) {
            ++end;
        }
        for (int64_t k = begin; k < end; ++k) {
            if (is_sync(k) || (begin > d_window.begin && k < begin + run_margin) ||
                (end < d_window.end && k >= end - run_margin)) {
                timed.push_back(k);
            }
        }
    }
    return timed;
}

double FrameFit::chance_of_sync(int64_t symbol) const
{
    const double value = symbol_at(symbol);
    if (std::isnan(value)) {
        return 1 / static_cast<double>(d_levels->size());
    }
    const auto posterior = d_levels->posterior(value, level());
    const double excess = std::pow(value - (*d_sync)[symbol], 2) - posterior.nearest;
    return std::exp(-excess / (2 * d_variance)) / posterior.sum;
}

double FrameFit::click_share() const
{
    double clicks = 0;
    for (int64_t k = 0; is_sync(k); ++k) {
        clicks += chance_of_sync(k) < unexplained_chance ? 1 : 0;
    }
    return clicks / static_cast<double>(d_sync->size());
}

double FrameFit::sync_evidence() const
{
    std::array<double, 2> evidence{ 0, odds_of_many_clicks };
    for (int64_t k = 0; is_sync(k); ++k) {
        const double odds = static_cast<double>(d_levels->size()) * chance_of_sync(k);
        for (size_t i = 0; i < evidence.size(); ++i) {
            evidence[i] += std::log((1 - click_chances[i]) * odds + click_chances[i]);
        }
    }
    return std::max(evidence[0], evidence[1]);
}

double FrameFit::two_level_evidence(Span symbols) const
{
    double evidence = 0;
    for (int64_t k = symbols.begin; k < symbols.end; ++k) {
        const double outer = llr(k, 1);
        evidence += M_LN2 + std::min(outer, 0.0) - std::log1p(std::exp(-std::abs(outer)));
    }
    return evidence;
}

double FrameFit::eye_evidence(Span symbols) const
{
    double count = 0;
    double sum = 0;
    double squares = 0;
    double as_symbols = 0;
    for (int64_t k = symbols.begin; k < symbols.end; ++k) {
        if (const double value = symbol_at(k); !std::isnan(value)) {
            count += 1;
            sum += value;
            squares += value * value;
            as_symbols += d_levels->log_likelihood(value, level());
        }
    }
    const double spread = squares / count - std::pow(sum / count, 2);
    return as_symbols + count / 2 * (1 + std::log(spread / d_variance));
}

double FrameFit::clock_evidence() const
{
    const auto power_at = [&](double time) { return std::pow(normalised(d_trace.at(time)), 2); };
    double sum = 0;
    double squares = 0;
    for (int64_t k = d_window.begin + 1; k < d_window.end; ++k) {
        const double excess = power_at(time_of(k)) - power_at(time_of(k) - d_clock.period / 2);
        if (!is_sync(k) && !std::isnan(excess)) {
            sum += excess;
            squares += excess * excess;
        }
    }
    return sum > 0 ? sum * sum / (2 * squares) : 0;
}

bool FrameFit::has_white_noise() const
{
    const Span cells{ std::llround(time_of(d_window.begin)),
                      std::llround(time_of(d_window.end - 1)) };
    return d_stream->cells_per_symbol() > 1 &&
           mbbp::has_white_noise(*d_stream, cells, d_variance * d_gain * d_gain);
}

double FrameFit::llr(int64_t symbol, size_t bit) const
{
    const double value = symbol_at(symbol);
    return std::isnan(value) ? 0 : d_levels->llr(value, level(), bit);
}

} // namespace gr::mbbp
