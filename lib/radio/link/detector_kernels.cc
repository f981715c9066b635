// SPDX-License-Identifier: GPL-3.0-or-later
// Highway includes this file once for each instruction set.

#include "radio/link/detector_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "radio/link/detector_kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mbbp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The correlations at +f and -f are C - iS and C + iS, where C adds up the pairs' sums times a
// cosine, and S their differences times a sine. For so few frequencies that beats an FFT.
void correlate_with_sync_word(const CorrelationTask& task, CorrelationPeaks& peaks)
{
    const hn::ScalableTag<float> d;
    using V = hn::Vec<decltype(d)>;
    for (size_t start = 0; start < sync_starts; start += hn::Lanes(d)) {
        V mean_real = hn::Zero(d);
        V mean_imag = hn::Zero(d);
        for (size_t k = 0; k < sync_symbols; ++k) {
            mean_real += hn::LoadU(d, &task.real[start + k]);
            mean_imag += hn::LoadU(d, &task.imag[start + k]);
        }
        mean_real *= hn::Set(d, 1.0F / sync_symbols);
        mean_imag *= hn::Set(d, 1.0F / sync_symbols);

        V energy = hn::Zero(d);
        V pairs[sync_pairs][4]; // the sum's real and imaginary parts, and the difference's
        for (size_t pair = 0; pair < sync_pairs; ++pair) {
            V real[2];
            V imag[2];
            for (size_t late = 0; late < 2; ++late) {
                const size_t k = late != 0 ? sync_pairs + pair : sync_pairs - 1 - pair;
                const V a = hn::LoadU(d, &task.real[start + k]) - mean_real;
                const V b = hn::LoadU(d, &task.imag[start + k]) - mean_imag;
                energy += a * a + b * b;
                const V word_real = hn::Set(d, task.word[k].real());
                const V word_imag = hn::Set(d, task.word[k].imag());
                real[late] = a * word_real - b * word_imag;
                imag[late] = a * word_imag + b * word_real;
            }
            pairs[pair][0] = real[1] + real[0];
            pairs[pair][1] = imag[1] + imag[0];
            pairs[pair][2] = real[1] - real[0];
            pairs[pair][3] = imag[1] - imag[0];
        }
        const V scale = hn::Set(d, 1.0F / sync_symbols) / hn::Max(energy, hn::Set(d, 1e-36F));

        V best = hn::LoadU(d, &peaks.match[start]);
        V frequency = hn::LoadU(d, &peaks.frequency[start]);
        for (size_t first = 0; first < task.bins; first += sync_bins_at_once) {
            V sums[sync_bins_at_once][4]; // C's real and imaginary parts, and S's
            for (auto& bin : sums) {
                bin[0] = bin[1] = bin[2] = bin[3] = hn::Zero(d);
            }
            for (size_t pair = 0; pair < sync_pairs; ++pair) {
                for (size_t bin = 0; bin < sync_bins_at_once; ++bin) {
                    const Complex& phasor = task.phasors[(first + bin) * sync_pairs + pair];
                    const V cosine = hn::Set(d, phasor.real());
                    const V sine = hn::Set(d, phasor.imag());
                    sums[bin][0] += pairs[pair][0] * cosine;
                    sums[bin][1] += pairs[pair][1] * cosine;
                    sums[bin][2] += pairs[pair][2] * sine;
                    sums[bin][3] += pairs[pair][3] * sine;
                }
            }
            for (size_t bin = 0; bin < sync_bins_at_once; ++bin) {
                for (const float side : { 1.0F, -1.0F }) {
                    const V real = sums[bin][0] + hn::Set(d, side) * sums[bin][3];
                    const V imag = sums[bin][1] - hn::Set(d, side) * sums[bin][2];
                    const V match = (real * real + imag * imag) * scale;
                    const V tried = hn::Set(d, task.centre + side * task.step * (first + bin));
                    frequency = hn::IfThenElse(match > best, tried, frequency);
                    best = hn::Max(match, best);
                }
            }
        }
        hn::StoreU(best, d, &peaks.match[start]);
        hn::StoreU(frequency, d, &peaks.frequency[start]);
    }
}

} // namespace gr::mbbp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "simd/targets.h"

namespace gr::mbbp {

CorrelationKernel correlation_kernel_for(const InstructionSet& set)
{
    return MBBP_FOR_TARGET(set.target, correlate_with_sync_word);
}

} // namespace gr::mbbp
#endif
