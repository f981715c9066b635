// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/search_kernels.h"

#include <hwy/contrib/sort/vqsort.h>

namespace gr::mbbp {

//! Some of a frame's bits, in order of magnitude.
struct RankedBits {
    explicit RankedBits(size_t count) : positions(count), magnitudes(count) {}

    size_t size() const { return positions.size(); }

    std::vector<uint16_t> positions;
    std::vector<float> magnitudes;
};

/*!
 * The code as one frame sees it. Its k most reliable independent bits, the information
 * bits, fix a codeword: the parity-check matrix is solved for the others, the check bits.
 */
class ReliableBasis
{
public:
    ReliableBasis(const Code& code, const SearchKernels& kernels);

    /*!
     * \param nibbles Gets a column for each information bit: the check bits that flip with it.
     *        Column k gets those that must flip for the signs received to be a codeword.
     */
    void load(const float* soft, Planes& nibbles);

    //! The weakest first.
    const RankedBits& information() const { return d_information; }

    //! The strongest first.
    const RankedBits& checks() const { return d_checks; }

private:
    void rank(const float* soft);
    void arrange_columns(const float* soft);
    void split();

    const SearchKernels d_kernels;
    const BitMatrix d_columns; // of the parity-check matrix, one to a row
    hwy::Sorter d_sorter;
    std::vector<uint32_t> d_keys;
    RankedBits d_ranked;
    Planes d_matrix; // columns by rank, then the syndrome
    std::vector<uint16_t> d_pivots;
    std::vector<uint16_t> d_row_of_rank;
    std::vector<uint16_t> d_check_rows;
    RankedBits d_information;
    RankedBits d_checks;
};

} // namespace gr::mbbp
