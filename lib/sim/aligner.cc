// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/aligner.h"

#include "code/bits.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

namespace gr::mbbp {
namespace {

// A search looks for a window of this many bits, or of as few as the second in a short stream. A
// match has at least 8 deviations fewer errors than chance: in random bits 37 % of 1,024, and none
// of 64.
constexpr int64_t usual_window = 1024;
constexpr int64_t least_window = 64;
constexpr double match_deviations = 8;

// A search starts with this reach, and each unmatched bit widens it by so many bits.
constexpr int64_t first_reach = 2048;
constexpr int64_t reach_for_a_bit = 4;

// A match begins at the bit from which the right bits, less this many times the wrong ones, have
// the highest sum.
constexpr int64_t weight_of_an_error = 3;

// Errors in the very first frames are likelier than a start just after them, up to this much.
constexpr int64_t benefit_of_doubt = 48;

// The most decoded bits that wait, during a search, to be counted at the delay that it finds.
constexpr int64_t longest_backlog = 1 << 16;

} // namespace

size_t Aligner::room(Side side) const
{
    const int64_t from = d_probe.value_or(uncompared());
    if (side == decoded) {
        return std::max<int64_t>(2 * most_reach + d_k - (d_decoded.end() - from), 0);
    }
    // Until decoded bits come, their match must stay in reach, though it may still be upstream.
    const int64_t most = d_decoded.end() >= from + usual_window || d_decoded.has_ended
                             ? most_reach + usual_window
                             : most_reach * 3 / 4;
    return std::max<int64_t>(most + d_k - (d_sent.end() + d_delay - from), 0);
}

void Aligner::add(Side side, const uint8_t* bits, size_t count, bool is_last)
{
    Stream& stream = side == sent ? d_sent : d_decoded;
    std::transform(bits, bits + count, stream.extend(count), [](auto bit) { return bit & 1; });
    stream.has_ended = is_last;
}

void Aligner::skip_sent()
{
    const int64_t frames = most_reach / 2 / d_k + 1;
    d_errors.clear();
    d_cleared = 0;
    d_delay -= frames * d_k;
    d_lost += d_aligned ? frames : 0;
    d_unmatched = most_reach;
    d_probe = d_probe.value_or(d_next);
    d_sent.forget_before(d_next - d_delay - most_reach);
}

std::optional<int64_t> Aligner::delay() const
{
    return d_aligned ? std::optional(d_delay) : std::nullopt;
}

std::optional<Aligner::Outcome> Aligner::next()
{
    while (d_cleared == 0 && !d_finished && (d_probe ? search() : compare())) {
        d_sent.forget_before(d_next - d_delay - most_reach);
        d_decoded.forget_before(d_next);
    }
    if (d_cleared == 0) {
        return std::nullopt;
    }
    const Outcome outcome{ d_errors.front(), std::exchange(d_lost, 0), d_next };
    d_errors.pop_front();
    --d_cleared;
    d_next += d_k;
    return outcome;
}

bool Aligner::compare_frame()
{
    const int64_t first = uncompared();
    if (first + d_k > std::min(d_decoded.end(), d_sent.end() + d_delay)) {
        return false;
    }
    uint64_t errors = 0;
    for (int64_t i = first; i < first + d_k; ++i) {
        errors += d_decoded[i] ^ d_sent[i - d_delay];
    }
    d_errors.push_back(errors);
    return true;
}

bool Aligner::compare()
{
    if (!compare_frame()) {
        const int64_t needed = uncompared() + d_k;
        d_finished = (d_decoded.has_ended && d_decoded.end() < needed) ||
                     (d_sent.has_ended && d_sent.end() + d_delay < needed);
        d_cleared = d_finished ? d_errors.size() : 0;
        return d_finished;
    }
    if (d_errors.back() == 0) {
        d_cleared = d_errors.size();
    } else {
        d_probe = d_next;
    }
    return true;
}

bool Aligner::search()
{
    for (const Stream* stream : { &d_sent, &d_decoded }) {
        if (stream->end() < 2 * usual_window && !stream->has_ended) {
            return false;
        }
    }
    const int64_t length =
        std::clamp(std::min(d_sent.end(), d_decoded.end()) / 2, least_window, usual_window);
    // The very first bits may be from before the start of those sent, and so have no true match.
    const bool skips =
        !d_aligned && d_unmatched == 0 && std::min(d_sent.end(), d_decoded.end()) >= 2 * length;
    const int64_t start = d_probe.value_or(0) + (skips ? length : 0);
    const bool is_last = start + length > d_decoded.end();
    if (is_last && !d_decoded.has_ended) {
        return false;
    }
    const int64_t first = is_last ? std::max(d_decoded.end() - length, d_next) : start;
    const Window window{ first, std::min(length, d_decoded.end() - first) };
    const int64_t expected = first - d_delay;
    // If nothing has matched by the end, the last look goes as far as can be.
    const int64_t reach = is_last && !d_aligned
                              ? most_reach
                              : std::min(first_reach + reach_for_a_bit * d_unmatched, most_reach);
    if (expected + reach + window.length > d_sent.end() && !d_sent.has_ended) {
        return false;
    }

    int64_t most = most_errors(window, expected);
    bool fits = false;
    if (d_aligned) {
        // What lies beyond the end of those sent says nothing against this delay.
        const Window shared{ first,
                             std::clamp<int64_t>(d_sent.end() - expected, 0, window.length) };
        const int64_t errors = errors_at(shared, expected, INT64_MAX);
        fits = shared.length > 0 && errors <= most_errors(shared, expected);
        const auto lead = std::min(errors / 2 + 2, static_cast<int64_t>(5 * std::sqrt(errors)));
        most = shared.length > 0 ? std::min(most, errors - std::max<int64_t>(lead, 2)) : most;
    }

    if (const auto match = find(window, reach, most)) {
        realign(first + window.length, first - *match);
    } else if (fits && !is_last) {
        give_up_before(first + window.length);
    } else if (is_last || expected - most_reach > d_sent.end()) {
        give_up_before(d_decoded.end());
        d_finished = true;
    } else {
        const int64_t stride = std::clamp<int64_t>(d_unmatched / 8, length / 2, most_reach / 64);
        give_up_before(start - longest_backlog);
        d_probe = d_probe.value_or(0) + (skips ? 0 : stride);
        d_unmatched += stride;
        return true;
    }
    d_probe.reset();
    d_unmatched = 0;
    return true;
}

void Aligner::give_up_before(int64_t bit)
{
    if (!d_aligned) {
        d_next = std::max(d_next, bit);
        return;
    }
    while (uncompared() < bit && compare_frame()) {
    }
    const auto frames = static_cast<size_t>(std::max<int64_t>(bit - d_next + d_k - 1, 0) / d_k);
    d_cleared = std::min(frames, d_errors.size());
    d_errors.resize(d_cleared);
}

int64_t Aligner::errors_at(Window window, int64_t place, int64_t most) const
{
    int64_t errors = 0;
    for (int64_t done = 0; done < window.length && errors <= most; done += 64) {
        const uint8_t* bits = d_decoded.from(window.first + done);
        errors += std::inner_product(bits,
                                     bits + std::min<int64_t>(window.length - done, 64),
                                     d_sent.from(place + done),
                                     uint8_t{ 0 },
                                     std::plus(),
                                     std::bit_xor());
    }
    return errors;
}

int64_t Aligner::most_errors(Window window, int64_t place) const
{
    const int64_t count = std::min(first_reach, d_sent.end() - d_sent.first());
    const int64_t end = std::clamp(place + first_reach, d_sent.first() + count, d_sent.end());
    const int64_t ones = std::count(d_sent.from(end - count), d_sent.from(end), 1);
    // Bits that are all alike fit every delay, and so the expected one.
    const double share =
        ones == 0 || ones == count ? 0.5 : static_cast<double>(ones) / static_cast<double>(count);
    const double chance = 2 * share * (1 - share);
    const double mean = chance * static_cast<double>(window.length);
    return static_cast<int64_t>(
        std::max(mean - match_deviations * std::sqrt(mean * (1 - chance)), 0.0));
}

std::optional<int64_t> Aligner::find(Window window, int64_t reach, int64_t most) const
{
    const int64_t expected = window.first - d_delay;
    const int64_t lowest = std::max(expected - reach, d_sent.first());
    const int64_t highest = std::min(expected + reach, d_sent.end() - window.length);
    if (most < 0 || window.length < least_window || lowest > highest) {
        return std::nullopt;
    }
    const auto last_64 = [&](const Stream& stream, int64_t first) {
        uint64_t bits = 0;
        for (int64_t i = first + window.length - 64; i < first + window.length; ++i) {
            bits = bits << 1 | stream[i];
        }
        return bits;
    };
    const uint64_t wanted = last_64(d_decoded, window.first);
    uint64_t bits = last_64(d_sent, lowest) >> 1;

    // Of equal matches, as in data that repeats, the nearest wins.
    std::pair<int64_t, int64_t> best{ most, INT64_MAX };
    std::optional<int64_t> match;
    for (int64_t place = lowest; place <= highest; ++place) {
        bits = bits << 1 | d_sent[place + window.length - 1];
        if (static_cast<int64_t>(count_ones(bits ^ wanted)) <= std::min<int64_t>(best.first, 24)) {
            const std::pair misfit{ errors_at(window, place, best.first),
                                    std::abs(place - expected) };
            if (misfit < best) {
                best = misfit;
                match = place;
            }
        }
    }
    return match;
}

void Aligner::realign(int64_t window_end, int64_t delay)
{
    const int64_t earliest = std::max(d_next, d_sent.first() + delay);
    int64_t start = window_end;
    int64_t score = 0;
    int64_t best = 0;
    for (int64_t i = window_end - 1; i >= earliest; --i) {
        score += d_decoded[i] == d_sent[i - delay] ? 1 : -weight_of_an_error;
        if (score > best) {
            best = score;
            start = i;
        }
    }
    // Errors in the very first frames are likelier than a start just after them.
    if (earliest == delay && best - score < benefit_of_doubt) {
        start = earliest;
    }

    const int64_t frame = (start - delay + d_k - 1) / d_k;
    d_lost += d_aligned ? std::max<int64_t>(frame - (d_next - d_delay) / d_k, 0) : 0;
    d_aligned = true;
    d_delay = delay;
    d_next = frame * d_k + delay;
    d_errors.clear();
}

} // namespace gr::mbbp
