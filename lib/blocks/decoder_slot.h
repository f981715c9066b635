// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "code/refuse.h"

#include <mutex>

namespace gr::mbbp {

//! A block's decoder, which another thread may replace while the block runs.
class DecoderSlot
{
public:
    explicit DecoderSlot(std::shared_ptr<const Decoder> decoder)
        : n(decoder->code().n()), k(decoder->code().k()), d_decoder(std::move(decoder))
    {
    }

    std::shared_ptr<const Decoder> get() const
    {
        const std::lock_guard lock(d_mutex);
        return d_decoder;
    }

    void set(std::shared_ptr<const Decoder> decoder)
    {
        if (!decoder || decoder->code().n() != n || decoder->code().k() != k) {
            refuse("this block needs a Decoder of a (",
                   n,
                   ",",
                   k,
                   ") code; for another size, make a new block");
        }
        const std::lock_guard lock(d_mutex);
        d_decoder.swap(decoder);
    }

    const size_t n;
    const size_t k;

private:
    mutable std::mutex d_mutex;
    std::shared_ptr<const Decoder> d_decoder;
};

/*!
 * The words that a decoder block's input buffer should offer at once. A default buffer holds
 * a few hundred, and then the slowest frames of each call cost as much as all the rest.
 */
inline size_t batch_words(const Decoder& decoder)
{
    return (size_t{ 1 } << 18) / decoder.code().n();
}

} // namespace gr::mbbp
