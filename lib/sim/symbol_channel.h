// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/fading_model.h>

#include "sim/doppler_process.h"

#include <optional>

namespace gr::mbbp {

/*!
 * Flat fading and Gaussian noise for complex symbols, in the simulator and in channel_cc. The
 * output depends on the seed alone, and not on how calls cut the stream.
 */
class SymbolChannel
{
public:
    //! \throws std::invalid_argument
    SymbolChannel(const FadingModel& model, uint64_t seed);

    /*!
     * \param noise_variance N0: that of both parts together.
     * \param gains Receives each symbol's gain.
     */
    void pass(const Complex* symbols,
              size_t count,
              double noise_variance,
              Complex* received,
              Complex* gains);

private:
    //! Writes Gaussian values whose parts have the variance 1.
    void scatter(Complex* values, size_t count);

    FadingModel d_model;
    GaussianSource d_noise;
    GaussianSource d_paths;
    std::optional<DopplerProcess> d_doppler;
    Complex d_held;
    uint64_t d_held_for = 0; // how many more symbols
};

} // namespace gr::mbbp
