// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

//! Returns the log of the probability that an LLR's sign is right.
double log_chance_of_sign(float llr);

/*!
 * Gives the patterns of flips among some bits in the order of their probability, the empty one
 * first, as in soft GRAND (Solomon, Duffy and Medard, 2020).
 */
class FlipOrder
{
public:
    //! NaN is an erasure.
    FlipOrder(const float* llrs, size_t count);

    //! Moves on to the next pattern, which at first is the empty one. Returns false after the last.
    bool next();

    //! Returns the probability that this pattern is the errors, before any check.
    double probability() const { return d_patterns[d_current].probability; }

    //! Returns the probability of all the patterns that are still to come.
    double unsearched() const { return d_unsearched > 0 ? d_unsearched : 0; }

    //! Calls visit(place) for each flip of this pattern.
    template <class Visit>
    void for_each_flip(Visit visit) const
    {
        for (uint32_t i = d_current; i != 0; i = d_patterns[i].shorter) {
            visit(d_ranked[d_patterns[i].rank].place);
        }
    }

private:
    //! A cost's bits, and below them a place or a pattern. It sorts without a branch.
    using Entry = uint64_t;
    using Heap = std::vector<Entry>; //!< with the cheapest first

    struct Bit {
        size_t place;
        float cost;
        double odds; //!< that it is wrong
    };

    struct Pattern {
        uint32_t shorter; //!< the pattern without its surest flip
        uint32_t rank;    //!< of that flip, from the weakest bit
        float cost;       //!< the sum of its bits' magnitudes
        double probability;
    };

    void take_more_bits();
    void add(uint32_t shorter, uint32_t rank);

    const float* d_llrs;
    const size_t d_count;
    float d_taken_below = 0; // the bits of a smaller magnitude are in one of the next two
    Heap d_unranked;
    std::vector<Bit> d_ranked;
    std::vector<Pattern> d_patterns;
    Heap d_waiting;
    uint32_t d_current = 0;
    double d_of_none = 1; // the probability that no bit is wrong
    double d_unsearched = 1;
};

} // namespace gr::mbbp
