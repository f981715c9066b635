// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/word_synchroniser.h"

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::mbbp {
namespace {

// A lock needs this evidence, and this lead over every other offset. Evidence is a log likelihood
// ratio.
constexpr double lock_evidence = 25;
constexpr double lock_lead = 14;

// At the end of a stream no more is coming, and this share of both will do.
constexpr double last_share = 0.5;

// A search starts when a CUSUM passes this threshold. A false alarm costs time and no word.
constexpr double alarm = 10;

// While every CUSUM is below this, no word is held back.
constexpr double slight_doubt = 1;

// A neighbouring offset must gain this much on each word, so that words that fit both raise no
// alarm.
constexpr double neighbours_handicap = 0.2;

// A run of words is taken back to where the search began, if that costs no more evidence.
constexpr double benefit_of_doubt = 8;

// After `patience` words a tie goes to the last lock's offset. At most `most_waiting` codewords
// wait for a lock, but always `fewest_waiting` of an interleaver's blocks.
constexpr uint64_t patience = 64;
constexpr uint64_t most_waiting = 1024;
constexpr uint64_t fewest_waiting = 8;

// The codewords that are weighed in an interleaver's block have about this many checks, with which
// one block is enough for a lock on a fair signal.
constexpr size_t weighed_checks = 96;

// The most soft values to decode at once.
constexpr size_t weighing_room = size_t{ 1 } << 18;

// An impulse or an infinity counts for this many times a usual symbol.
constexpr double loudest = 4;

/*!
 * The mean LLR of BPSK at the Es/N0 where half of the code's checks are spent on the noise. The
 * equivocation of a bit is about exp(-1.25 Es/N0). A larger one would overrate the errors of a weak
 * signal, and with a smaller one clean words of a high rate would give no evidence.
 */
double llr_size_for(const Code& code)
{
    const double checks = static_cast<double>(code.n() - code.k()) / static_cast<double>(code.n());
    return -4 * std::log(checks / 2) / 1.25;
}

//! Whether the end of any word and the start of any other make a word, `shift` symbols late.
bool hides_boundaries(const Code& code, size_t shift)
{
    const size_t n = code.n();
    std::vector<uint64_t> word(code.mask().limbs());
    const auto is_word = [&](auto bit) {
        pack_bits(n, word.data(), bit);
        return code.parity_check_matrix().annihilates(word.data());
    };
    const BitMatrix& rows = code.generator_matrix();
    for (size_t i = 0; i < code.k(); ++i) {
        if (!is_word([&](size_t j) { return j + shift < n && rows.get(i, j + shift); }) ||
            !is_word([&](size_t j) { return j + shift >= n && rows.get(i, j + shift - n); })) {
            return false;
        }
    }
    return is_word(
        [&](size_t j) { return code.mask().get(0, j) != code.mask().get(0, (j + shift) % n); });
}

std::shared_ptr<const Code> with_visible_boundaries(std::shared_ptr<const Code> code)
{
    if (!code) {
        refuse("word sync needs a Code");
    }
    for (size_t shift = 1; shift < code->n(); ++shift) {
        if (hides_boundaries(*code, shift)) {
            refuse("this code cannot show where its words start: a stream of them that is ",
                   shift,
                   " symbols late is all codewords too; send a sync word, and use frame_sync");
        }
    }
    return code;
}

std::vector<uint32_t> places_in_order(size_t count)
{
    std::vector<uint32_t> places(count);
    std::iota(places.begin(), places.end(), 0);
    return places;
}

std::vector<uint32_t> places_to_weigh(const Code& code, const Interleaver& interleaver)
{
    if (code.k() == code.n()) {
        refuse("a code without checks cannot show where an interleaver's blocks start");
    }
    const size_t words = (weighed_checks - 1) / (code.n() - code.k()) + 1;
    std::vector<uint32_t> places = interleaver.places();
    places.resize(std::min(places.size(), words * code.n()));
    return places;
}

} // namespace

WordSynchroniser::WordSynchroniser(std::shared_ptr<const Code> code,
                                   const Interleaver& interleaver,
                                   Listener& listener)
    : d_evidence(std::move(code), 0),
      d_n(interleaver.size()),
      d_places(places_to_weigh(d_evidence.code(), interleaver)),
      d_most_waiting(std::max(most_waiting * d_evidence.code().n() / d_n, fewest_waiting)),
      d_llr_size(llr_size_for(d_evidence.code())),
      d_listener(listener)
{
    reset();
}

WordSynchroniser::WordSynchroniser(std::shared_ptr<const Code> code, Listener& listener)
    : d_evidence(with_visible_boundaries(std::move(code)), 0),
      d_n(d_evidence.code().n()),
      d_places(places_in_order(d_n)),
      d_most_waiting(most_waiting),
      d_llr_size(llr_size_for(d_evidence.code())),
      d_listener(listener)
{
    reset();
}

void WordSynchroniser::reset()
{
    d_symbols = {};
    d_waiting = 0;
    begin_search();
    d_had_lock = false;
}

void WordSynchroniser::push(const float* symbols, size_t count)
{
    d_symbols.append(symbols, count);
    while (d_next + (d_offsets.empty() ? d_n + 1 : 2 * d_n - 1) <= end()) {
        if (d_offsets.empty()) {
            track();
        } else {
            search();
        }
    }
    // One symbol stays, for the earlier neighbour.
    d_symbols.forget_before(static_cast<int64_t>(d_waiting) - 1);
}

void WordSynchroniser::finish()
{
    if (!d_offsets.empty()) {
        lock_if_clear(last_share * lock_evidence, last_share * lock_lead, true);
    }
    if (d_offsets.empty()) {
        release(end());
    }
    d_waiting = end();
}

std::vector<double> WordSynchroniser::evidence_at(uint64_t first, size_t count) const
{
    const float* symbols = d_symbols.from(first);
    std::vector<float> scaled(d_n + count - 1);
    const auto mean_magnitude = [&](double limit) {
        double sum = 0;
        double counted = 0;
        for (size_t j = 0; j < scaled.size(); ++j) {
            const bool counts = symbols[j] != 0 && std::abs(symbols[j]) < limit;
            sum += counts ? std::abs(symbols[j]) : 0;
            counted += counts ? 1 : 0;
        }
        return counted > 0 ? sum / counted : 1;
    };
    const double usual = mean_magnitude(loudest * mean_magnitude(INFINITY));
    for (size_t j = 0; j < scaled.size(); ++j) {
        const double size = std::isnan(symbols[j]) ? 0 : symbols[j] / usual;
        scaled[j] = static_cast<float>(d_llr_size * std::clamp(size, -loudest, loudest));
    }

    std::vector<double> evidence(count);
    const size_t batch = std::max<size_t>(weighing_room / d_places.size(), 1);
    const size_t codewords = d_places.size() / d_evidence.code().n();
    for (size_t start = 0; start < count; start += batch) {
        std::vector<float> values(std::min(batch, count - start) * d_places.size());
        for (size_t i = 0, offset = start; i < values.size(); ++offset) {
            for (const uint32_t place : d_places) {
                values[i++] = scaled[offset + place];
            }
        }
        const std::vector<double> each = d_evidence.weigh(values, CodeEvidence::Codewords::best);
        for (size_t i = 0; i < each.size(); ++i) {
            evidence[start + i / codewords] += each[i];
        }
    }
    return evidence;
}

void WordSynchroniser::track()
{
    const std::vector<double> evidence = evidence_at(d_next - 1, 3);
    d_next += d_n;
    for (size_t i = 0; i < d_cusums.size(); ++i) {
        const double rival = i == 1 ? 0 : evidence[i] - neighbours_handicap;
        d_cusums[i] = std::max(d_cusums[i] + rival - evidence[1], 0.0);
    }
    const double doubt = *std::max_element(d_cusums.begin(), d_cusums.end());
    if (doubt < slight_doubt) {
        release(d_next);
    } else if (doubt > alarm || d_next - d_waiting > d_most_waiting * d_n) {
        begin_search();
    }
}

void WordSynchroniser::begin_search()
{
    d_had_lock = true;
    d_origin = d_next = d_waiting;
    d_offsets.clear();
    for (size_t i = 0; i < d_n; ++i) {
        d_offsets.push_back({ 0, 0, d_origin + i });
    }
}

void WordSynchroniser::search()
{
    const std::vector<double> evidence = evidence_at(d_next, d_n);
    d_next += d_n;
    for (size_t i = 0; i < d_n; ++i) {
        Offset& offset = d_offsets[i];
        offset.total += evidence[i];
        offset.run += evidence[i];
        if (offset.run <= 0) {
            offset = { offset.total, 0, d_next + i };
        }
    }
    const uint64_t words = (d_next - d_origin) / d_n;
    if (words > d_most_waiting) {
        d_waiting += d_n;
    }
    lock_if_clear(lock_evidence, lock_lead, words >= patience);
    if (words == d_most_waiting && std::any_of(d_offsets.begin(), d_offsets.end(), [](auto& each) {
            return each.run > 4 * lock_evidence;
        })) {
        d_listener.note_ambiguity();
    }
}

void WordSynchroniser::lock_if_clear(double evidence, double lead, bool out_of_patience)
{
    const auto by_run = [](const Offset& a, const Offset& b) { return a.run < b.run; };
    auto best = std::max_element(d_offsets.begin(), d_offsets.end(), by_run);
    const auto is_close = [&](const Offset& other) { return other.run > best->run - lead; };
    if (best->run < evidence) {
        return;
    }
    if (std::count_if(d_offsets.begin(), d_offsets.end(), is_close) > 1) {
        if (!d_had_lock || !out_of_patience || !is_close(d_offsets[0])) {
            return;
        }
        best = d_offsets.begin();
    }

    const auto offset = static_cast<size_t>(best - d_offsets.begin());
    // After a short fade the words keep their count.
    const bool goes_on = d_had_lock && offset == 0 && best->start - d_origin <= patience * d_n;
    const bool from_origin = goes_on || best->total > best->run - benefit_of_doubt;
    d_announce = !goes_on || d_waiting != d_origin;
    d_waiting = std::max(d_waiting + offset, from_origin ? 0 : best->start);
    d_next += offset;
    d_offsets.clear();
    d_cusums = {};
    release(d_next);
}

void WordSynchroniser::release(uint64_t end)
{
    for (; d_waiting + d_n <= end; d_waiting += d_n) {
        const float* values = d_symbols.from(d_waiting);
        d_listener.take_word(values, d_waiting, std::exchange(d_announce, false));
    }
}

} // namespace gr::mbbp
