// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/packet/hdlc_frames.h"

#include "radio/signal.h"

#include <array>
#include <cmath>

namespace gr::mbbp {
namespace {

constexpr auto flag_length = static_cast<int64_t>(flag_bits);
constexpr std::array<int, 2> scrambler_delays = { 12, 17 };

// The buffers start with so many erased bits, which the first ones look back on.
constexpr int64_t lead = 32;

// A flag is judged with so many of those that may follow it.
constexpr int flags_ahead = 2;

// These are the odds of a flag at any place, and beside another. The third is the weight of a
// flag's bits in what is not HDLC.
constexpr double lone_flag_odds = 1e-3;
constexpr double next_flag_odds = 10;
constexpr double foreign_flag_weight = 0.02;

// No bit of a flag counts as surer than this, so that a frame outlives a click in its flag. That
// costs few tries.
constexpr float surest_flag_bit = 7;

// A place is taken for no flag if it is less likely than this to spell one, or if even its
// neighbours leave it the second probability of being one.
constexpr double least_flag = 1e-5;
constexpr double least_mark = 2e-3;

// Random bits between flags are whole bytes with a good CRC by this chance.
constexpr double random_frame_chance = 1.0 / (8 << 16);

// No search makes a frame sure enough unless its pattern has this share of the probability that it
// would need without any search.
constexpr double most_gain_of_a_search = 1e-3;

// A frame gets so many tries for each bit. More would raise few frames past the limit of doubt.
constexpr size_t tries_per_bit = 2;

std::vector<int> delays_of(const HdlcSettings& settings)
{
    std::vector<int> delays{ 0 };
    if (settings.g3ruh) {
        delays.insert(delays.end(), scrambler_delays.begin(), scrambler_delays.end());
    }
    std::vector<int> all;
    for (const int delay : delays) {
        all.push_back(delay);
        if (settings.nrzi) {
            all.push_back(delay + 1);
        }
    }
    return all;
}

//! Returns the factor by which flags beside a place raise the likelihood of a flag's bits there.
double prior_beside(double flags) { return 256 * (lone_flag_odds + next_flag_odds * flags); }

//! Returns the likelihood of a place's bits, whether a flag was sent or not.
double weight_of(double flag, double prior)
{
    return 1 - flag + flag * (foreign_flag_weight + prior);
}

double chance_of_flag(double flag, double prior) { return flag * prior / weight_of(flag, prior); }

} // namespace

HdlcFrames::HdlcFrames(const HdlcSettings& settings)
    : d_settings(settings),
      d_memory(delays_of(settings).back()),
      d_longest(static_cast<int64_t>((settings.max_length + fcs_bytes) * 8 * 6 / 5 + 1) +
                2 * flag_length),
      d_check(delays_of(settings), settings.min_length, settings.max_length),
      d_marked(lead + flag_length - 1)
{
    d_llrs.extend(lead);
    d_signs.extend(lead);
    d_data.extend(lead);
    d_bits.extend(lead);
}

int64_t HdlcFrames::needed_from() const { return d_marked - d_longest - lead; }

std::vector<HdlcFrames::Found> HdlcFrames::push(const std::vector<float>& llrs, bool are_last)
{
    for (const float llr : llrs) {
        append(llr);
    }
    std::vector<Found> frames;
    for (; d_marked < d_bits.end() - (are_last ? 0 : flags_ahead * flag_length); ++d_marked) {
        if (d_bits[d_marked].flag > least_flag) {
            mark(d_marked, frames);
        }
    }
    d_llrs.forget_before(needed_from());
    d_signs.forget_before(needed_from());
    d_data.forget_before(needed_from());
    d_bits.forget_before(needed_from());
    return frames;
}

void HdlcFrames::append(float llr)
{
    const int64_t place = d_bits.end();
    const double log_right = log_chance_of_sign(llr);
    const float size = quick_tanh(std::min(std::abs(llr), surest_flag_bit) / 2);
    d_llrs.append(llr);
    d_signs.append(llr > 0 ? size : -size);

    // The descrambler and NRZI commute, and a product of means is the mean of a sum modulo 2.
    const auto descrambled = [&](int64_t at) {
        bool bit = d_llrs[at] > 0;
        for (const int delay : scrambler_delays) {
            bit = bit != (d_settings.g3ruh && d_llrs[at - delay] > 0);
        }
        return bit;
    };
    const bool bit = descrambled(place);
    d_data.append((d_settings.nrzi ? bit == descrambled(place - 1) : bit) ? 1 : 0);
    float plain = d_signs[place];
    for (const int delay : scrambler_delays) {
        plain *= d_settings.g3ruh ? d_signs[place - delay] : 1;
    }

    // A flag is 01111110. Behind NRZI that is one level, seven of the other, and the first again.
    const int64_t first = place - flag_length + (d_settings.nrzi ? 0 : 1);
    float upright = (1 - d_bits[first].plain) * (1 - plain);
    float inverted = (1 + d_bits[first].plain) * (1 + plain);
    for (int64_t at = first + 1; at < place; ++at) {
        upright *= 1 + d_bits[at].plain;
        inverted *= 1 - d_bits[at].plain;
    }
    const float flag = std::min(d_settings.nrzi ? (upright + inverted) / 512 : upright / 256, 1.0F);
    const double from_left =
        flag > least_flag
            ? chance_of_flag(flag, prior_beside(d_bits[place - flag_length].from_left))
            : 0;
    d_bits.append(
        { plain, flag, static_cast<float>(from_left), d_bits[place - 1].log_clean + log_right });
}

double HdlcFrames::from_right(int64_t place, int flags) const
{
    double chance = 0;
    for (int64_t at = place + (flags - 1) * flag_length; at >= place; at -= flag_length) {
        chance = at < d_bits.end() ? chance_of_flag(d_bits[at].flag, prior_beside(chance)) : 0;
    }
    return chance;
}

void HdlcFrames::mark(int64_t place, std::vector<Found>& frames)
{
    const double flag = d_bits[place].flag;
    const double prior = prior_beside(d_bits[place - flag_length].from_left +
                                      from_right(place + flag_length, flags_ahead));
    if (flag * prior < least_mark) {
        return;
    }
    Mark last{ place, flag, prior, 0, 0 };
    while (!d_marks.empty() && place - d_marks.front().place + flag_length > d_longest) {
        d_marks.pop_front();
    }
    if (std::optional<Found> found = close(last)) {
        frames.push_back(std::move(*found));
        d_marks.clear();
        last.prior = std::max(prior, prior_beside(1)); // the next frame may share this flag
    }
    last.log_no_flag = std::log(std::max(1 - flag, 1e-9));
    last.log_weight = std::log(weight_of(flag, last.prior));
    d_marks.push_back(last);
}

std::optional<HdlcFrames::Found> HdlcFrames::close(const Mark& last)
{
    const double least =
        std::log(most_gain_of_a_search * HdlcCheck::chance / d_settings.false_rate);
    const auto shortest =
        static_cast<int64_t>(8 * (d_settings.min_length + fcs_bytes)) + flag_length;
    // These are sums over the marks between the two.
    double log_no_flag = 0;
    double log_weight = 0;
    for (auto first = d_marks.rbegin(); first != d_marks.rend();
         log_no_flag += first->log_no_flag, log_weight += first->log_weight, ++first) {
        const int64_t begin = first->place + 1 - flag_length;
        const double log_clean =
            d_bits[last.place].log_clean - d_bits[begin - d_memory - 1].log_clean;
        if (std::min(log_clean, log_no_flag + std::log(last.flag)) < least) {
            break;
        }
        if (last.place - first->place < shortest) {
            continue;
        }
        // The patterns that leave just these two flags have the first of these as their
        // probability. The second is the probability that a frame was sent between them.
        const double framed = first->flag * last.flag * std::exp(log_no_flag);
        const double is_frame = chance_of_flag(first->flag, first->prior) *
                                chance_of_flag(last.flag, last.prior) *
                                std::exp(log_no_flag - log_weight);
        const double no_packet = (1 - is_frame) / is_frame * framed * random_frame_chance;
        const double likeliest = std::min(framed, std::exp(log_clean));
        if (!(likeliest * d_settings.false_rate > no_packet) || std::log(likeliest) < least) {
            continue;
        }

        const auto bits = static_cast<size_t>(last.place + 1 - begin);
        d_check.load(d_data.from(begin), bits);
        std::vector<float> llrs(d_llrs.from(begin - d_memory), d_llrs.from(last.place + 1));
        for (size_t i = 0; i < flag_bits + d_memory; ++i) {
            for (float* llr : { &llrs[i], &llrs[llrs.size() - 1 - i] }) {
                *llr = std::clamp(*llr, -surest_flag_bit, surest_flag_bit);
            }
        }
        FlipOrder flips(llrs.data(), llrs.size());
        const size_t tries = tries_per_bit * bits;
        std::optional<FoundPacket> packet = search_flips(
            flips, d_check, { HdlcCheck::chance, d_settings.false_rate, no_packet, tries, tries });
        if (packet && packet->doubt <= d_settings.false_rate) {
            return Found{ std::move(*packet), begin - lead, last.place + 1 - flag_length - lead };
        }
    }
    return std::nullopt;
}

} // namespace gr::mbbp
