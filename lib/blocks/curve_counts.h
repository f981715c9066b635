// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/error_curve.h>

#include "blocks/tags.h"
#include "sim/aligner.h"

#include <cmath>
#include <deque>
#include <map>

namespace gr::mbbp {

//! Puts each decoder's frames down to the setting and the level that the tags of its stream give.
class CurveCounts
{
public:
    //! A limit of 0 is none.
    CurveCounts(size_t k, size_t decoders, uint64_t error_limit, uint64_t frame_limit);

    //! Takes the next tags of a decoder's stream, before their frames.
    void add_tags(size_t decoder, const std::vector<gr::tag_t>& tags);

    void add_frame(size_t decoder, const Aligner::Outcome& outcome);

    //! The streams begin again, and the counts stay.
    void restart_streams();

    void reset();

    std::vector<CurvePoint> points() const;
    bool is_done() const;

    //! Whether any frame of that decoder has had a level.
    bool has_counted(size_t decoder) const { return d_streams[decoder].has_counted; }

    //! For channel_cc, a report on each setting in use; or none, if there is no news since the
    //! last.
    std::vector<pmt::pmt_t> take_reports();

private:
    struct Setting {
        pmt::pmt_t description = pmt::PMT_NIL;
        CurvePoint blank;
        double counted_bits = INFINITY;                   //!< of a stretch
        std::vector<std::map<double, CurvePoint>> curves; //!< by decoder and level
    };

    struct Stream {
        std::deque<gr::tag_t> tags;   //!< of frames that are still to come
        Setting* described = nullptr; //!< by the last "channel" tag
        Setting* setting = nullptr;   //!< of the last level
        std::vector<double> sweep;
        CurvePoint* point = nullptr; //!< null between stretches
        double end = 0;              //!< of the stretch, in case a block has lost the tag for that
        bool has_counted = false;
    };

    //! Returns whether the tag changes the point that frames count for.
    bool follow(size_t decoder, const gr::tag_t& tag);

    //! Null if the description is not one of channel_cc's.
    Setting* setting_for(const pmt::pmt_t& description);

    bool is_finished(const CurvePoint& point) const;
    bool is_finished(const Setting& setting, size_t decoder, double level) const;

    const int64_t d_k;
    const uint64_t d_error_limit;
    const uint64_t d_frame_limit;
    const ChannelKeys d_keys;
    std::vector<Stream> d_streams;
    std::deque<Setting> d_settings; // The first is for levels that come with no description.
    bool d_has_news = false;
};

} // namespace gr::mbbp
