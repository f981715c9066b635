// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "decode/tanner_graph.h"

namespace gr::mbbp {

//! How the integer kernels spend their 16 bits, so that no sum overflows.
struct FixedPoint {
    //! No channel value is larger. Infinity becomes this.
    static constexpr int16_t certain = 8191;

    //! No check message is larger.
    int16_t message_limit = 0;

    //! What the largest magnitude of an ordinary frame becomes.
    int16_t level = 0;
};

//! What a decoder was asked for, checked and prepared. Its threads share one.
struct Plan {
    //! \throws std::invalid_argument
    Plan(std::shared_ptr<const Code> shared_code,
         const std::vector<BitMatrix>& bases,
         const DecoderSettings& wanted);

    std::shared_ptr<const Code> code;
    DecoderSettings settings;
    std::vector<TannerGraph> graphs;

    //! Of the largest graph.
    size_t edges = 0;

    FixedPoint fixed_point;
};

} // namespace gr::mbbp
