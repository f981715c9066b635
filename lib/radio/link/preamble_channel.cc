// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/preamble_channel.h"

#include "radio/link/fading.h"

namespace gr::mbbp {
namespace {

// An echo must explain this many times the noise in the sync word for the header to be equalised.
// One false detection in ten has such an echo. The equaliser is designed for the SNR that follows.
constexpr double sync_ray_evidence = 5.5;
constexpr double header_design_snr = 4;

//! The unknown symbols after the known ones look like echoes that would show only above this SNR.
constexpr double highest_echo_snr = 10;

//! A header is followed through a fade as if its noise had this share of the power.
constexpr float fading_header_noise = 0.02F;

/*!
 * The rays of the first symbols, which are known.
 * \param detuning The frequency of their carrier.
 * \param evidence That an echo needs, in units of what the ray that was found leaves unexplained.
 */
template <class Bits>
Multipath rays_of(const HalfSymbols& received, const Bits& bits, double detuning, double evidence)
{
    const size_t count = bits.size();
    PreambleSymbols sent;
    std::transform(bits.begin(), bits.end(), sent.begin(), sign_of);
    rotate(sent.data(), count, detuning);
    const auto energy = static_cast<double>(count);
    const double power = energy_of(received.at(0, 0), count) / energy;
    const double found = std::norm(inner_product(received.at(0, 0), sent.data(), count) / energy);
    const double noise = std::max(power - found, power / highest_echo_snr);
    return RayStatistics(received, 0, sent.data(), count, energy).fit(evidence * noise);
}

} // namespace

std::optional<PreambleSymbols> without_echoes(const HalfSymbols& received, Equaliser& equaliser)
{
    const Multipath path = rays_of(received, sync_word, 0, sync_ray_evidence);
    if (path.rays.size() == 1) {
        return std::nullopt;
    }
    PreambleSymbols symbols;
    equaliser.run(received, 0, path, 1, { {}, header_design_snr }, symbols.data());
    return symbols;
}

std::array<PreambleSymbols, 2> without_fading(const PreambleSymbols& symbols)
{
    constexpr size_t first = sync_symbols - 8;
    PreambleSymbols turned;
    Complex start;
    for (size_t k = 0; k < sync_symbols; ++k) {
        turned[k] = sign_of(sync_word[k]) * std::abs(symbols[k]);
        start += k < first ? 0 : symbols[k] * sign_of(sync_word[k]) / float{ sync_symbols - first };
    }
    PreambleSymbols gains;
    PreambleSymbols means;
    GainFollower(Constellation::bpsk(), start)
        .follow(&symbols[first],
                gains.size() - first,
                fading_header_noise,
                &gains[first],
                &means[first]);

    size_t weakest = sync_symbols;
    for (size_t k = sync_symbols; k < preamble_symbols; ++k) {
        turned[k] = times(symbols[k], std::conj(gains[k])) / std::max(std::abs(gains[k]), 0.1F);
        weakest = std::norm(gains[k]) < std::norm(gains[weakest]) ? k : weakest;
    }
    PreambleSymbols slipped = turned;
    std::transform(turned.begin() + weakest, turned.end(), &slipped[weakest], std::negate<>());
    return { turned, slipped };
}

bool shows_echoes(const HalfSymbols& received, const PreambleBits& bits, double detuning)
{
    return rays_of(received, bits, detuning, sure_ray_evidence).rays.size() > 1;
}

} // namespace gr::mbbp
