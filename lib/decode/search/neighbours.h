// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/remainder.h"
#include "decode/tanner_graph.h"

namespace gr::mbbp {

/*!
 * Estimates the same mass as Remainder, for a code with light checks.
 *
 * In such a code, words near a codeword are far likelier to be codewords than words at random.
 * That counts where the best word is out of the search's reach, and so are its rivals. So this
 * takes the untried words by their distance from the best one, each with its distance's chance.
 */
class Neighbours
{
public:
    explicit Neighbours(const TannerGraph& graph);

    //! Relative to the best word's. `remainder` knows what was tried on that basis.
    double mass(const Candidate& best, const ReliableBasis& basis, const Remainder& remainder);

private:
    //! The chances that 0, 1, 2... bits differ from the best word's, given the channel alone.
    using Distances = std::vector<double>;

    void add_bit(double odds, bool flipped, Distances& distances);
    Distances untried(const Distances& dropped,
                      const Distances& added,
                      size_t flips,
                      const Remainder& remainder) const;

    const std::vector<double> d_log_chances;
    std::vector<bool> d_flipped; // by the best word
    double d_log_best = 0;       // its chance, given the channel alone
};

} // namespace gr::mbbp
