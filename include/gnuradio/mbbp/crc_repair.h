// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/crc_repairer.h>

namespace gr::mbbp {

/*!
 * A soft digital::crc_check. It takes PDUs of LLRs on the port "in", and sends their bytes to "ok"
 * if the CRC holds or can be made to, or else to "fail".
 *
 * The metadata gains "corrected", "confidence" and "repaired".
 */
class MBBP_API crc_repair : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<crc_repair>;

    static sptr make(const CrcRepairer& repairer, bool discard_crc = false);
};

} // namespace gr::mbbp
