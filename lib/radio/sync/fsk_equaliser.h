// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/constellation.h"
#include "radio/sync/soft_symbol.h"

namespace gr::mbbp {

//! The presence of a signal is judged in groups of so many symbols.
constexpr size_t group_symbols = 32;

struct Equalised {
    std::vector<float> llrs; //!< of each symbol's bits in turn

    //! For each group, the log of how much likelier it is as symbols than as Gaussian noise.
    std::vector<double> evidence;

    double variance; //!< of the noise that is left, where levels are 2 apart
};

/*!
 * Turns FSK symbols into LLRs, by expectation-maximisation: it fits a LinearChannel to what it
 * believes was sent, and revises its beliefs by that channel. Any group of the symbols may be
 * noisier than the rest, or be no signal at all. The channel must hold throughout.
 */
MBBP_API Equalised equalise(const SoftSymbol* symbols, size_t count, const Constellation& levels);

//! Equalises a burst of any length as it comes, in windows that overlap.
class BurstEqualiser
{
public:
    //! Some symbols that follow those given before.
    struct Part {
        std::vector<float> llrs;
        std::vector<double> times;
        double variance;
    };

    explicit BurstEqualiser(const Constellation& levels) : d_levels(levels) {}

    //! Returns what it can judge by now. After the burst's last symbols, another may begin.
    std::vector<Part> push(const SoftSymbols& symbols, bool are_last);

private:
    const Constellation& d_levels;
    SoftSymbols d_symbols;
    size_t d_given = 0; // of those
};

} // namespace gr::mbbp
