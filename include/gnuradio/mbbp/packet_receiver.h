// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::mbbp {

//! A packet of someone else's protocol.
struct ReceivedPacket {
    std::vector<uint8_t> data; //!< without its CRC or its check bytes
    uint64_t sample;           //!< where its opening flag or sync word starts in the stream
    double snr_db;             //!< Es/N0
    size_t corrected;          //!< the bits that were received wrong; with any, it was repaired
    double confidence;         //!< the probability that it is right
};

/*!
 * Finds a protocol's packets in one stream of discriminator audio or soft symbols, at any gain and
 * DC offset. They do not depend on how the stream is cut. It serves one thread at a time.
 */
class MBBP_API PacketReceiver
{
public:
    virtual ~PacketReceiver() = default;

    //! Takes the stream's next samples, and returns the packets that they complete.
    virtual std::vector<ReceivedPacket> push(const float* samples, size_t count) = 0;

    //! Ends the stream, and returns the packets that were still waiting. A new one may follow.
    virtual std::vector<ReceivedPacket> finish() = 0;

    //! Starts a new stream, and drops what is left of the old one.
    virtual void reset() = 0;
};

} // namespace gr::mbbp
