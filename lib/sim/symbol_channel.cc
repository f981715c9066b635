// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/symbol_channel.h"

#include "code/split_mix.h"

#include <cmath>

namespace gr::mbbp {
namespace {

void fill_parts(GaussianSource& source, Complex* values, size_t count)
{
    source.fill(reinterpret_cast<float*>(values), 2 * count);
}

} // namespace

SymbolChannel::SymbolChannel(const FadingModel& model, uint64_t seed)
    : d_model(model), d_noise(seed), d_paths(SplitMix(seed).next())
{
    model.check();
    if (model.doppler > 0) {
        d_doppler.emplace(model.doppler, SplitMix(seed).next());
    }
}

void SymbolChannel::scatter(Complex* values, size_t count)
{
    if (d_doppler) {
        d_doppler->fill(values, count);
    } else if (d_model.fade_symbols == 1) {
        fill_parts(d_paths, values, count);
    } else {
        for (size_t i = 0; i < count; ++i, --d_held_for) {
            if (d_held_for == 0) {
                fill_parts(d_paths, &d_held, 1);
                d_held_for = d_model.fade_symbols;
            }
            values[i] = d_held;
        }
    }
}

void SymbolChannel::pass(
    const Complex* symbols, size_t count, double noise_variance, Complex* received, Complex* gains)
{
    const auto deviation = static_cast<float>(std::sqrt(noise_variance / 2));
    fill_parts(d_noise, received, count);
    if (!d_model.fades()) {
        std::fill_n(gains, count, 1);
        for (size_t i = 0; i < count; ++i) {
            received[i] = symbols[i] + deviation * received[i];
        }
        return;
    }

    const auto steady = static_cast<float>(std::sqrt(d_model.k_factor / (d_model.k_factor + 1)));
    const auto scattered = static_cast<float>(std::sqrt(0.5 / (d_model.k_factor + 1)));
    scatter(gains, count);
    for (size_t i = 0; i < count; ++i) {
        gains[i] = steady + scattered * gains[i];
        received[i] = times(gains[i], symbols[i]) + deviation * received[i];
    }
}

} // namespace gr::mbbp
