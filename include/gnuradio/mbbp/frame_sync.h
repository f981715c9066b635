// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/framing.h>

namespace gr::mbbp {

/*!
 * Finds frames in discriminator audio or soft symbols, and sends the LLRs of each one's code bits
 * to the port "out", as a PDU of floats for pdu_decoder.
 *
 * The metadata has a Frame's other fields: "sample", "snr_db", "inverted" and "sync", and "body" if
 * it has one.
 */
class MBBP_API frame_sync : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_sync>;

    //! \param samples_per_symbol Need not be whole. With exactly 1 the samples are the symbols.
    static sptr make(std::shared_ptr<const Framing> framing, double samples_per_symbol = 1);
};

} // namespace gr::mbbp
