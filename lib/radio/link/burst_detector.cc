// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/burst_detector.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// The least squared correlation coefficient of a detection. Noise passes with the chance
// (1 - least_match)^46 at each time and frequency. To tune: lower it until the bursts lost at the
// lowest SNR no longer fall, or the speed on noise does, in
//     .venv/bin/python benchmarks/link.py speed errors --code "bch(63,16)"
constexpr float least_match = 0.17F;

// The grid's step and a band's width are in symbol rates. Midway between two frequencies of the
// grid, a correlation loses 0.5 dB. At the edge of a band, the filter's mistuning loses 0.3 dB.
constexpr double frequency_step = 1.0 / 128;
constexpr double widest_band = 0.25;

//! A recording may start within a sync word.
constexpr int64_t symbols_before_the_stream = 16;

//! The first start and the last are only there to be compared with.
constexpr size_t step_symbols = sync_starts - 2;

} // namespace

BurstDetector::BurstDetector(const MatchedFilter& filter, double max_offset)
    : d_correlate(correlation_kernel_for(choose_instruction_set())),
      d_baseband(filter),
      d_first_symbol(-symbols_before_the_stream)
{
    const int bands = std::max(1, static_cast<int>(std::ceil(2 * max_offset / widest_band)));
    const double half_width = max_offset / bands;
    for (int i = 0; i < bands; ++i) {
        Band band{ (2 * i + 1 - bands) * half_width, {} };
        for (size_t k = 0; k < sync_symbols; ++k) {
            band.word.push_back(sign_of(sync_word[k]) * Complex(turn(-band.centre * k)));
        }
        d_bands.push_back(band);
    }
    const double last_bin = std::ceil(half_width / frequency_step);
    for (size_t bin = 0; bin <= last_bin || bin % sync_bins_at_once != 0; ++bin) {
        for (size_t pair = 0; pair < sync_pairs; ++pair) {
            d_phasors.emplace_back(turn(bin * frequency_step * (pair + 0.5)));
        }
    }
}

SymbolClock BurstDetector::clock() const
{
    const double period = d_baseband.samples_per_symbol();
    return { (d_first_symbol - 1) * period, period };
}

int64_t BurstDetector::begin() const
{
    return std::llround(clock().time_of(-static_cast<double>(MatchedFilter::reach)));
}

int64_t BurstDetector::end() const
{
    return std::llround(clock().time_of(CorrelationTask::symbols + MatchedFilter::reach));
}

void BurstDetector::step(const SlidingBuffer<Complex>& stream, std::vector<Detection>& detections)
{
    std::array<CorrelationPeaks, 2> peaks{};
    d_baseband.load(stream, begin(), end(), 0);
    for (const Band& band : d_bands) {
        d_baseband.tune(band.centre);
        CorrelationTask task{ {},
                              {},
                              band.word.data(),
                              d_phasors.data(),
                              d_phasors.size() / sync_pairs,
                              static_cast<float>(band.centre),
                              frequency_step };
        for (size_t half = 0; half < 2; ++half) {
            std::array<Complex, CorrelationTask::symbols> symbols;
            d_baseband.sample(clock().from(half / 2.0), symbols.size(), symbols.data());
            if (half == 0 && d_baseband.cancel_tones_in(symbols.data(), symbols.size())) {
                d_baseband.sample(clock(), symbols.size(), symbols.data());
            }

            // With the tuning undone, a DC offset is a constant again.
            rotate(symbols.data(), symbols.size(), band.centre);
            for (size_t k = 0; k < symbols.size(); ++k) {
                task.real[k] = symbols[k].real();
                task.imag[k] = symbols[k].imag();
            }
            d_correlate(task, peaks[half]);
        }
    }

    const auto match = [&](size_t i) { return peaks[i % 2].match[i / 2]; };
    for (size_t i = 2; i < 2 + 2 * step_symbols; ++i) {
        if (match(i) > least_match && match(i) > match(i - 1) && match(i) >= match(i + 1)) {
            const double halves = parabola_peak(match(i - 1), match(i), match(i + 1));
            detections.push_back(
                { clock().time_of((i + halves) / 2), peaks[i % 2].frequency[i / 2], match(i) });
        }
    }
    d_first_symbol += step_symbols;
}

} // namespace gr::mbbp
