// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/link.h>

namespace gr::mbbp {

/*!
 * Turns each PDU of bytes on the port "in" into a burst of complex samples. Between bursts it
 * gives none, unless it has a radio's buffer to flush.
 *
 * A burst's first sample has the tags "tx_sob" and "packet_len", and one for each other entry of
 * the PDU's metadata. Its last has "tx_eob". A malformed, empty or oversized PDU is logged and
 * dropped.
 *
 * A HackRF's sink needs `radio_buffer` because it ignores the end of a burst. A Pluto's needs it
 * because, with a length tag, it refuses bursts of any size but its Buffer Size.
 */
class MBBP_API packet_tx : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_tx>;

    /*!
     * \param radio_buffer For a sink that sends only whole buffers, their size in samples. One
     *        buffer of silence then follows a burst for which no other waits, and 20 follow the
     *        last. Silence is tagged as a burst is.
     * \param sample_rate If it is given, a burst that comes during such a silence waits here until
     *        the radio has had the time to send it. Silence then cannot pile up in the driver.
     * \param max_queued The most packets that may wait; later ones are logged and dropped. With 0
     *        there is no limit, and a long queue is logged.
     * \throws std::invalid_argument
     */
    static sptr make(std::shared_ptr<const Link> link,
                     long radio_buffer = 0,
                     double sample_rate = 0,
                     long max_queued = 0);

    // Any thread may call these.

    //! From the next burst on.
    virtual void set_link(std::shared_ptr<const Link> link) = 0;

    //! \throws std::invalid_argument
    virtual void set_radio_buffer(long radio_buffer) = 0;
    virtual void set_sample_rate(double sample_rate) = 0;

    //! The packets whose bursts have left the block. A source can pace itself by this.
    virtual size_t sent() const = 0;

    //! The packets that found the queue full.
    virtual size_t dropped() const = 0;
};

} // namespace gr::mbbp
