// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "decode/fixed_point.h"
#include "decode/hard/hard_decoder.h"
#include "decode/tanner_graph.h"

namespace gr::mbbp {

//! What a decoder was asked for, checked and prepared. Its threads share one.
struct Plan {
    //! \throws std::invalid_argument
    Plan(std::shared_ptr<const Code> shared_code,
         const std::vector<BitMatrix>& bases,
         const DecoderSettings& wanted);

    std::string describe_bases() const;

    std::shared_ptr<const Code> code;
    DecoderSettings settings;
    std::vector<TannerGraph> graphs;

    //! Of the largest graph.
    size_t edges = 0;

    FixedPoint fixed_point;

    //! Null where the algorithm has no use for one.
    std::unique_ptr<const HardDecoder> hard_decoder;

private:
    void prepare_graphs(const std::vector<BitMatrix>& bases);
};

} // namespace gr::mbbp
