// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/burst_tracker.h"

#include "radio/sync/fsk_equaliser.h"

#include <numeric>
#include <utility>

namespace gr::mbbp {
namespace {

constexpr auto group = static_cast<int64_t>(group_symbols);

// Two groups in a row with the first of these as evidence are looked at more closely. A burst
// begins where its first window has the second. Gaussian noise has about -2 in a group, and a
// signal with 1 % of its bits wrong has 8. No group counts for more than the third, either way, and
// each must pay the fourth.
constexpr double promising_evidence = 4.5;
constexpr double burst_evidence = 14;
constexpr double most_group_evidence = 8;
constexpr double evidence_by_chance = 2;

// A group that stays at one of the fit's levels has no eye. Where the symbols come timed, it counts
// for at least this much.
constexpr double evidence_of_a_run = 1;

// These count symbols. The whole window moves on by the step, and gives the symbols that are not
// near its front, where the clock is less sure. A burst is given with a margin on each side, and is
// followed back from where it was found by up to the last of these.
constexpr int64_t first_window = 4 * group;
constexpr int64_t whole_window = 12 * group;
constexpr int64_t window_step = 7 * group;
constexpr int64_t margin = 2 * group;
constexpr int64_t look_back = 12 * group;

// A group does not have the fit's levels if its squared distance from them passes the first of
// these, plus the second times the fit's noise.
constexpr double foreign_misfit = 0.08;
constexpr double foreign_factor = 2.5;

// A burst's first group may have so many times the power of the last in its first window.
constexpr double loudest_start = 3;

// A level that fewer of a group's symbols have may as well be clicks.
constexpr double fewest_of_a_level = 3;

constexpr int64_t timings_per_symbol = 4;

//! Two levels that are fitted to a group of values, by a few steps of Lloyd's algorithm.
struct Eye {
    double threshold = 0;
    double power = 0;
    double evidence = -most_group_evidence; //!< against Gaussian noise
};

Eye eye_of(const double* values)
{
    std::array<double, group> centred{};
    double known = 0;
    double mean = 0;
    for (int64_t k = 0; k < group; ++k) {
        known += std::isnan(values[k]) ? 0 : 1;
        mean += std::isnan(values[k]) ? 0 : values[k];
    }
    mean /= known;
    double energy = 0;
    for (int64_t k = 0; k < group; ++k) {
        centred[k] = std::isnan(values[k]) ? 0 : values[k] - mean;
        energy += centred[k] * centred[k];
    }
    double threshold = 0;
    double highs = 0;
    double sum = 0;
    for (int round = 0; round < 2; ++round) {
        highs = sum = 0;
        for (const double value : centred) {
            highs += value > threshold ? 1 : 0;
            sum += value > threshold ? value : 0;
        }
        if (std::min(highs, group - highs) < fewest_of_a_level) {
            return {};
        }
        threshold = (sum / highs - sum / (group - highs)) / 2;
    }
    if (!(energy > 1e-20 * mean * mean)) {
        return {};
    }
    const double share = highs / group;
    const double unexplained = std::max(1 - sum * sum / (highs * (1 - share) * energy), 1e-9);
    const double entropy = -share * std::log(share) - (1 - share) * std::log(1 - share);
    return { mean + threshold, energy / group, group * (-std::log(unexplained) / 2 - entropy) };
}

bool is_run(const FrameFit& fit, const double* values)
{
    const double mean = std::reduce(values, values + group) / group;
    return fit.clock().period <= 1 && !std::isnan(mean) && fit.misfit(&mean, 1) < foreign_misfit;
}

//! How far the eye stays open, from the first of some groups on or from the last.
struct Opening {
    int64_t symbols = 0;
    double evidence = 0;
};

/*!
 * The noise of an open squelch is often clipped, and then has something of an eye. But it has no
 * timing. So an eye counts only as far as it is better than that between the symbols. It ends where
 * two groups in a row do not have the fit's levels, since another transmitter's symbols need a fit
 * of their own.
 */
Opening opening_of(const FrameFit& fit, Span symbols, bool from_the_last = false)
{
    const std::vector<double> values = fit.values(symbols);
    const std::vector<double> between =
        fit.clock().period > 1 ? fit.values(symbols, 0.5) : std::vector<double>();
    const int64_t count = symbols.end - symbols.begin;
    const auto is_foreign = [&](int64_t first) {
        return fit.misfit(&values[first], group) > foreign_misfit + foreign_factor * fit.variance();
    };
    Opening best;
    double sum = 0;
    for (int64_t done = group; done <= count; done += group) {
        const int64_t first = from_the_last ? count - done : done - group;
        const int64_t next = from_the_last ? first - group : first + group;
        if (is_foreign(first) && (next < 0 || next + group > count || is_foreign(next))) {
            break;
        }
        const double untimed =
            between.empty() ? 0 : std::max(eye_of(&between[first]).evidence, 0.0);
        const double evidence = eye_of(&values[first]).evidence - untimed - evidence_by_chance;
        const double least = is_run(fit, &values[first]) ? evidence_of_a_run : -most_group_evidence;
        sum += std::clamp(evidence, least, most_group_evidence);
        best = sum > best.evidence ? Opening{ done, sum } : best;
    }
    return best;
}

} // namespace

BurstTracker::BurstTracker(const CellStream& stream, const ReceiveFilter& filter)
    : d_stream(stream), d_filter(filter)
{
}

std::optional<BurstTracker::Part> BurstTracker::next(bool has_ended)
{
    return d_fit ? follow(*d_fit, has_ended) : search(has_ended);
}

int64_t BurstTracker::needed_from() const
{
    const double time = d_fit ? d_fit->time_of(d_given) : static_cast<double>(d_searched);
    return FrameFit::cells_for(d_stream, time, { -look_back - whole_window, 0 }).begin;
}

int64_t BurstTracker::symbols_in_stream(const Clock& clock) const
{
    return std::llround((static_cast<double>(d_stream.end()) - clock.start) / clock.period);
}

std::optional<BurstTracker::Part> BurstTracker::search(bool has_ended)
{
    const int64_t cells = d_stream.cells_per_symbol();
    const int64_t step = std::max<int64_t>(cells / timings_per_symbol, 1);
    const auto can_read = [&] {
        const auto time = static_cast<double>(d_searched + cells);
        return has_ended
                   ? d_searched + group * cells <= d_stream.end()
                   : FrameFit::cells_for(d_stream, time, { 0, first_window }).end <= d_stream.end();
    };
    std::vector<double> values(group);
    while (can_read()) {
        const std::vector<double> filtered = d_stream.filtered(d_filter, d_searched, group * cells);
        const auto eye_at = [&](int64_t timing) {
            for (int64_t k = 0; k < group; ++k) {
                values[k] = filtered[timing + k * cells];
            }
            return eye_of(values.data()).evidence;
        };
        std::vector<double> eyes;
        for (int64_t timing = 0; timing < cells; timing += step) {
            eyes.push_back(eye_at(timing));
        }
        const auto best =
            static_cast<size_t>(std::max_element(eyes.begin(), eyes.end()) - eyes.begin());
        const double between = eyes.size() > 1 ? eyes[(best + eyes.size() / 2) % eyes.size()] : 0;
        const double evidence = eyes[best] - std::max(between, 0.0);
        const auto time = static_cast<double>(d_searched + best * step);
        d_searched += group * cells;
        // The first such group may hold the edge of a burst, which would mislead the clock.
        const bool was_promising = std::exchange(d_is_promising, evidence > promising_evidence);
        if (was_promising && d_is_promising) {
            eye_at(static_cast<int64_t>(best) * step);
            if (auto part = begin_burst(time, values)) {
                return part;
            }
        }
    }
    return std::nullopt;
}

std::optional<BurstTracker::Part> BurstTracker::begin_burst(double time,
                                                            const std::vector<double>& values)
{
    const Eye eye = eye_of(values.data());
    d_first_levels.clear();
    for (const double value : values) {
        d_first_levels.push_back(value > eye.threshold ? 1 : -1);
    }
    FrameFit fit(d_stream,
                 Constellation::fsk(2),
                 d_first_levels,
                 { time, 0, false, 1, 0 },
                 { -look_back - margin, first_window });
    fit.refit({ 0, first_window }, d_filter);
    // Loud noise that happens to have an eye may be followed by a burst, which needs its own fit.
    const std::vector<double> later = fit.values({ first_window - group, first_window });
    const double later_power = is_run(fit, later.data()) ? 0 : eye_of(later.data()).power;
    if (opening_of(fit, fit.window()).evidence < burst_evidence ||
        (later_power > 0 && eye.power > loudest_start * later_power)) {
        return std::nullopt;
    }

    const auto stream_start = -std::llround(fit.time_of(0) / fit.clock().period);
    const auto before = [&](const FrameFit& each, int64_t symbol) {
        return opening_of(each, { symbol - first_window, symbol }, true).symbols;
    };
    int64_t begin = 0;
    SoftSymbols symbols;
    const auto add_before = [&](const FrameFit& each, int64_t count) {
        if (const int64_t first = std::max<int64_t>(begin - count, stream_start); first < begin) {
            const SoftSymbols earlier = each.soft_symbols({ first, begin });
            symbols.insert(symbols.begin(), earlier.begin(), earlier.end());
            begin = first;
        }
    };
    FrameFit early = fit;
    for (int64_t open = 0; begin > std::max<int64_t>(stream_start, first_window - look_back - 1) &&
                           (open = before(early, begin)) > 0;) {
        early.refit({ begin - open, std::min(begin - open + whole_window, first_window) },
                    d_filter);
        add_before(early, open);
    }
    add_before(early, margin);
    d_fit = std::move(fit);
    d_given = 0;
    return Part{ std::move(symbols), false };
}

std::optional<BurstTracker::Part> BurstTracker::follow(FrameFit& fit, bool has_ended)
{
    const int64_t front = fit.window().end;
    // The rate is not known well enough for a whole step at first.
    const int64_t ahead = std::min(window_step, front);
    if (fit.set_reach({ front - whole_window, front + ahead }).end > d_stream.end() && !has_ended) {
        return std::nullopt;
    }
    const int64_t open = opening_of(fit, { front, front + ahead }).symbols;
    const bool is_last = open == 0 || (has_ended && front >= symbols_in_stream(fit.clock()));
    if (!is_last) {
        fit.refit({ std::max<int64_t>(front + open - whole_window, 0), front + open }, d_filter);
    }
    int64_t until = fit.window().end + (is_last ? margin : -margin);
    until = has_ended ? std::min(until, symbols_in_stream(fit.clock())) : until;
    Part part{ until > d_given ? fit.soft_symbols({ d_given, until }) : SoftSymbols(), is_last };
    d_given = std::max(d_given, until);
    if (is_last) {
        d_searched = std::max<int64_t>(d_searched, std::llround(fit.time_of(front)));
        d_fit.reset();
    }
    return part;
}

} // namespace gr::mbbp
