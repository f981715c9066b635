// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/constellation.h"
#include "simd/instruction_set.h"

namespace gr::mbbp {

//! Symbols, each of which is its gain times the level's amplitude times a point, plus noise.
struct Received {
    Received part(size_t first, size_t length) const
    {
        return { symbols + first, gains != nullptr ? gains + first : nullptr, length };
    }

    const Complex* symbols;
    const Complex* gains; //!< null if all are 1
    size_t count;
};

/*!
 * A constellation with a peak of 1, as a sum of factors that each carry some of the bits. Square
 * QAM has one factor on each axis, so that 256-QAM takes 32 likelihoods. Others are their only
 * factor.
 */
struct FactoredConstellation {
    enum class Span { real, imaginary, plane };

    struct Factor {
        Span span;
        Samples points;
        std::vector<size_t> bits; //!< their places in the symbol, the index's highest first
    };

    explicit FactoredConstellation(const Constellation& constellation);

    std::vector<Factor> factors;
    size_t bits;
    double peak;
    Complex lowest;  //!< a corner of the box around the points
    Complex highest; //!< the opposite one
};

//! The most symbols of one call to a kernel.
constexpr size_t demapper_chunk = 256;

//! For each symbol, the terms of the sums in Moments.
struct MomentTerms {
    using Values = std::array<float, demapper_chunk>;
    Values count;
    Values power;
    Values correlation;
    Values energy;
};

struct DemapperKernels {
    void (*demap)(const FactoredConstellation&, const Received&, const Level&, float* llrs);
    void (*expect)(const FactoredConstellation&, const Received&, const Level&, MomentTerms&);
};

DemapperKernels demapper_kernels_for(const InstructionSet& set);

} // namespace gr::mbbp
