// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace gr::mbbp {

//! What the front end has seen of one symbol. An erased value is NaN.
struct SoftSymbol {
    static constexpr size_t most_taps = 10;

    double time; //!< at which it starts, in cells
    float value; //!< on the scale of the levels, but not equalised

    /*!
     * The equaliser combines these, which may have any gain and offset. The first is the receive
     * filter's output. The others are samples around it, or any other measure of the symbol, or 0.
     */
    std::array<float, most_taps> taps;
};

using SoftSymbols = std::vector<SoftSymbol>;

//! What is believed of a run of symbols: the mean of each one's level, and of its square.
struct Beliefs {
    std::vector<float> means;
    std::vector<float> powers;
};

} // namespace gr::mbbp
