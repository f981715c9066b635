// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/crc_repairer.h>
#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"
#include "decode/engine/metric.h"
#include "decode/repair/flip_search.h"

#include <algorithm>
#include <cmath>

namespace gr::mbbp {
namespace {

constexpr double strict_rate = 1e-5;
constexpr double laxest_default = 1e-3;
constexpr double default_tries = 16;

// These bound a packet's work, whatever the budget: a search takes about 0.1 s at most. The search
// for rivals may take several times as long as that for the packet.
constexpr double most_tries = 1 << 20;
constexpr double least_tries_to_confirm = 1 << 12;
constexpr double confirming_factor = 4;

double chance_of(const Crc& crc) { return std::exp2(-static_cast<double>(crc.num_bits())); }

class SyndromeCheck final : public PacketCheck
{
public:
    SyndromeCheck(const Crc& crc, const std::vector<float>& llrs)
        : d_syndromes(crc.syndromes(llrs.size() - crc.num_bits()))
    {
        const size_t length = llrs.size() - crc.num_bits();
        std::vector<uint8_t> bits(llrs.size());
        std::transform(llrs.begin(), llrs.end(), bits.begin(), [](float llr) { return llr > 0; });
        crc.check_bits(bits.data(), length, &bits[length]);
        for (size_t i = length; i < llrs.size(); ++i) {
            d_received ^= (bits[i] != 0) != (llrs[i] > 0) ? d_syndromes[i] : 0;
        }
    }

    Verdict judge(const FlipOrder& flips) override
    {
        uint32_t syndrome = d_received;
        flips.for_each_flip([&](size_t place) { syndrome ^= d_syndromes[place]; });
        return syndrome == 0 ? Verdict::passed : Verdict::failed;
    }

    //! These bytes are the flips, one to a byte.
    std::vector<uint8_t> bytes(const FlipOrder& flips) override
    {
        std::vector<uint8_t> flipped(d_syndromes.size());
        flips.for_each_flip([&](size_t place) { flipped[place] = 1; });
        return flipped;
    }

private:
    const std::vector<uint32_t> d_syndromes;
    uint32_t d_received = 0;
};

} // namespace

CrcRepairer::CrcRepairer(const Crc& crc, const RepairSettings& settings)
    : d_crc(crc),
      d_false_rate(settings.false_rate.value_or(
          std::clamp(default_tries * chance_of(crc), strict_rate, laxest_default))),
      d_lsb_first(settings.lsb_first.value_or(crc.input_reflected())),
      d_crc_lsb_first(settings.lsb_first.value_or(crc.result_reflected())),
      d_swap_endianness(settings.swap_endianness.value_or(crc.result_reflected())),
      d_skipped(8 * settings.skip_header_bytes)
{
    require_chance("false_rate", d_false_rate);
    require_range("skip_header_bytes", settings.skip_header_bytes, 0, max_frame_bytes);
    if (crc.num_bits() % 8 != 0 && d_swap_endianness != crc.result_reflected()) {
        refuse("a CRC of ",
               crc.num_bits(),
               " bits is not whole bytes, so swap_endianness must be as its result_reflected");
    }
}

std::vector<size_t> CrcRepairer::places(size_t count) const
{
    const size_t width = d_crc.num_bits();
    const size_t in_bytes = d_lsb_first == d_crc.input_reflected() ? 0 : 7;
    const size_t in_crc_bytes =
        width % 8 != 0 || d_crc_lsb_first == d_crc.result_reflected() ? 0 : 7;
    const bool turns = d_swap_endianness != d_crc.result_reflected();
    std::vector<size_t> places;
    places.reserve(count);
    for (size_t i = d_skipped; i < count - width; ++i) {
        places.push_back(i ^ in_bytes);
    }
    for (size_t i = 0; i < width; ++i) {
        places.push_back(count - width +
                         ((turns ? width - 8 - i / 8 * 8 + i % 8 : i) ^ in_crc_bytes));
    }
    return places;
}

Repair CrcRepairer::repair(const float* llrs, size_t count) const
{
    const size_t width = d_crc.num_bits();
    if (count < d_skipped + width || (count - width) % 8 != 0 ||
        count - width > 8 * max_frame_bytes) {
        refuse("a packet must have 8 LLRs for each of ",
               d_skipped / 8,
               " to ",
               max_frame_bytes,
               " bytes, and ",
               width,
               " for the CRC, not ",
               count,
               " in all");
    }
    const std::vector<size_t> seen = places(count);
    std::vector<float> ordered(seen.size());
    std::transform(
        seen.begin(), seen.end(), ordered.begin(), [&](size_t place) { return llrs[place]; });

    const double chance = chance_of(d_crc);
    const double tries = std::min(1 + d_false_rate / chance, most_tries);
    const double in_all = std::clamp(confirming_factor * tries, least_tries_to_confirm, most_tries);
    FlipOrder flips(ordered.data(), ordered.size());
    SyndromeCheck check(d_crc, ordered);
    const auto found = search_flips(
        flips,
        check,
        { chance, d_false_rate, 0, static_cast<size_t>(tries), static_cast<size_t>(in_all) });
    const bool is_intact =
        found && found->flips == 0 && std::none_of(ordered.begin(), ordered.end(), is_erasure);
    const bool valid = is_intact || (found && found->doubt <= d_false_rate);

    Repair repair{ std::vector<uint8_t>((count + 7) / 8),
                   valid,
                   valid ? found->flips : 0,
                   valid ? 1 - found->doubt : 0 };
    const auto add = [&](size_t place, bool bit) {
        repair.bytes[place / 8] ^= (bit ? 1U : 0U) << (d_lsb_first ? place % 8 : 7 - place % 8);
    };
    for (size_t place = 0; place < count; ++place) {
        add(place, llrs[place] > 0);
    }
    for (size_t i = 0; found && repair.corrected > 0 && i < seen.size(); ++i) {
        add(seen[i], found->bytes[i] != 0);
    }
    for (size_t place = 0; place < d_skipped; ++place) {
        repair.confidence *= std::exp(log_chance_of_sign(llrs[place]));
    }
    return repair;
}

} // namespace gr::mbbp
