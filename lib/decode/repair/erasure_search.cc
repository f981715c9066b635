// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/repair/erasure_search.h"

#include "decode/engine/metric.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mbbp {

std::optional<FoundPacket>
search_erasures(const ReedSolomon& code, const std::vector<float>& llrs, double most_doubt)
{
    std::vector<uint8_t> received(llrs.size() / 8);
    std::vector<double> log_right(received.size());
    for (size_t i = 0; i < llrs.size(); ++i) {
        received[i / 8] |= (llrs[i] > 0 ? 0x80 : 0) >> i % 8;
        log_right[i / 8] += log_chance_of_sign(llrs[i]);
    }
    std::vector<size_t> weakest(received.size());
    std::iota(weakest.begin(), weakest.end(), 0);
    std::stable_sort(weakest.begin(), weakest.end(), [&](size_t a, size_t b) {
        return log_right[a] < log_right[b];
    });
    const double log_of_none = std::accumulate(log_right.begin(), log_right.end(), 0.0);
    const double log_chance = -8 * M_LN2 * static_cast<double>(code.checks());
    const std::vector<uint16_t> syndromes = code.syndromes(received);

    for (size_t erasures = 0; erasures < code.checks(); erasures += 2) {
        std::vector<uint8_t> word = received;
        if (!code.correct(word, syndromes, { weakest.data(), weakest.data() + erasures })) {
            continue;
        }
        // Two counts bound the patterns that are as near as this one. The first goes by the LLRs,
        // and the second by bytes alone, which holds if the wrong bits look sure.
        size_t flips = 0;
        double by_llrs = -log_of_none;
        for (size_t i = 0; i < llrs.size(); ++i) {
            if (((word[i / 8] ^ received[i / 8]) << i % 8 & 0x80) != 0) {
                ++flips;
                by_llrs += std::abs(llrs[i]);
            }
        }
        double by_bytes = std::log(static_cast<double>(code.checks())) +
                          8 * M_LN2 * static_cast<double>(erasures);
        size_t errors = 0;
        for (size_t rank = erasures; rank < word.size(); ++rank) {
            // An erased bit agrees with the word of zeros, and not by chance.
            const float* bits = &llrs[8 * weakest[rank]];
            by_bytes += M_LN2 * static_cast<double>(std::count_if(bits, bits + 8, is_erasure));
            if (word[weakest[rank]] != received[weakest[rank]]) {
                ++errors;
                by_bytes +=
                    std::log(255.0 * static_cast<double>(word.size() + 1 - erasures - errors) /
                             static_cast<double>(errors));
            }
        }
        if (const double doubt = std::exp(log_chance + std::min(by_llrs, by_bytes));
            doubt <= most_doubt) {
            return FoundPacket{ std::move(word), flips, doubt };
        }
    }
    return std::nullopt;
}

} // namespace gr::mbbp
