// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/api.h>

namespace gr::mbbp {

/*!
 * Maps bits, one to a byte, to a constellation's points. A point's index is its bits, with the
 * first highest. Zeros fill the last symbol of a stream.
 *
 * The first symbol, and the first after a change, has a tag "constellation" with the points. Other
 * tags move to the symbol that holds their bit.
 */
class MBBP_API mapper_bc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<mapper_bc>;

    /*!
     * \param points From 2 to 256, and a power of 2 in number.
     * \param length_tag The key of the tags whose value is rescaled to symbols.
     */
    static sptr make(const std::vector<gr_complex>& points,
                     const std::string& length_tag = "packet_len");

    virtual void set_constellation(const std::vector<gr_complex>& points) = 0;
};

} // namespace gr::mbbp
