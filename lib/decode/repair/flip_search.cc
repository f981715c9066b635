// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/repair/flip_search.h"

#include "decode/engine/interruption.h"

#include <algorithm>

namespace gr::mbbp {
namespace {

// A packet is sure enough, and its search ends, once its doubt is this share of the limit, and
// below the second figure too.
constexpr double sure_enough = 0.1;
constexpr double negligible_doubt = 1e-4;

} // namespace

std::optional<FoundPacket>
search_flips(FlipOrder& flips, PacketCheck& check, const SearchLimits& limits)
{
    std::optional<FoundPacket> found;
    double own = 0; // the probability of the patterns that give that packet
    double rivals = limits.no_packet;
    double possible = 0;
    for (size_t tries = 1; flips.next(); ++tries) {
        const PacketCheck::Verdict verdict = check.judge(flips);
        possible += verdict == PacketCheck::Verdict::impossible ? 0 : 1;
        if (verdict == PacketCheck::Verdict::passed) {
            std::vector<uint8_t> bytes = check.bytes(flips);
            if (!found) {
                found = FoundPacket{ bytes, 0, 1 };
                flips.for_each_flip([&](size_t) { ++found->flips; });
            }
            (bytes == found->bytes ? own : rivals) += flips.probability();
        }

        const double chance = limits.chance * (possible + 2) / (static_cast<double>(tries) + 2);
        const auto doubt = [&](double weight, double unsearched) {
            const double wrong = rivals + chance * std::max(unsearched, 0.0);
            return wrong > 0 ? wrong / (wrong + weight) : 0;
        };
        // No later pattern is likelier than this one, which bounds what the tries left can cover.
        const auto left =
            static_cast<double>(limits.tries_to_confirm - std::min(tries, limits.tries_to_confirm));
        const double least_unsearched = flips.unsearched() - left * flips.probability();
        const bool is_hopeless =
            doubt(found ? own : flips.probability(), least_unsearched) > limits.most_doubt;
        if (found) {
            found->doubt = doubt(own, flips.unsearched());
            const bool is_settled =
                found->doubt < std::min(sure_enough * limits.most_doubt, negligible_doubt) ||
                chance * flips.unsearched() < sure_enough * rivals;
            if (is_hopeless || left == 0 || (is_settled && found->doubt <= limits.most_doubt)) {
                break;
            }
        } else if (is_hopeless || tries >= limits.tries_to_find) {
            break;
        }
        if (tries % 1024 == 0) {
            interruption_point();
        }
    }
    return found;
}

} // namespace gr::mbbp
