// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/packet/batch_finder.h"

#include "code/refuse.h"
#include "radio/sync/code_evidence.h"
#include "radio/sync/fsk_equaliser.h"

#include <numeric>

namespace gr::mbbp {
namespace {

constexpr auto word_bits = static_cast<int64_t>(group_symbols);
constexpr double bit_cells = 8;

// So many bits before a batch may be a preamble, and the fewest that count as one follow. One
// codeword in 128 ends that way too.
constexpr int64_t preamble_bits = 256;
constexpr int64_t shortest_preamble = 8;

// These are correlations with the sync word. Where pages begin to decode, a true one has 0.83 +-
// 0.05. Noise has 0 +- 0.18, and passes the first limit some ten times a minute.
constexpr double sync_found = 0.68;
constexpr double sync_still_there = 0.5;
constexpr double unmistakable = 0.85;

// A first batch must reach these log likelihood ratios: on its sync word, and in all. With the
// limit on a bit's weight, a clean sync word may have three wrong.
constexpr double least_of_sync = 6;
constexpr double least_in_all = 30;
constexpr float surest_sync_bit = 4;

// A word that lacks no more bits than these at its end is still read.
constexpr int64_t missing_bits = 2;

std::vector<double> levels_of(const std::vector<uint8_t>& bits)
{
    std::vector<double> levels(bits.size());
    std::transform(bits.begin(), bits.end(), levels.begin(), sign_of);
    return levels;
}

//! Returns the size of some values' correlation with alternating bits.
double alternation_of(const std::vector<double>& values)
{
    std::vector<double> signs(values.size());
    for (size_t i = 0; i < signs.size(); ++i) {
        signs[i] = sign_of(i % 2);
    }
    return std::abs(correlation_of(values, signs));
}

BatchLayout checked(BatchLayout layout)
{
    require_range("the bits of a batch's sync word", layout.sync.size(), word_bits, word_bits);
    require_range("the bits of an idle word", layout.idle.size(), word_bits, word_bits);
    require_range("the words of a batch", layout.words, 1, 64);
    return layout;
}

} // namespace

BatchFinder::BatchFinder(BatchLayout layout, double samples_per_bit)
    : d_layout(checked(std::move(layout))),
      d_sync(levels_of(d_layout.sync)),
      d_stream(samples_per_bit),
      d_correlator(d_stream, { d_sync }, correlation_evidence(sync_found, word_bits)),
      d_searched(-bit_cells)
{
    if (!(samples_per_bit > 1)) {
        refuse("a bit needs more than one sample, not ", samples_per_bit);
    }
}

void BatchFinder::restore(const State& state)
{
    d_stream.restore(state.cells);
    d_searched = state.searched;
    d_due = state.due;
    d_candidates.clear();
    d_correlator.skip_to(state.cells.first);
}

int64_t BatchFinder::batch_bits() const { return (1 + d_layout.words) * word_bits; }

BatchFinder::Due BatchFinder::next_after(const Due& due) const
{
    return { { due.clock.time_of(batch_bits()), due.clock.period }, due.inverted, false };
}

Span BatchFinder::cells_for(double time) const
{
    return FrameFit::cells_for(d_stream, time, { -batch_bits() - 2, batch_bits() + word_bits + 2 });
}

std::optional<double> BatchFinder::awaited() const
{
    return d_due ? std::optional(d_due->clock.start / bit_cells) : std::nullopt;
}

std::vector<Batch> BatchFinder::push(const float* samples, size_t count, bool has_ended)
{
    std::vector<Batch> batches;
    size_t done = 0;
    do {
        const size_t piece = std::min(CellStream::samples_at_once, count - done);
        d_stream.push(samples + done, piece);
        done += piece;
        const bool is_over = has_ended && done == count;
        d_correlator.scan(d_stream, d_candidates, is_over);
        while ((d_due = d_due ? d_due : search()) &&
               (is_over || cells_for(d_due->clock.start).end <= d_stream.end())) {
            const Due due = *d_due;
            d_due.reset();
            if (!due.is_first) {
                follow(due, batches);
            } else if (Reading reading = read(due, 0, INFINITY); reading.is_batch) {
                accept(due, 0, std::move(reading), batches);
            }
        }
        const auto searched = static_cast<double>(d_correlator.searched());
        d_stream.forget_before(
            cells_for(std::min(d_due ? d_searched : INFINITY, searched) - bit_cells).begin);
    } while (done < count);
    return batches;
}

std::vector<Batch> BatchFinder::preview(const float* samples, size_t count) const
{
    BatchFinder twin = *this;
    twin.d_is_preview = true;
    return twin.push(samples, count, true);
}

std::vector<double> BatchFinder::means(const Due& due, Span bits) const
{
    const Span cells{ std::llround(due.clock.time_of(bits.begin)) - 2,
                      std::llround(due.clock.time_of(bits.end)) };
    std::vector<double> values =
        Trace(d_stream, d_stream.filters().front(), cells).at(due.clock, bits);
    for (double& value : values) {
        value = due.inverted ? -value : value;
    }
    return values;
}

bool BatchFinder::has_arrived(const Due& due) const
{
    return due.clock.time_of(word_bits) - 1 < static_cast<double>(d_stream.end());
}

bool BatchFinder::has_sync(const Due& due, double least) const
{
    return has_arrived(due) && correlation_of(means(due, { 0, word_bits }), d_sync) > least;
}

// POCSAG's idle words at twice the rate have a correlation of 0.79 with its sync word.
bool BatchFinder::is_fast_idling(const Due& due) const
{
    const std::vector<double> values = means(due, { 0, word_bits });
    const double as_sync = correlation_of(values, d_sync);
    std::vector<double> shape(word_bits);
    for (int64_t shift = 0; shift < word_bits; ++shift) {
        for (int64_t k = 0; k < word_bits; ++k) {
            shape[k] = d_layout.idle[(shift + 2 * k) % word_bits] +
                       d_layout.idle[(shift + 2 * k + 1) % word_bits];
        }
        if (std::abs(correlation_of(shape, d_sync)) > sync_found &&
            std::abs(correlation_of(values, shape)) > 1.05 * as_sync) {
            return true;
        }
    }
    return false;
}

std::optional<BatchFinder::Due> BatchFinder::search()
{
    for (; !d_candidates.empty(); d_candidates.pop_front()) {
        const Due due{ { d_candidates.front().time, bit_cells },
                       d_candidates.front().inverted,
                       true };
        if (due.clock.start >= d_searched && !is_fast_idling(due)) {
            d_searched = due.clock.start + bit_cells / 2;
            return due;
        }
    }
    return std::nullopt;
}

void BatchFinder::follow(Due due, std::vector<Batch>& batches)
{
    while (!d_candidates.empty() && d_candidates.front().time < d_searched) {
        d_candidates.pop_front();
    }
    // The timing may have jumped by part of a bit.
    for (const SyncCandidate& candidate : d_candidates) {
        const double jump = std::abs(candidate.time - due.clock.start) / bit_cells;
        if (candidate.inverted == due.inverted && jump > 0.25 && jump < 0.7) {
            due.clock.start = candidate.time;
        }
    }
    // The sync word after it vouches for a batch whose own was lost to a fade.
    if (const bool has_own = has_sync(due, sync_still_there);
        has_own || has_sync(next_after(due), sync_found)) {
        accept(due, has_own ? 0 : 1, read(due, has_own ? 0 : 1, INFINITY), batches);
    } else if (has_arrived(due) && d_is_preview && !has_arrived(next_after(due))) {
        batches.emplace_back(read(due, -1, INFINITY).batch).is_tentative = true;
    } else {
        batches.push_back(blank(due, has_arrived(due) ? d_layout.words : 0));
    }
}

void BatchFinder::accept(const Due& guess,
                         int64_t witness,
                         Reading reading,
                         std::vector<Batch>& batches)
{
    const Due due = next_after(reading.fitted);
    const std::optional<Stray> stray = find_stray(reading.fitted);
    if (!stray || (!stray->has_preamble && has_sync(due, sync_still_there))) {
        d_due = due;
        d_searched = due.clock.time_of(-word_bits / 2);
        batches.push_back(std::move(reading.batch));
        return;
    }

    d_searched = stray->time - bit_cells;
    if (d_is_preview && !stray->has_preamble && !has_arrived(due)) {
        // It may be text that looks like a sync word, which only the next one will tell.
        batches.push_back(blank(reading.fitted, 0));
        return;
    }

    // After a preamble, another transmission has begun. Without one, samples were lost somewhere.
    // The code may be cyclic, and then the shifted words after that may decode, wrongly.
    Batch batch = stray->time < due.clock.start ? read(guess, witness, stray->time).batch
                                                : std::move(reading.batch);
    if (!stray->has_preamble) {
        erase_after_last_idle(batch.llrs);
    }
    batch.arrived = d_layout.words;
    batches.push_back(std::move(batch));
    batches.push_back(blank(due, d_layout.words));
}

std::optional<BatchFinder::Stray> BatchFinder::find_stray(const Due& fitted) const
{
    std::optional<Stray> bare;
    for (const SyncCandidate& each : d_candidates) {
        const double bits = (each.time - fitted.clock.start) / fitted.clock.period;
        const double after_its_place = bits - static_cast<double>(batch_bits());
        if (each.correlation < unmistakable || bits < word_bits / 2.0 ||
            after_its_place > word_bits / 2.0 || std::abs(after_its_place) < 0.5) {
            continue;
        }
        if (alternation_of(means({ { each.time, bit_cells }, false, true },
                                 { -shortest_preamble, 0 })) > unmistakable) {
            return bare.value_or(Stray{ each.time, true });
        }
        if (!bare && each.inverted == fitted.inverted) {
            bare = Stray{ each.time, false };
        }
    }
    return bare;
}

BatchFinder::Reading BatchFinder::read(const Due& guess, int64_t witness, double end) const
{
    const Constellation& levels = Constellation::fsk(2);
    const auto bits_before_end = [&](const Clock& clock) {
        return static_cast<int64_t>(
            (std::min(end, static_cast<double>(d_stream.end())) - clock.start) / clock.period);
    };
    // A fit counts its symbols from the witness.
    const int64_t first = -witness * batch_bits();
    const Span reach{ std::min<int64_t>(first, 0) - (guess.is_first ? preamble_bits : 0),
                      first + batch_bits() + word_bits };
    const auto fit_at = [&](double time, std::optional<double> period) {
        return FrameFit(d_stream, levels, d_sync, { time, 0, guess.inverted, 1, 0 }, reach, period);
    };
    FrameFit timing = fit_at(guess.clock.time_of(-first),
                             guess.is_first ? std::nullopt : std::optional(guess.clock.period));
    const int64_t last = std::clamp(first + bits_before_end(guess.clock), word_bits, reach.end);
    timing.refit({ std::min<int64_t>(first, 0), last }, timing.filter());
    double evidence = 0;
    if (guess.is_first) {
        // Only a preamble may help with the clock. Anything else may be out of step.
        evidence = correlation_evidence(alternation_of(timing.values({ -preamble_bits, 0 })),
                                        preamble_bits);
        if (evidence > least_in_all) {
            timing.refit({ -preamble_bits, last }, timing.filter());
        }
    }
    const Due fitted{ { timing.time_of(first), timing.clock().period },
                      guess.inverted,
                      guess.is_first };

    // The sync word alone gives the level, since loud noise may follow.
    const int64_t there = (bits_before_end(fitted.clock) + missing_bits) / word_bits;
    const int64_t words = std::clamp<int64_t>(there - 1, 0, d_layout.words);
    const SoftSymbols symbols = fit_at(timing.time_of(0), fitted.clock.period)
                                    .soft_symbols({ first, first + (1 + words) * word_bits });
    const Equalised equalised = equalise(symbols.data(), symbols.size(), levels);
    Batch batch = blank(fitted, words);
    std::copy(equalised.llrs.begin() + word_bits, equalised.llrs.end(), batch.llrs.begin());

    const double of_sync =
        pattern_evidence(equalised.llrs.data(), word_bits, d_layout.sync.data(), 1, surest_sync_bit)
            .front();
    if (there > 1 + d_layout.words) {
        evidence += correlation_evidence(
            correlation_of(means(next_after(fitted), { 0, word_bits }), d_sync), word_bits);
    }
    std::vector<double> of_words(equalised.evidence.size());
    std::partial_sum(
        equalised.evidence.begin() + 1, equalised.evidence.end(), of_words.begin() + 1);
    evidence += of_sync + *std::max_element(of_words.begin(), of_words.end());
    return { fitted, std::move(batch), of_sync > least_of_sync && evidence > least_in_all };
}

Batch BatchFinder::blank(const Due& due, int64_t arrived) const
{
    return { std::vector<float>(d_layout.words * word_bits),
             { due.clock.start / bit_cells, due.clock.period / bit_cells },
             arrived };
}

// An idle word in its place shows that no samples were lost before it.
void BatchFinder::erase_after_last_idle(std::vector<float>& llrs) const
{
    for (auto word = llrs.end(); word != llrs.begin(); word -= word_bits) {
        double agreement = 0;
        double size = 0;
        for (int64_t j = 0; j < word_bits; ++j) {
            agreement += word[j - word_bits] * sign_of(d_layout.idle[j]);
            size += std::abs(word[j - word_bits]);
        }
        if (agreement > unmistakable * size + 1) {
            return;
        }
        std::fill(word - word_bits, word, 0.0F);
    }
}

} // namespace gr::mbbp
