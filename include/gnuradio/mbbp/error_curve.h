// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/fading_model.h>

#include <functional>

namespace gr::mbbp {

//! What one decoder did at one level, with one setting of the channel.
struct CurvePoint {
    size_t decoder = 0;
    std::vector<gr_complex> constellation{}; //!< empty if no tag has described the channel
    FadingModel fading{};
    uint64_t seed = 0;
    bool is_current = true; //!< whether that decoder's stream still has this setting

    double ebn0_db = 0;
    uint64_t frames = 0;
    uint64_t frame_errors = 0;
    uint64_t bit_errors = 0;
    uint64_t bit_errors_squared = 0; //!< summed over the frames
};

/*!
 * Counts the errors of several decoders at each level of a channel_cc. The first input has the
 * message bits sent, and each further one those of a decoder, with the channel's tags.
 *
 * A frame in which the level changes is left out. The port "finished" tells the channel which
 * levels every decoder has finished. Any thread may call the methods.
 */
class MBBP_API error_curve : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_curve>;
    using Observer = std::function<void(const std::vector<CurvePoint>& points, bool has_stopped)>;

    /*!
     * \param errors, frames A point ends at whichever it reaches first. 0 is no limit.
     * \param stop_when_done Ends the flowgraph once every point has ended.
     * \param align Finds each decoder's delay, as error_rate_bf does.
     * \param observer Is called on the block's thread, once a second while bits arrive, and when
     *        the block stops. What it throws is logged.
     */
    static sptr make(int k,
                     int decoders,
                     uint64_t errors = 100,
                     uint64_t frames = 100'000'000,
                     bool stop_when_done = true,
                     bool align = false,
                     Observer observer = {});

    //! Those that have frames, ordered by setting, decoder and level.
    virtual std::vector<CurvePoint> points() const = 0;

    //! Whether every decoder has finished every level of its channel.
    virtual bool is_done() const = 0;

    //! Counts from zero again.
    virtual void reset() = 0;
};

} // namespace gr::mbbp
