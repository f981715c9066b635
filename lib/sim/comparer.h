// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "sim/aligner.h"

#include <array>

namespace gr::mbbp {

//! Compares decoded bits with those sent, frame by frame, as an Aligner does but with no delay.
class Comparer
{
public:
    explicit Comparer(size_t k) : d_k(static_cast<int64_t>(k)) {}

    size_t room(Aligner::Side side) const
    {
        return std::max<int64_t>(most_ahead + d_k - (d_streams[side].end() - d_next), 0);
    }

    void add(Aligner::Side side, const uint8_t* bits, size_t count, bool is_last)
    {
        d_streams[side].forget_before(d_next);
        d_streams[side].append(bits, count);
        d_has_ended[side] = is_last;
    }

    std::optional<Aligner::Outcome> next()
    {
        if (lacks_frame(Aligner::sent) || lacks_frame(Aligner::decoded)) {
            return std::nullopt;
        }
        const uint8_t* sent = d_streams[Aligner::sent].from(d_next);
        const uint8_t* decoded = d_streams[Aligner::decoded].from(d_next);
        Aligner::Outcome outcome{ 0, 0, d_next };
        for (int64_t i = 0; i < d_k; ++i) {
            outcome.errors += (sent[i] ^ decoded[i]) & 1U;
        }
        d_next += d_k;
        return outcome;
    }

    bool has_finished() const
    {
        return (d_has_ended[Aligner::sent] && lacks_frame(Aligner::sent)) ||
               (d_has_ended[Aligner::decoded] && lacks_frame(Aligner::decoded));
    }

private:
    //! More than the buffers and the largest interleaver between the two streams hold.
    static constexpr int64_t most_ahead = int64_t{ 1 } << 24;

    bool lacks_frame(Aligner::Side side) const { return d_streams[side].end() < d_next + d_k; }

    const int64_t d_k;
    std::array<SlidingBuffer<uint8_t>, 2> d_streams;
    std::array<bool, 2> d_has_ended{};
    int64_t d_next = 0;
};

} // namespace gr::mbbp
