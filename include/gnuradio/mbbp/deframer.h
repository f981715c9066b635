// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/hdlc_receiver.h>
#include <gnuradio/mbbp/reed_solomon_receiver.h>

namespace gr::mbbp {

/*!
 * Finds a protocol's packets in discriminator audio or soft symbols, and sends the bytes of each to
 * the port "out" as a PDU.
 *
 * The metadata has a ReceivedPacket's other fields: "sample", "snr_db", "corrected" and
 * "confidence". "repaired" says whether any bit was corrected.
 */
class MBBP_API deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deframer>;

    static sptr make(const HdlcSettings& settings);
    static sptr make(const ReedSolomonSettings& settings);
};

} // namespace gr::mbbp
