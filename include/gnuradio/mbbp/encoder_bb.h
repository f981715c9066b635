// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/code.h>

namespace gr::mbbp {

//! k message bits in, n code bits out, one bit to a byte. Tags move to their word's start.
class MBBP_API encoder_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder_bb>;

    static sptr make(std::shared_ptr<const Code> code);
};

} // namespace gr::mbbp
