// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/link.h>

namespace gr::mbbp {

/*!
 * Finds a link's bursts among complex samples, and sends their packets to the port "out".
 *
 * The metadata has a Packet's other fields: "sample", "snr_db", "frequency_offset" and "corrected".
 * If the stream has "rx_time" tags, it also has the burst's "rx_time", in the same form.
 *
 * The port "failed" has a PDU for each FailedBurst, with its "reason" and "length" too. The port
 * "symbols" gives each burst's equalised symbols, for a constellation.
 *
 * Locking or stopping the flowgraph loses the bursts in its buffers, and the one being decoded.
 */
class MBBP_API packet_rx : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_rx>;

    //! \param sample_rate For the time of a burst, if the stream has no "rx_rate" tag.
    static sptr make(std::shared_ptr<const Link> link, double sample_rate = 0);

    //! Any thread may call this. \throws std::invalid_argument
    virtual void set_sample_rate(double sample_rate) = 0;

    //! A burst that is under way is lost. Any thread may call this.
    virtual void set_link(std::shared_ptr<const Link> link) = 0;
};

} // namespace gr::mbbp
