// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/header_reader.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// The sync word alone does not give the frequency well enough to carry its phase through the
// header. So these errors are tried, in symbol rates, and the likeliest few are decoded.
constexpr double detuning_step = 0.0016;
constexpr int most_steps = 5;
constexpr size_t decoded_trials = 3;

// The least correlation coefficient of the preamble with the in-phase part of its symbols. Unlike
// a test of energy, it is as hard to pass for other BPSK as for noise. A true preamble has about
// sqrt(2s / (1 + 2s)) at an Es/N0 of s, so this is reached at -5 dB.
constexpr double least_correlation = 0.62;

//! An equaliser or a gain that is fitted to noise raises the correlation by about this much, times
//! the share of the sync word's energy that was not explained.
constexpr double corrections_handicap = 0.1;

//! Only a burst whose sync word has this match is followed through a fade in its header.
constexpr float least_fading_match = 0.35F;

//! The pulse's own intersymbol interference is about this far down.
constexpr double highest_snr = 1e4;

constexpr double margin = MatchedFilter::reach;

DecoderSettings header_settings()
{
    DecoderSettings settings;
    // As good as ML here, and quicker than automatic on a few frames.
    settings.algorithm = Algorithm::osd;
    settings.order = 3;
    return settings;
}

//! The sum of the first symbols, each times the sign of its bit.
template <class Bits>
Complex correlate(const HeaderReader::Symbols& symbols, const Bits& bits)
{
    Complex sum;
    for (size_t k = 0; k < bits.size(); ++k) {
        sum += symbols[k] * sign_of(bits[k]);
    }
    return sum;
}

//! The real parts, after turning the symbols back by the angle of `carrier`.
std::array<float, preamble_symbols> in_phase(const HeaderReader::Symbols& symbols, Complex carrier)
{
    carrier /= std::max(std::sqrt(std::norm(carrier)), 1e-30F);
    std::array<float, preamble_symbols> parts;
    for (size_t k = 0; k < parts.size(); ++k) {
        parts[k] = times(symbols[k], std::conj(carrier)).real();
    }
    return parts;
}

//! The correlation coefficient of the bits with the part of the symbols that is in phase with them.
double coefficient(const HeaderReader::Symbols& symbols, const PreambleBits& bits)
{
    const Complex carrier = correlate(symbols, bits);
    double energy = 0;
    for (const float part : in_phase(symbols, carrier)) {
        energy += part * part;
    }
    return std::sqrt(std::norm(carrier) / (preamble_symbols * energy));
}

/*!
 * Fits the bits and a DC offset together, since taking out the samples' mean also took out theirs.
 * \param dc_frequency Where that offset lies among the symbols.
 */
Level level_of(const HeaderReader::Symbols& symbols, const PreambleBits& bits, double dc_frequency)
{
    constexpr double count = preamble_symbols;
    HeaderReader::Symbols tone;
    tone.fill(1);
    rotate(tone.data(), tone.size(), dc_frequency);
    const std::complex<double> offset =
        inner_product(symbols.data(), tone.data(), tone.size()) / count;
    const std::complex<double> overlap = std::complex<double>(correlate(tone, bits)) / count;
    const std::complex<double> fit =
        std::complex<double>(correlate(symbols, bits)) / count - offset * overlap;
    const double share = 1 - std::norm(overlap);
    const double power = energy_of(symbols.data(), symbols.size()) / count;
    const double noise = power - std::norm(offset) - std::norm(fit) / share;
    return { std::abs(fit) / share, std::max(noise, power / highest_snr) / 2 };
}

//! A format that a weak burst could not use must pass a higher test, so that few false headers
//! come.
double least_correlation_for(const Header& header)
{
    if (!header.is_valid()) {
        return 0.9; // So clear a header of a later format is not mistaken for another.
    }
    if (header.format.modulation == Modulation::qpsk) {
        return least_correlation + 0.08;
    }
    return least_correlation + (header.format.has_pilots ? 0.015 : 0);
}

} // namespace

HeaderReader::HeaderReader(const MatchedFilter& filter)
    : d_decoder(header_code(), {}, header_settings()), d_baseband(filter)
{
    for (int steps = -most_steps; steps <= most_steps; ++steps) {
        Trial& trial = d_trials.emplace_back();
        trial.detuning = steps * detuning_step;
        trial.phasors.fill(1);
        rotate(trial.phasors.data(), trial.phasors.size(), -trial.detuning);
    }
}

int64_t HeaderReader::begin(const Detection& detection) const
{
    return std::llround(detection.time - margin * d_baseband.samples_per_symbol());
}

int64_t HeaderReader::end(const Detection& detection) const
{
    return std::llround(detection.time +
                        (preamble_symbols + margin) * d_baseband.samples_per_symbol());
}

HeaderReader::Symbols HeaderReader::symbols_at(double time) const
{
    Symbols symbols;
    d_baseband.sample({ time, d_baseband.samples_per_symbol() }, symbols.size(), symbols.data());
    return symbols;
}

std::optional<Preamble> HeaderReader::read(const SlidingBuffer<Complex>& stream,
                                           const Detection& detection)
{
    d_baseband.load(stream, begin(detection), end(detection), detection.frequency);
    const SymbolClock clock{ detection.time, d_baseband.samples_per_symbol() };
    HalfSymbols received(d_baseband, clock, preamble_symbols);
    if (d_baseband.cancel_tones_in(received.at(0, 0), preamble_symbols)) {
        received = HalfSymbols(d_baseband, clock, preamble_symbols);
    }
    received.scale(std::sqrt(preamble_symbols / energy_of(received.at(0, 0), preamble_symbols)));
    Symbols symbols;
    std::copy_n(received.at(0, 0), preamble_symbols, symbols.begin());

    std::optional<Hypothesis> hypothesis = decode(symbols, 0);
    const double handicap = corrections_handicap * (1 - detection.match);
    const auto consider = [&](const Symbols& corrected) {
        const std::optional<Hypothesis> other = decode(corrected, handicap);
        // To replace another header it must be clearly better, since it had more freedom.
        const bool differs = other && hypothesis && !(other->header == hypothesis->header);
        if (other && (!hypothesis ||
                      other->correlation > hypothesis->correlation + (differs ? handicap : 0))) {
            hypothesis = other;
        }
    };
    const auto is_open = [&] { return !hypothesis || hypothesis->correlation < 1 - handicap; };
    if (is_open()) {
        if (const std::optional<Symbols> equalised = without_echoes(received, d_equaliser)) {
            consider(*equalised);
        }
    }
    if (is_open() && detection.match > least_fading_match) {
        for (const Symbols& followed : without_fading(symbols)) {
            consider(followed);
        }
    }
    if (!hypothesis || !hypothesis->header.is_valid()) {
        return std::nullopt;
    }
    return refine(detection, *hypothesis);
}

std::optional<HeaderReader::Hypothesis> HeaderReader::decode(const Symbols& symbols,
                                                             double handicap)
{
    rank_trials(symbols);
    std::array<float, decoded_trials * header_symbols> soft;
    Whitening whitening(sync_symbols);
    for (size_t j = 0; j < header_symbols; ++j) {
        const float sign = -sign_of(whitening.next());
        for (size_t rank = 0; rank < decoded_trials; ++rank) {
            soft[rank * header_symbols + j] = sign * d_ranked[rank]->in_phase[sync_symbols + j];
        }
    }
    std::array<uint8_t, soft.size()> messages;
    d_decoder.decode(soft.data(), decoded_trials, { messages.data() });

    std::optional<Hypothesis> best;
    for (size_t rank = 0; rank < decoded_trials; ++rank) {
        const Header header = header_of(&messages[rank * d_decoder.code().k()]);
        const Trial& trial = *d_ranked[rank];
        const double fit = coefficient(trial.symbols, preamble_bits(header)) - handicap;
        if (fit > least_correlation_for(header) && (!best || fit > best->correlation)) {
            best = Hypothesis{ header, trial.detuning, fit };
        }
    }
    return best;
}

void HeaderReader::rank_trials(const Symbols& symbols)
{
    d_ranked.clear();
    for (Trial& trial : d_trials) {
        std::transform(symbols.begin(),
                       symbols.end(),
                       trial.phasors.begin(),
                       trial.symbols.begin(),
                       times<float>);
        const Complex carrier = correlate(trial.symbols, sync_word);
        trial.in_phase = in_phase(trial.symbols, carrier);
        trial.score = std::sqrt(std::norm(carrier));
        for (size_t k = sync_symbols; k < preamble_symbols; ++k) {
            trial.score += std::abs(trial.in_phase[k]);
        }
        d_ranked.push_back(&trial);
    }
    std::partial_sort(d_ranked.begin(),
                      d_ranked.begin() + decoded_trials,
                      d_ranked.end(),
                      [](const Trial* a, const Trial* b) { return a->score > b->score; });
}

Preamble HeaderReader::refine(Detection detection, const Hypothesis& hypothesis) const
{
    const PreambleBits bits = preamble_bits(hypothesis.header);
    double detuning = hypothesis.detuning;
    const auto strength = [&](Symbols symbols, double offset) {
        rotate(symbols.data(), symbols.size(), -offset);
        return std::abs(correlate(symbols, bits));
    };
    detection.time = climb(detection.time, 0.2 * d_baseband.samples_per_symbol(), [&](double time) {
        return strength(symbols_at(time), detuning);
    });
    Symbols symbols = symbols_at(detection.time);
    const auto height = [&](double tried) { return strength(symbols, tried); };
    detuning = climb(detuning, detuning_step, height);
    detection.frequency += detuning;

    rotate(symbols.data(), symbols.size(), -detuning);
    const Level level = level_of(symbols, bits, -detection.frequency);
    const HalfSymbols received(d_baseband,
                               { detection.time, d_baseband.samples_per_symbol() },
                               bits.size(),
                               1 / level.amplitude);
    const bool has_echoes = shows_echoes(received, bits, detuning);
    const double correlation = std::max(coefficient(symbols, bits), hypothesis.correlation);
    return { detection, hypothesis.header, level, correlation, has_echoes };
}

} // namespace gr::mbbp
