// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/random_words.h"

#include "code/bits.h"

#include <algorithm>

namespace gr::mbbp {

RandomWords::RandomWords(const BitMatrix& generator, BitMatrix mask)
    : d_mask(std::move(mask)),
      d_groups((generator.rows() + group_rows - 1) / group_rows),
      d_sums(generator.limbs() * d_groups * group_sums)
{
    uint64_t* sums = d_sums.data();
    for (size_t limb = 0; limb < generator.limbs(); ++limb) {
        for (size_t group = 0; group < d_groups; ++group, sums += group_sums) {
            for (size_t sum = 1; sum < group_sums; ++sum) {
                const size_t row = group * group_rows + __builtin_ctzll(sum);
                const uint64_t added = row < generator.rows() ? generator.row(row)[limb] : 0;
                sums[sum] = sums[sum & (sum - 1)] ^ added;
            }
        }
    }
}

void RandomWords::draw(SplitMix random, size_t count, uint8_t* words) const
{
    // A limb of every word at a time keeps one table in the cache, and the sum in a register.
    // Each pass draws the same messages again.
    const size_t length = n();
    const size_t groups = d_groups;
    for (size_t limb = 0; limb < d_mask.limbs(); ++limb) {
        const uint64_t* sums = &d_sums[limb * groups * group_sums];
        const uint64_t mask = d_mask.row(0)[limb];
        const size_t bits = std::min<size_t>(64, length - 64 * limb);
        SplitMix messages = random;
        for (size_t i = 0; i < count; ++i) {
            uint64_t total = mask;
            uint64_t message = 0;
            for (size_t group = 0; group < groups; ++group, message >>= group_rows) {
                if (group % (64 / group_rows) == 0) {
                    message = messages.next();
                }
                total ^= sums[group * group_sums + message % group_sums];
            }
            unpack_bits(&total, bits, words + i * length + 64 * limb);
        }
    }
}

} // namespace gr::mbbp
