// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/metric.h"

#include <gnuradio/mbbp/limits.h>

#include <array>

namespace gr::mbbp {

void pack_signs(const float* soft, size_t n, uint64_t* word)
{
    pack_bits(n, word, [soft](size_t j) { return soft[j] > 0; });
}

Mismatch measure(const float* soft, size_t n, const uint64_t* word)
{
    const size_t limbs = (n + 63) / 64;
    std::array<uint64_t, max_length / 64> flips;
    pack_signs(soft, n, flips.data());
    add_word(flips.data(), word, limbs);

    Mismatch mismatch;
    for_each_one(flips.data(), limbs, [&](size_t j) {
        const float magnitude = reliability(soft[j]);
        mismatch.count += magnitude > 0 ? 1 : 0;
        mismatch.cost += magnitude;
    });
    return mismatch;
}

void report_clean_frames(const Code& code,
                         const float* soft,
                         size_t frames,
                         size_t iterations,
                         const Report& report,
                         std::vector<uint32_t>& noisy)
{
    noisy.clear();
    std::array<uint64_t, max_length / 64> signs{};
    for (size_t frame = 0; frame < frames; ++frame) {
        pack_signs(soft + frame * code.n(), code.n(), signs.data());
        if (code.parity_check_matrix().annihilates(signs.data())) {
            report.write(frame, { signs.data(), true, iterations, 0 });
        } else {
            noisy.push_back(static_cast<uint32_t>(frame));
        }
    }
}

} // namespace gr::mbbp
