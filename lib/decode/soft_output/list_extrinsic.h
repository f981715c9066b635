// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/soft_output/bitwise_list.h"
#include "decode/soft_output/list_posterior.h"

namespace gr::mbbp {

//! Estimates extrinsic LLRs from lists of codewords.
class ListExtrinsic
{
public:
    //! \param most_patterns See BitwiseList.
    ListExtrinsic(const Code& code, const InstructionSet& set, size_t most_patterns);

    //! From a BitwiseList alone, which is quick. The two may be the same array.
    void estimate(const float* soft, float* extrinsic);

    //! Uses the deeper list that `posterior` has just made for the same frame.
    void estimate(const float* soft, ListPosterior& posterior, float* extrinsic, float* llrs);

private:
    MostReliableBasis d_basis;
    ByteSlicedMatrix d_columns;
    BitwiseList d_list;
    std::vector<BitMasses> d_masses;
    std::vector<BitMasses> d_deeper;
    std::vector<bool> d_is_flipped; // by the best word
};

} // namespace gr::mbbp
