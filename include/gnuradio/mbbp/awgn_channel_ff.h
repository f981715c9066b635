// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>
#include <gnuradio/sync_block.h>

#include <cstdint>

namespace gr::mbbp {

//! Adds Gaussian noise to symbols of +-1. The same seed gives the same noise.
class MBBP_API awgn_channel_ff : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<awgn_channel_ff>;

    //! \param llr Whether to give LLRs, or the noisy symbols as they are.
    static sptr make(double ebn0_db, double code_rate, uint64_t seed = 0, bool llr = true);

    virtual void set_ebn0_db(double ebn0_db) = 0;
    virtual void set_code_rate(double code_rate) = 0;
};

} // namespace gr::mbbp
