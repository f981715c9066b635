// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/curve_counts.h"

#include "blocks/channel_settings.h"

#include <utility>

namespace gr::mbbp {

CurveCounts::CurveCounts(size_t k, size_t decoders, uint64_t error_limit, uint64_t frame_limit)
    : d_k(static_cast<int64_t>(k)),
      d_error_limit(error_limit > 0 ? error_limit : UINT64_MAX),
      d_frame_limit(frame_limit > 0 ? frame_limit : UINT64_MAX),
      d_streams(decoders)
{
    d_settings.emplace_back().curves.resize(decoders);
}

void CurveCounts::add_tags(size_t decoder, const std::vector<gr::tag_t>& tags)
{
    for (const gr::tag_t& tag : tags) {
        if (tag.key == d_keys.channel || tag.key == d_keys.sweep || tag.key == d_keys.ebn0_db) {
            d_streams[decoder].tags.push_back(tag);
        }
    }
}

void CurveCounts::add_frame(size_t decoder, const Aligner::Outcome& outcome)
{
    Stream& stream = d_streams[decoder];
    bool is_mixed = false;
    for (; !stream.tags.empty(); stream.tags.pop_front()) {
        const auto offset = static_cast<int64_t>(stream.tags.front().offset);
        if (offset >= outcome.start + d_k) {
            break;
        }
        is_mixed = (follow(decoder, stream.tags.front()) && offset > 0) || is_mixed;
    }
    const bool has_ended =
        stream.sweep.size() > 1 && static_cast<double>(outcome.start) > stream.end;
    if (is_mixed || has_ended || stream.point == nullptr || is_finished(*stream.point)) {
        return;
    }

    CurvePoint& point = *stream.point;
    const uint64_t lost = std::min({ outcome.lost_before,
                                     d_error_limit - point.frame_errors - 1,
                                     d_frame_limit - point.frames - 1 });
    point.frames += lost + 1;
    point.frame_errors += lost + (outcome.errors > 0 ? 1 : 0);
    point.bit_errors += outcome.errors;
    point.bit_errors_squared += outcome.errors * outcome.errors;
    stream.has_counted = true;
    d_has_news = d_has_news || is_finished(point);
}

bool CurveCounts::follow(size_t decoder, const gr::tag_t& tag)
{
    Stream& stream = d_streams[decoder];
    const CurvePoint* before = stream.point;
    if (tag.key == d_keys.channel) {
        Setting* setting = setting_for(tag.value);
        stream.described = setting != nullptr ? setting : stream.described;
    } else if (tag.key == d_keys.sweep) {
        stream.sweep =
            pmt::is_f64vector(tag.value) ? pmt::f64vector_elements(tag.value) : stream.sweep;
    } else if (const auto level = finite_number_in(tag.value)) {
        stream.setting = stream.described != nullptr ? stream.described : &d_settings.front();
        stream.point = &stream.setting->curves[decoder][*level];
        stream.end = static_cast<double>(tag.offset) + stream.setting->counted_bits;
        d_has_news = true; // The channel may have forgotten what is finished.
    } else {
        stream.point = nullptr;
    }
    return stream.point != before;
}

CurveCounts::Setting* CurveCounts::setting_for(const pmt::pmt_t& description)
{
    for (Setting& setting : d_settings) {
        if (pmt::equal(setting.description, description)) {
            return &setting;
        }
    }
    const std::optional<ChannelSettings> channel = settings_in(description);
    if (!channel) {
        return nullptr;
    }
    Setting& setting = d_settings.emplace_back();
    setting.description = description;
    const auto& points = channel->constellation.points();
    setting.blank = { 0, { points.begin(), points.end() }, channel->fading, channel->seed };
    setting.counted_bits = channel->counted_bits();
    setting.curves.resize(d_streams.size());
    return &setting;
}

void CurveCounts::restart_streams()
{
    for (Stream& stream : d_streams) {
        stream.tags.clear();
        stream.sweep.clear();
        stream.point = nullptr;
    }
}

void CurveCounts::reset()
{
    for (Setting& setting : d_settings) {
        for (auto& curve : setting.curves) {
            for (auto& [level, point] : curve) {
                point = {};
            }
        }
    }
    d_has_news = true;
}

std::vector<CurvePoint> CurveCounts::points() const
{
    std::vector<CurvePoint> points;
    for (const Setting& setting : d_settings) {
        for (size_t decoder = 0; decoder < d_streams.size(); ++decoder) {
            for (auto [level, point] : setting.curves[decoder]) {
                point.decoder = decoder;
                point.constellation = setting.blank.constellation;
                point.fading = setting.blank.fading;
                point.seed = setting.blank.seed;
                point.is_current = d_streams[decoder].setting == &setting;
                point.ebn0_db = level;
                if (point.frames > 0) {
                    points.push_back(std::move(point));
                }
            }
        }
    }
    return points;
}

bool CurveCounts::is_finished(const CurvePoint& point) const
{
    return point.frame_errors >= d_error_limit || point.frames >= d_frame_limit;
}

bool CurveCounts::is_finished(const Setting& setting, size_t decoder, double level) const
{
    const auto found = setting.curves[decoder].find(level);
    return found != setting.curves[decoder].end() && is_finished(found->second);
}

bool CurveCounts::is_done() const
{
    for (size_t decoder = 0; decoder < d_streams.size(); ++decoder) {
        const Stream& stream = d_streams[decoder];
        const auto has_finished = [&](double level) {
            return stream.described != nullptr && is_finished(*stream.described, decoder, level);
        };
        if (stream.sweep.empty() ||
            !std::all_of(stream.sweep.begin(), stream.sweep.end(), has_finished)) {
            return false;
        }
    }
    return true;
}

std::vector<pmt::pmt_t> CurveCounts::take_reports()
{
    std::vector<pmt::pmt_t> reports;
    if (!std::exchange(d_has_news, false)) {
        return reports;
    }
    for (const Setting& setting : d_settings) {
        const auto user = std::find_if(d_streams.begin(), d_streams.end(), [&](const Stream& each) {
            return each.described == &setting;
        });
        if (user == d_streams.end()) {
            continue;
        }
        // A stream that is behind may not know its setting yet.
        std::vector<double> finished = user->sweep;
        for (size_t decoder = 0; decoder < d_streams.size(); ++decoder) {
            const Setting* its = d_streams[decoder].described;
            const auto needs = [&](double level) {
                return (its == &setting || its == nullptr) && !is_finished(setting, decoder, level);
            };
            finished.erase(std::remove_if(finished.begin(), finished.end(), needs), finished.end());
        }
        reports.push_back(
            pmt::cons(setting.description, pmt::init_f64vector(finished.size(), finished)));
    }
    return reports;
}

} // namespace gr::mbbp
