// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/frame_reader.h"

#include "radio/sync/fsk_equaliser.h"

#include <algorithm>
#include <numeric>

namespace gr::mbbp {
namespace {

// The first window reaches this many symbols from the sync word. Each later one has a stride of new
// symbols, and as many old ones.
constexpr int64_t core_reach = 200;
constexpr int64_t stride = 128;

// The symbols before a frame that may be fitted with it: a DMR burst's, and a preamble's. Where the
// noise has less variance, the frame's own are enough.
constexpr std::array<int64_t, 2> histories = { 48, 240 };
constexpr double variance_for_history = 0.1;

// A part of one signal gains this much evidence by chance if it gets its own fit and noise level.
constexpr double gain_of_a_split = 4;

// A weaker candidate could hardly be a frame that decodes, and noise gives two in 100 symbols.
constexpr double weakest_candidate = 3.5;

// A frame that lacks no more evidence than this after a first look gets a closer one.
constexpr double most_shortfall = 8;
constexpr double shortfall_share = 0.55; // of the evidence that it needs

// The log odds that other data has two levels where four are looked for. Sync words of outer levels
// are far likelier in it.
constexpr double odds_of_two_levels = -2;

// Any input gains the first of these, as evidence, from the search for a clock and a filter, and
// noise gains the second besides. To tune: take the least that keep the false frames near
// false_rate, in
//     .venv/bin/python benchmarks/frame_sync.py noise
constexpr double gain_of_timing = 1;
constexpr double gain_of_noise = 1.3;

// In a weak signal, true frames have little evidence against other data. So where it is clear that
// there is a signal, they need up to this much less: nothing at the first variance of the noise,
// and all from the second on. Both are over the outer levels' power.
constexpr double most_lenience = 4.6;
constexpr std::array<double, 2> weak_variances = { 0.2, 0.45 };

// The chance that a true frame's bits are too damaged to look like codewords.
constexpr double damage_chance = 0.05;

// A body cannot be decoded where its sync word has less evidence.
constexpr double weakest_with_a_body = 8;

// A frame is equalised if it has so many symbols, with those fitted before it, and so much noise
// that bits are in doubt. The result stands if it has at most this share of that noise, and at
// most this variance. With more, the equaliser can mistake noise for levels.
constexpr int64_t least_to_equalise = 96;
constexpr double variance_to_equalise = 0.04;
constexpr double share_when_equalised = 0.6;
constexpr double most_when_equalised = 0.2;

// A click can turn any bit, however clean.
constexpr float surest_llr = 12;

//! Moves a fit on to the symbol `until`, and calls visit(symbols) as each stride of them is fitted.
template <class Visit>
void follow_on(FrameFit& fit, int64_t earliest, int64_t until, Visit visit)
{
    for (int64_t done = fit.window().end; done < until; done += stride) {
        const int64_t end = std::min(done + stride, until);
        fit.refit({ std::max(end - 2 * stride, earliest), end }, fit.filter());
        visit(Span{ done, end });
    }
}

} // namespace

FrameReader::FrameReader(const Framing& framing, const CellStream& stream)
    : d_layout(framing.layout()), d_stream(stream), d_levels(Constellation::fsk(d_layout.levels))
{
    for (const std::vector<uint8_t>& bits : d_layout.sync) {
        std::vector<double>& word = d_sync_words.emplace_back();
        for (const Complex level : d_levels.map(bits)) {
            word.push_back(level.real());
        }
    }
    const auto width = static_cast<int64_t>(d_levels.bits());
    for (const int64_t place : d_layout.take) {
        const int64_t from_sync = place + static_cast<int64_t>(d_layout.sync.front().size());
        const int64_t bit = (from_sync % width + width) % width;
        d_places.push_back(
            { (from_sync - bit) / width, static_cast<size_t>(bit), d_places.size() });
    }
    std::sort(d_places.begin(), d_places.end(), [](auto a, auto b) { return a.symbol < b.symbol; });
    const auto sync_symbols = static_cast<int64_t>(d_sync_words.front().size());
    d_frame = { std::min<int64_t>(d_places.front().symbol, 0),
                std::max(d_places.back().symbol + 1, sync_symbols) };
    d_core = { std::max(d_frame.begin, -core_reach),
               std::min(d_frame.end, sync_symbols + core_reach) };
    if (d_layout.code) {
        const size_t words = d_places.size() / d_layout.code->n();
        d_most_of_code = static_cast<double>(words) * d_code.emplace(d_layout.code, 1).most();
    }
}

double FrameReader::least_candidate_evidence(double needed) const
{
    return std::max({ std::min(weakest_candidate, needed / 3),
                      (needed - d_most_of_code) / 2,
                      d_layout.length_field ? std::min(weakest_with_a_body, 2 * needed / 3) : 0 });
}

double FrameReader::signal_evidence(const FrameFit& fit, bool trusts_the_eye) const
{
    const auto [from, to] = weak_variances;
    const double variance = fit.variance() / std::pow(d_levels.peak(), 2);
    const double lenience = most_lenience * std::clamp((variance - from) / (to - from), 0.0, 1.0);
    const double eye =
        std::min<double>(fit.eye_evidence(fit.window()), trusts_the_eye ? INFINITY : 0);
    if (d_stream.cells_per_symbol() == 1) {
        return fit.sync_evidence() + std::min(eye, lenience);
    }
    const double of_signal = eye + fit.clock_evidence() - gain_of_noise;
    return fit.sync_evidence() + std::min(of_signal, lenience) - gain_of_timing;
}

Span FrameReader::reach() const
{
    return { std::min(d_frame.begin, d_core.begin - histories.back()), d_frame.end };
}

std::optional<ScoredFrame> FrameReader::read(const SyncCandidate& candidate, double needed) const
{
    if (candidate.evidence < least_candidate_evidence(needed)) {
        return std::nullopt;
    }
    FrameFit fit(d_stream, d_levels, d_sync_words[candidate.word], candidate, reach());
    fit.refit(d_core, fit.filter());
    // Following a long frame takes long, so there the code is not left to speak for it alone.
    const bool is_long = d_core.begin > d_frame.begin || d_core.end < d_frame.end;
    const double from_code = std::min(d_most_of_code, is_long ? needed / 2 : INFINITY);
    const double shortfall = std::min(most_shortfall, shortfall_share * needed);
    if (!(signal_evidence(fit) + from_code + shortfall >= needed) ||
        (d_code && !is_long &&
         score(fit, candidate, CodeEvidence::Codewords::best).evidence + shortfall < needed)) {
        return std::nullopt;
    }
    // A body needs a far stronger signal than a header does, and has the equaliser for its filter.
    if (!d_layout.length_field) {
        fit = with_best_filter(with_history(fit, candidate.time));
    }
    // Only in white Gaussian noise does an eye show a signal.
    const double squelch_penalty =
        fit.has_white_noise() ? 0 : signal_evidence(fit) - signal_evidence(fit, false);
    const double penalty = two_level_penalty(fit) + squelch_penalty;
    if (!(signal_evidence(fit) - penalty + from_code >= needed)) {
        return std::nullopt;
    }
    ScoredFrame scored = score(fit, candidate, CodeEvidence::Codewords::all);
    scored.evidence -= penalty;
    return scored.evidence >= needed ? std::optional(std::move(scored)) : std::nullopt;
}

double FrameReader::two_level_penalty(const FrameFit& fit) const
{
    if (d_levels.size() == 2) {
        return 0;
    }
    // What went before may be a preamble of outer levels, and so can only speak for four.
    const double before = fit.two_level_evidence({ fit.window().begin, d_core.begin });
    return std::max(fit.two_level_evidence(d_core) + std::min(before, 0.0) + odds_of_two_levels,
                    0.0);
}

FrameFit FrameReader::with_history(const FrameFit& fit, double time) const
{
    FrameFit best = fit;
    double most = fit.sync_evidence() + fit.eye_evidence(d_core);
    const auto in_stream = static_cast<int64_t>(time) / d_stream.cells_per_symbol();
    for (const int64_t history : histories) {
        const int64_t begin = std::max(d_core.begin - history, -in_stream);
        if (fit.variance() < variance_for_history || begin > best.window().begin - 16) {
            break;
        }
        FrameFit trial = best;
        trial.refit({ begin, d_core.end }, fit.filter());
        const double evidence = trial.sync_evidence() + trial.eye_evidence(d_core) +
                                trial.eye_evidence({ begin, d_core.begin });
        if (!(evidence + gain_of_a_split > most)) {
            break;
        }
        most = evidence;
        best = std::move(trial);
    }
    return best;
}

FrameFit FrameReader::with_best_filter(const FrameFit& fit) const
{
    const auto fitness = [](const FrameFit& each) {
        return each.sync_evidence() + each.eye_evidence(each.window());
    };
    FrameFit best = fit;
    for (size_t i = 1; i < d_stream.filters().size(); ++i) {
        FrameFit trial = fit;
        trial.refit(fit.window(), d_stream.filters()[i]);
        if (fitness(trial) > fitness(best)) {
            best = std::move(trial);
        }
    }
    return best;
}

ScoredFrame FrameReader::score(const FrameFit& fit,
                               const SyncCandidate& candidate,
                               CodeEvidence::Codewords codewords) const
{
    std::vector<float> llrs(d_places.size());
    const Span whole{ std::min(fit.window().begin, d_frame.begin), d_frame.end };
    const bool may_equalise = codewords == CodeEvidence::Codewords::all &&
                              whole.end - whole.begin >= least_to_equalise &&
                              fit.variance() > variance_to_equalise;
    SoftSymbols seen(may_equalise ? whole.end - whole.begin : 0);
    const auto take = [&](const FrameFit& each, Span symbols) {
        write_llrs(
            symbols, llrs, [&](int64_t symbol, size_t bit) { return each.llr(symbol, bit); });
        if (may_equalise) {
            const SoftSymbols more = each.soft_symbols(symbols);
            std::copy(more.begin(), more.end(), &seen[symbols.begin - whole.begin]);
        }
    };
    take(fit, fit.window());
    FrameFit late = fit;
    follow_on(late, d_frame.begin, d_frame.end, [&](Span symbols) { take(late, symbols); });
    FrameFit early = fit;
    for (int64_t done = d_core.begin; done > d_frame.begin; done -= stride) {
        const int64_t begin = std::max(done - stride, d_frame.begin);
        early.refit({ begin, std::min(begin + 2 * stride, d_frame.end) }, fit.filter());
        take(early, { begin, done });
    }
    if (may_equalise) {
        equalise_frame(seen, whole.begin, fit.variance(), llrs);
    }

    // Where the sync word has bits that are wrong and look sure, so may the rest.
    if (const double clicks = fit.click_share(); clicks > 0) {
        const auto surest = static_cast<float>(std::log(1 / std::min(clicks, 0.25) - 1));
        for (float& llr : llrs) {
            llr = std::clamp(llr, -surest, surest);
        }
    }

    const double half = static_cast<double>(d_stream.cells_per_symbol()) / 2;
    const bool is_whole =
        early.time_of(d_frame.begin) + half > 0 &&
        late.time_of(d_frame.end - 1) + half < static_cast<double>(d_stream.end());
    const double time = fit.time_of(0);
    const double of_code = code_evidence(llrs, codewords);
    const auto sample =
        static_cast<uint64_t>(std::round(std::max(time * d_stream.samples_per_cell(), 0.0)));
    return { { std::move(llrs),
               sample,
               10 * std::log10(d_levels.mean_power() / (2 * fit.variance())),
               candidate.inverted,
               candidate.word },
             time,
             is_whole ? signal_evidence(fit) + of_code : -INFINITY,
             of_code,
             std::move(late) };
}

void FrameReader::equalise_frame(const SoftSymbols& symbols,
                                 int64_t first,
                                 double variance,
                                 std::vector<float>& llrs) const
{
    int64_t done = first;
    for (const BurstEqualiser::Part& part : BurstEqualiser(d_levels).push(symbols, true)) {
        const Span span{ done, done + static_cast<int64_t>(part.times.size()) };
        if (part.variance < std::min(share_when_equalised * variance, most_when_equalised)) {
            write_llrs(span, llrs, [&](int64_t symbol, size_t bit) {
                return part.llrs[(symbol - span.begin) * d_levels.bits() + bit];
            });
        }
        done = span.end;
    }
}

Span FrameReader::size_body(Frame& frame) const
{
    if (!d_code || !d_layout.length_field) {
        return { d_frame.end, d_frame.end };
    }
    const CodeEvidence::Messages header = d_code->decode(frame.llr);
    size_t bytes = 0;
    for (size_t i = 0; i < d_layout.length_field->bits; ++i) {
        bytes = bytes << 1 | header.bits[d_layout.length_field->first + i];
    }
    frame.body.resize(8 * bytes);
    frame.length_confidence = header.confidence;
    return { d_frame.end, d_frame.end + static_cast<int64_t>(frame.body.size() / d_levels.bits()) };
}

void FrameReader::read_body(ScoredFrame& scored, Span symbols) const
{
    FrameFit& fit = scored.fit;
    SoftSymbols seen = fit.soft_symbols(fit.window());
    const size_t before = seen.size() * d_levels.bits();
    follow_on(fit, fit.window().begin, symbols.end, [&](Span span) {
        const SoftSymbols more = fit.soft_symbols(span);
        seen.insert(seen.end(), more.begin(), more.end());
    });
    std::vector<float> llrs;
    for (SoftSymbol& symbol : seen) {
        const auto middle = static_cast<int64_t>(symbol.time) + d_stream.cells_per_symbol() / 2;
        symbol.value = middle < d_stream.end() ? symbol.value : NAN;
    }
    for (const BurstEqualiser::Part& part : BurstEqualiser(d_levels).push(seen, true)) {
        llrs.insert(llrs.end(), part.llrs.begin(), part.llrs.end());
    }
    scored.frame.body.assign(llrs.data() + before, llrs.data() + llrs.size());
}

template <class Llr>
void FrameReader::write_llrs(Span symbols, std::vector<float>& llrs, Llr llr) const
{
    auto place = std::partition_point(d_places.begin(), d_places.end(), [&](const Place& each) {
        return each.symbol < symbols.begin;
    });
    for (; place != d_places.end() && place->symbol < symbols.end; ++place) {
        const bool scrambled = !d_layout.mask.empty() && d_layout.mask[place->index] != 0;
        const auto value = static_cast<float>(llr(place->symbol, place->bit));
        llrs[place->index] = scrambled ? -value : value;
    }
}

double FrameReader::code_evidence(std::vector<float> llrs, CodeEvidence::Codewords codewords) const
{
    if (!d_code) {
        return 0;
    }
    for (float& llr : llrs) {
        llr = std::clamp(llr, -surest_llr, surest_llr);
    }
    const std::vector<double> words = d_code->weigh(llrs, codewords);
    const double whole = std::accumulate(words.begin(), words.end(), std::log1p(-damage_chance));
    const double damaged = std::log(damage_chance);
    return std::max(whole, damaged) + std::log1p(std::exp(-std::abs(whole - damaged)));
}

} // namespace gr::mbbp
