// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/decoder.h>

namespace gr::mbbp {

/*!
 * Decodes the PDUs of floats on the port "in" (positive means 1), and sends bytes to "out".
 *
 * The metadata gains "corrected", "failed_words" and "confidence", the probability that
 * every word is right. If it has "padding_bits", they are taken off. A malformed message
 * is logged and dropped.
 */
class MBBP_API pdu_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pdu_decoder>;

    /*!
     * \param packed Eight bits to an output byte, the highest first.
     * \param divert_failed Packets with a failed word go to the port "failed" instead.
     */
    static sptr
    make(std::shared_ptr<const Decoder> decoder, bool packed = false, bool divert_failed = false);

    //! Any thread may call this. The new decoder's code must have the same n and k.
    virtual void set_decoder(std::shared_ptr<const Decoder> decoder) = 0;
};

} // namespace gr::mbbp
