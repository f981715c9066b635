// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/hard/chase.h"

namespace gr::mbbp {

size_t Chase::test_bits(const Plan& plan)
{
    if (plan.settings.algorithm == Algorithm::hard) {
        return 0;
    }
    const size_t usual = std::clamp<size_t>(plan.code->distance_bound() / 2, 1, 10);
    return std::min(plan.settings.test_bits.value_or(usual), plan.code->n());
}

Chase::Chase(const Plan& plan)
    : d_code(*plan.code),
      d_hard(*plan.hard_decoder),
      d_test_bits(test_bits(plan)),
      d_proof(d_code),
      d_weakest(d_code.n()),
      d_trial(d_code.generator_matrix().limbs()),
      d_word(d_trial),
      d_best(d_trial)
{
}

void Chase::decode(const float* soft, size_t frames, const Report& report)
{
    const size_t n = d_code.n();
    for (size_t frame = 0; frame < frames; ++frame, soft += n) {
        pack_signs(soft, n, d_trial.data());
        d_best = d_trial;
        d_best_mismatch.reset();
        if (!try_patterns(soft) && std::any_of(soft, soft + n, is_erasure)) {
            pack_bits(n, d_trial.data(), [soft](size_t j) { return !(soft[j] < 0); });
            try_patterns(soft);
        }
        const size_t corrected = d_best_mismatch.value_or(Mismatch()).count;
        report.write(frame, { d_best.data(), d_best_mismatch.has_value(), 0, corrected });
    }
}

void Chase::choose_test_bits(const float* soft)
{
    for (size_t j = 0; j < d_weakest.size(); ++j) {
        d_weakest[j] = { reliability(soft[j]), static_cast<uint16_t>(j) };
    }
    std::partial_sort(d_weakest.begin(), d_weakest.begin() + d_test_bits, d_weakest.end());
}

bool Chase::try_patterns(const float* soft)
{
    const size_t patterns = size_t{ 1 } << d_test_bits;
    for (size_t step = 0; step < patterns; ++step) {
        if (step == 1) {
            choose_test_bits(soft);
        }
        if (step > 0) {
            flip_bit(d_trial.data(), d_weakest[__builtin_ctzll(step)].second); // a Gray code
        }
        d_word = d_trial;
        if (!d_hard.correct(d_word.data()) || (d_best_mismatch && d_word == d_best)) {
            continue;
        }
        const Mismatch mismatch = measure(soft, d_code.n(), d_word.data());
        if (d_best_mismatch && mismatch.cost >= d_best_mismatch->cost) {
            continue;
        }
        d_best = d_word;
        d_best_mismatch = mismatch;
        // A proof takes as long as some 32 patterns do.
        if (mismatch.cost == 0 ||
            (patterns - step > 32 && d_proof.holds(soft, d_best.data(), mismatch))) {
            return true;
        }
    }
    return false;
}

} // namespace gr::mbbp
