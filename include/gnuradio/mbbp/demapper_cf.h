// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/api.h>

#include <optional>

namespace gr::mbbp {

/*!
 * Turns symbols into the exact LLRs of their bits. An optional second input has each symbol's gain.
 *
 * A stream with the "constellation" tags of mapper_bc follows those, so that both blocks change at
 * the same bit. Every tag moves to its symbol's first LLR.
 *
 * While the block estimates the noise, it passes symbols on 256 at a time. The end of the stream
 * frees the last.
 */
class MBBP_API demapper_cf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<demapper_cf>;

    /*!
     * \param points As for mapper_bc.
     * \param noise_variance N0: that of both parts together. Without it, the block takes that of
     * the last "noise_variance" tag. Without such tags too, it estimates the level and the noise.
     * \param estimate Estimates them even if there are tags.
     * \param length_tag The key of the tags whose value is rescaled to LLRs.
     */
    static sptr make(const std::vector<gr_complex>& points,
                     std::optional<double> noise_variance = std::nullopt,
                     bool estimate = false,
                     const std::string& length_tag = "packet_len");

    virtual void set_constellation(const std::vector<gr_complex>& points) = 0;
    virtual void set_noise_variance(std::optional<double> noise_variance) = 0;

    //! What the last symbol was demapped with: it is amplitude x gain x point + noise.
    virtual double amplitude() const = 0;
    virtual double noise_variance() const = 0;
};

} // namespace gr::mbbp
