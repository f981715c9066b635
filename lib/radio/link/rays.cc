// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/rays.h"

#include "radio/link/modulator.h"

#include <cmath>

namespace gr::mbbp {
namespace {

constexpr size_t most_rays = 14;

//! This share is added to the diagonal, since rays half a symbol apart are nearly dependent.
constexpr double ridge = 3e-3;

//! The pulse behind the matched filter, `delay` half symbols from its peak, within its span.
float raised_cosine(int delay)
{
    static const auto values = [] {
        std::array<float, pulse_half_span + 1> table{ 1 };
        for (size_t i = 1; i < table.size(); i += 2) {
            const double angle = M_PI * static_cast<double>(i) / 2;
            table[i] = static_cast<float>(std::sin(angle) / angle * std::cos(roll_off * angle) /
                                          (1 - std::pow(roll_off * static_cast<double>(i), 2)));
        }
        return table;
    }();
    return values[std::abs(delay)];
}

//! The variance of the time over the power of some rays' pulse, in half symbols squared.
double squared_width(const Multipath& path)
{
    std::array<double, 3> moments{};
    const Multipath::Pulse pulse = path.pulse();
    for (int time = pulse.earliest; time <= pulse.latest; ++time) {
        const Complex value = pulse.at(time);
        moments[0] += std::norm(value);
        moments[1] += std::norm(value) * static_cast<double>(time);
        moments[2] += std::norm(value) * static_cast<double>(time * time);
    }
    return moments[2] / moments[0] - std::pow(moments[1] / moments[0], 2);
}

} // namespace

HalfSymbols::HalfSymbols(const Baseband& baseband,
                         const SymbolClock& clock,
                         size_t symbols,
                         double gain)
{
    const size_t segments = (symbols + segment_symbols - 1) / segment_symbols;
    for (size_t half = 0; half < 2; ++half) {
        Samples& outputs = d_phases[half];
        outputs.resize(segments * segment_symbols + size_t{ 2 } * margin);
        baseband.sample(clock.from(half / 2.0 - margin), outputs.size(), outputs.data());
    }
    scale(gain);
}

void HalfSymbols::scale(double gain)
{
    for (Samples& outputs : d_phases) {
        for (Complex& output : outputs) {
            output *= static_cast<float>(gain);
        }
    }
}

Multipath::Pulse Multipath::pulse() const
{
    Pulse pulse{ Pulse::reach, -Pulse::reach, {} };
    for (const Ray& ray : rays) {
        pulse.earliest = std::min(pulse.earliest, ray.delay - pulse_half_span);
        pulse.latest = std::max(pulse.latest, ray.delay + pulse_half_span);
        Complex* peak = &pulse.values[Pulse::reach + ray.delay];
        *peak += ray.gain;
        for (int offset = 1; offset <= pulse_half_span; offset += 2) {
            const Complex value = ray.gain * raised_cosine(offset);
            peak[offset] += value;
            peak[-offset] += value;
        }
    }
    return pulse;
}

Complex Multipath::response(const Pulse& pulse, int lag) const
{
    Complex sum;
    for (const Ray& finger : rays) {
        if (2 * lag + finger.delay <= pulse.latest) {
            sum += times(pulse.at(2 * lag + finger.delay), std::conj(finger.gain));
        }
    }
    return sum;
}

double Multipath::delay_spread() const
{
    if (rays.size() == 1) {
        return 0;
    }
    return std::sqrt(std::max(squared_width(*this) - squared_width({ { { 0, 1 } }, 1 }), 0.0)) / 2;
}

RayStatistics::RayStatistics(
    const HalfSymbols& received, size_t first, const Complex* sent, size_t count, double energy)
{
    for (int delay = -widest; delay <= widest; ++delay) {
        d_correlations[delay + widest] =
            inner_product(received.at(static_cast<int64_t>(first), delay), sent, count);
    }
    d_autocorrelation[0] = energy;
    for (size_t lag = 1; lag < std::min<size_t>(lags, count); ++lag) {
        d_autocorrelation[lag] = inner_product(sent + lag, sent, count - lag);
    }
}

void RayStatistics::add(const RayStatistics& other, double weight)
{
    for (size_t i = 0; i < d_correlations.size(); ++i) {
        d_correlations[i] += weight * other.d_correlations[i];
    }
    for (size_t i = 0; i < d_autocorrelation.size(); ++i) {
        d_autocorrelation[i] += weight * other.d_autocorrelation[i];
    }
}

std::complex<double> RayStatistics::gram(int delay) const
{
    const auto at = [this](int lag) {
        return lag < 0 ? std::conj(d_autocorrelation[-lag]) : d_autocorrelation[lag];
    };
    if (delay % 2 == 0) {
        return at(delay / 2);
    }
    std::complex<double> sum;
    for (int offset = -pulse_half_span; offset <= pulse_half_span; offset += 2) {
        sum += at((delay - offset) / 2) * static_cast<double>(raised_cosine(offset));
    }
    return sum;
}

// This is Cholesky's factorisation of the Gram matrix, with each pivot chosen by what it explains.
Multipath RayStatistics::fit(double least_energy) const
{
    constexpr int candidates = 2 * most_delay + 1;
    using Column = std::array<Complex, candidates>;
    const double scale = 1 / std::max(energy(), 1e-30);
    std::array<Complex, 2 * candidates - 1> grams; // from the delay 1 - candidates
    Column residuals;
    std::array<float, candidates> norms{};
    for (int j = 0; j < candidates; ++j) {
        grams[candidates - 1 + j] = Complex(j == 0 ? 1 + ridge : scale * gram(j));
        grams[candidates - 1 - j] = std::conj(grams[candidates - 1 + j]);
        residuals[j] = Complex(scale * d_correlations[j + widest - most_delay]);
        norms[j] = 1 + ridge;
    }

    std::array<Column, most_rays> factor;
    Multipath path{ {}, 0 };
    while (path.rays.size() < most_rays) {
        int pivot = most_delay;
        float best = 0;
        for (int j = 0; j < candidates; ++j) {
            if (norms[j] > ridge / 2 && std::norm(residuals[j]) > best * norms[j]) {
                best = std::norm(residuals[j]) / norms[j];
                pivot = j;
            }
        }
        if (!path.rays.empty() && !(best > scale * least_energy)) {
            break;
        }
        Column column;
        std::copy_n(&grams[candidates - 1 - pivot], candidates, column.begin());
        for (size_t i = 0; i < path.rays.size(); ++i) {
            const Complex overlap = std::conj(factor[i][pivot]);
            for (int j = 0; j < candidates; ++j) {
                column[j] -= times(factor[i][j], overlap);
            }
        }
        const float to_unit = 1 / std::sqrt(norms[pivot]);
        const Complex projection = to_unit * residuals[pivot];
        for (int j = 0; j < candidates; ++j) {
            column[j] *= to_unit;
            residuals[j] -= times(column[j], projection);
            norms[j] -= std::norm(column[j]);
        }
        factor[path.rays.size()] = column;
        path.rays.push_back({ pivot - most_delay, projection });
    }

    for (size_t i = path.rays.size(); i-- > 0;) {
        Ray& ray = path.rays[i];
        for (size_t later = i + 1; later < path.rays.size(); ++later) {
            const Ray& other = path.rays[later];
            ray.gain -= times(std::conj(factor[i][other.delay + most_delay]), other.gain);
        }
        ray.gain /= factor[i][ray.delay + most_delay].real();
    }
    path.amplitude = std::sqrt(path.response(path.pulse(), 0).real());
    if (!(path.amplitude > 1e-6 && path.amplitude < 1e6)) {
        return { { { 0, 1 } }, 1e-6 };
    }
    for (Ray& ray : path.rays) {
        ray.gain /= static_cast<float>(path.amplitude);
    }
    return path;
}

double RayStatistics::delay_from(const Multipath& known) const
{
    const auto height = [&](int shift) {
        std::complex<double> sum;
        for (const Ray& ray : known.rays) {
            sum += times(d_correlations[ray.delay + shift + widest], { std::conj(ray.gain) });
        }
        return std::abs(sum);
    };
    return parabola_peak(height(-1), height(0), height(1)) / 2;
}

} // namespace gr::mbbp
