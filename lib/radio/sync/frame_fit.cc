// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/frame_fit.h"

#include "radio/sync/clock_fitness.h"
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

// The equaliser sees the mean over the middle half of a symbol, and over so many halves each side.
constexpr int64_t halves_beside = 3;

double log_prior(double clock_error)
{
    const double wildness = std::pow(clock_error / wild_clock_error, 2);
    return std::log(std::exp(-std::pow(clock_error / usual_clock_error, 2) / 2) +
                    odds_of_a_wild_clock * std::exp(-2 * wildness * (1 + wildness)));
}

} // namespace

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
    const auto fitness_at = [&](double variance) {
        return ClockFitness(d_trace, timed, *d_sync, *d_levels, d_offset, d_gain, variance);
    };
    if (growth > 0) {
        // The levels are rough as yet, and so is each clock of the grid. Away from the sync word
        // the rate is known, and a wide search could end a whole symbol off.
        ClockFitness rough = fitness_at(d_variance + 0.1 * d_levels->mean_power());
        rough.coarsen();
        const double farthest = std::max(static_cast<double>(window.end) - pivot,
                                         pivot - static_cast<double>(window.begin));
        const double error = known < symbols_that_tell_the_rate ? largest_clock_error : 0.5 / known;
        const double drift = farthest * d_clock.period * error / coarse_step;
        search_clock(rough, pivot, coarse_step, has_sync ? static_cast<int>(drift) : drifts);
    }
    if (is_far) {
        sample();
        fit_levels();
    } else {
        settle_levels();
    }
    const ClockFitness fitness = fitness_at(std::max(d_variance, 0.01));
    std::optional<double> best;
    for (const double step : fine_steps) {
        best = search_clock(fitness, pivot, step, drifts, best);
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
    for (const double value : normalised({ values, values + count })) {
        sum += std::isnan(value) ? 0 : std::pow(value - d_levels->nearest_level(value), 2);
    }
    return sum / static_cast<double>(count);
}

SoftSymbols FrameFit::soft_symbols(Span symbols) const
{
    const std::vector<double> raw = values(symbols);
    const std::vector<double> scaled = normalised(raw);
    SoftSymbols seen(raw.size());
    for (size_t k = 0; k < seen.size(); ++k) {
        seen[k].time = time_of(symbols.begin + static_cast<int64_t>(k));
        seen[k].value = static_cast<float>(scaled[k]);
        seen[k].taps[0] = static_cast<float>(raw[k]);
    }
    if (d_stream->cells_per_symbol() == 1) {
        return seen;
    }
    const std::vector<double> halves =
        trace(d_stream->half_symbol(), symbols)
            .at({ d_clock.start, d_clock.period / 2 },
                { 2 * symbols.begin - halves_beside, 2 * symbols.end + halves_beside });
    for (size_t k = 0; k < seen.size(); ++k) {
        std::copy_n(&halves[2 * k], 2 * halves_beside + 1, &seen[k].taps[1]);
    }
    return seen;
}

double FrameFit::largest_value() const
{
    return d_levels->peak() + std::max(3.5 * std::sqrt(d_variance), 1.0);
}

double FrameFit::normalised(double value) const
{
    const double limit = largest_value();
    return std::clamp((value - d_offset) * (1 / d_gain), -limit, limit);
}

std::vector<double> FrameFit::normalised(std::vector<double> values) const
{
    std::transform(values.begin(),
                   values.end(),
                   values.begin(),
                   [offset = d_offset, scale = 1 / d_gain, limit = largest_value()](double value) {
                       return std::min(std::max((value - offset) * scale, -limit), limit);
                   });
    return values;
}

Beliefs FrameFit::beliefs(const std::vector<double>& seen) const
{
    Beliefs sent{ std::vector<float>(seen.size()), std::vector<float>(seen.size(), 1) };
    if (d_levels->size() == 2) {
        std::transform(seen.begin(),
                       seen.end(),
                       sent.means.begin(),
                       [precision = 1 / d_variance](double value) {
                           return quick_tanh(static_cast<float>(value * precision));
                       });
    }
    const auto believe = [&](int64_t k, double mean, double power) {
        sent.means[k - d_window.begin] = static_cast<float>(mean);
        sent.powers[k - d_window.begin] = static_cast<float>(power);
    };
    for (int64_t k = d_window.begin; d_levels->size() > 2 && k < d_window.end; ++k) {
        if (!is_sync(k)) {
            const auto posterior = d_levels->posterior(seen[k - d_window.begin], level());
            believe(k, posterior.mean.real(), posterior.power);
        }
    }
    for (int64_t k = std::max<int64_t>(d_window.begin, 0); k < d_window.end && is_sync(k); ++k) {
        believe(k, (*d_sync)[k], std::pow((*d_sync)[k], 2));
    }
    return sent;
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
    const std::vector<double> seen = normalised(d_values);
    const Beliefs sent = beliefs(seen);
    for (size_t k = 0; k < seen.size(); ++k) {
        if (is_number(seen[k])) {
            count += 1;
            mean_value += seen[k];
            mean_level += sent.means[k];
            values += seen[k] * seen[k];
            levels += sent.powers[k];
            both += seen[k] * sent.means[k];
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

double FrameFit::search_clock(const ClockFitness& fitness,
                              double pivot,
                              double step,
                              int drifts,
                              std::optional<double> present)
{
    const Clock centre = d_clock;
    const auto nominal = static_cast<double>(d_stream->cells_per_symbol());
    const double farthest = std::max(static_cast<double>(d_window.end) - pivot,
                                     pivot - static_cast<double>(d_window.begin));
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
            const double sum = log_prior(period / d_usual_period - 1) + fitness.of(clock);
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
    std::vector<double> levels = normalised(d_values);
    for (double& level : levels) {
        level = d_levels->nearest_level(level);
    }
    // Each change of level times the symbols within the margin on both its sides.
    std::vector<int64_t> timed(levels.size());
    size_t count = 0;
    int64_t last_change = -2 * run_margin;
    const auto size = static_cast<int64_t>(levels.size());
    for (int64_t ahead = 1; ahead < size + run_margin; ++ahead) {
        last_change = ahead < size && levels[ahead] != levels[ahead - 1] ? ahead : last_change;
        if (const int64_t i = ahead - run_margin; i >= 0) {
            timed[count] = d_window.begin + i;
            count += i < last_change + run_margin || is_sync(d_window.begin + i) ? 1 : 0;
        }
    }
    timed.resize(count);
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
