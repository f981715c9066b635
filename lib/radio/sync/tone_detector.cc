// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/tone_detector.h"

#include "radio/signal.h"

#include <utility>

namespace gr::mbbp {
namespace {

constexpr auto symbol_cells = static_cast<int64_t>(ToneDetector::outputs_per_symbol);

// The filter that takes the DC away has its corner at this share of the lower tone.
constexpr double corner_share = 0.05;

// A tone is measured in a window that is so wide at half its height, and has slopes of that width.
constexpr double window_cells = 10;
constexpr double slope_cells = 6;

using Phasors = std::vector<std::complex<double>>;

} // namespace

ToneDetector::ToneDetector(double samples_per_symbol, double mark, double space)
    : d_shift(space - mark),
      d_pole(two_pi * corner_share * std::min(mark, space) / samples_per_symbol),
      d_tones([&] {
          const auto tone = [&](double cycles) {
              const CellStream stream(samples_per_symbol);
              return Tone{ cycles, turn(-cycles), turn(-cycles / 2), { stream, stream } };
          };
          return std::array{ tone(mark / samples_per_symbol), tone(space / samples_per_symbol) };
      }())
{
    d_window.first = -symbol_cells / 2;
    for (int64_t cell = d_window.first; cell < symbol_cells - d_window.first; ++cell) {
        const double from_middle = std::abs(static_cast<double>(cell) - (symbol_cells - 1) / 2.0);
        const double height =
            std::clamp((window_cells / 2 - from_middle) / slope_cells + 0.5, 0.0, 1.0);
        d_window.taps.push_back(std::pow(std::sin(height * M_PI / 2), 2));
    }
}

ToneDetector::Outputs ToneDetector::push(const float* samples, size_t count, bool has_ended)
{
    // The recurrences of the mean and of the two phases take less time in one loop than in three.
    std::array<std::vector<float>, 4> mixed;
    for (std::vector<float>& part : mixed) {
        part.resize(count);
    }
    double mean = d_mean;
    std::array phases{ d_tones[0].phase, d_tones[1].phase };
    for (size_t i = 0; i < count; ++i) {
        double audio = 0;
        if (std::isfinite(samples[i])) {
            mean = std::isnan(mean) ? samples[i] : mean + d_pole * (samples[i] - mean);
            audio = samples[i] - mean;
        }
        for (size_t tone = 0; tone < phases.size(); ++tone) {
            mixed[2 * tone][i] = static_cast<float>(audio * phases[tone].real());
            mixed[2 * tone + 1][i] = static_cast<float>(audio * phases[tone].imag());
            phases[tone] = times(phases[tone], d_tones[tone].step);
        }
    }
    d_mean = mean;
    for (size_t i = 0; i < mixed.size(); ++i) {
        d_tones[i / 2].phase = phases[i / 2];
        d_tones[i / 2].parts[i % 2].push(mixed[i].data(), count);
    }

    const int64_t reach = 3 * symbol_cells;
    const int64_t end = d_tones[0].parts[0].end() - (has_ended ? 0 : reach);
    if (end <= d_given) {
        return {};
    }
    const auto correlate = [&](const ReceiveFilter& filter, int64_t first, int64_t size) {
        std::array<Phasors, 2> both;
        for (size_t i = 0; i < both.size(); ++i) {
            const std::vector<double> real = d_tones[i].parts[0].filtered(filter, first, size);
            const std::vector<double> imaginary = d_tones[i].parts[1].filtered(filter, first, size);
            both[i].resize(size);
            for (int64_t cell = 0; cell < size; ++cell) {
                both[i][cell] = { real[cell], imaginary[cell] };
            }
        }
        return both;
    };
    const int64_t size = end - d_given;
    const auto smooth = correlate(d_window, d_given, size);
    const auto plain = correlate(
        d_tones[0].parts[0].filters().front(), d_given - symbol_cells, size + 2 * symbol_cells);
    const std::complex<double> over_a_symbol = turn(d_shift);
    const std::complex<double> over_a_cell = turn(d_shift / outputs_per_symbol);
    const std::vector<float> zeros(size);
    Outputs outputs{ zeros, zeros, zeros };
    for (int64_t i = 0; i < size; ++i) {
        const double mark = std::sqrt(std::norm(smooth[0][i]));
        const double space = std::sqrt(std::norm(smooth[1][i]));
        outputs.difference[i] = static_cast<float>(mark - space);
        outputs.sum[i] = static_cast<float>(mark + space);

        // Where a mark meets a space, their phasors differ by the shift's phase at that time.
        const std::complex<double> at_start =
            std::exchange(d_shift_phase, times(d_shift_phase, over_a_cell));
        const std::complex<double> at_end = times(at_start, over_a_symbol);
        std::array<double, 2> best{};
        for (size_t own = 0; own < 2; ++own) {
            const auto joined = [own](std::complex<double> phase) {
                return own == 0 ? phase : std::conj(phase);
            };
            const int64_t late = i + 2 * symbol_cells;
            for (const auto before :
                 { plain[own][i], times(plain[1 - own][i], joined(at_start)) }) {
                for (const auto after :
                     { plain[own][late], times(plain[1 - own][late], joined(at_end)) }) {
                    best[own] = std::max(best[own],
                                         std::norm(before + plain[own][i + symbol_cells] + after));
                }
            }
        }
        outputs.coherent[i] = static_cast<float>(std::sqrt(best[0]) - std::sqrt(best[1]));
    }
    d_given = end;
    for (Tone& tone : d_tones) {
        for (CellStream& part : tone.parts) {
            part.forget_before(d_given - reach);
        }
    }
    return outputs;
}

} // namespace gr::mbbp
