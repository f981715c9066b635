// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/fading_model.h>
#include <gnuradio/sync_block.h>

namespace gr::mbbp {

/*!
 * Fades complex symbols and adds Gaussian noise. An optional second output has each symbol's gain.
 *
 * It holds each level of Eb/N0 for a stretch, and then goes on to the next, round and round. Levels
 * that error_curve reports to the port "finished" drop out. With none left, the block idles at
 * about 100,000 samples a second.
 *
 * A stretch has these tags:
 * - "noise_variance" at its first sample: N0, for demapper_cf.
 * - "ebn0_db" with the level, where counting may begin, and with nil where it must end. Around a
 *   change of level 1/32 of each stretch is left out, since filters and interleavers mix the two.
 * - "channel" and "sweep" with the first of those: a dictionary of the settings, and all the
 * levels.
 */
class MBBP_API channel_cc : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<channel_cc>;

    /*!
     * \param points They give a symbol's energy and bits. The "constellation" tags of mapper_bc
     *        take their place.
     * \param samples_per_symbol For a shaped signal, whose mean power must be that of the points.
     * \param stretch In symbols.
     */
    static sptr make(const std::vector<double>& ebn0_db,
                     double code_rate,
                     const std::vector<gr_complex>& points,
                     const FadingModel& fading = {},
                     uint64_t seed = 0,
                     double samples_per_symbol = 1,
                     uint64_t stretch = 32'768);

    virtual void set_ebn0_db(const std::vector<double>& ebn0_db) = 0;
    virtual void set_code_rate(double code_rate) = 0;
    virtual void set_constellation(const std::vector<gr_complex>& points) = 0;
    virtual void set_fading(const FadingModel& fading) = 0;
};

} // namespace gr::mbbp
