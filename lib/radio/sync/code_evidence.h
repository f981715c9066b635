// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include <cmath>

namespace gr::mbbp {

/*!
 * Returns the log of how much likelier some LLRs are as each of `count` patterns than as random
 * bits.
 * \param surest No LLR counts for more than this.
 */
MBBP_API std::vector<double> pattern_evidence(const float* llrs,
                                              size_t length,
                                              const uint8_t* patterns,
                                              size_t count,
                                              float surest = INFINITY);

//! Returns the same for any word of a code, from the likeliest and the probability that it is
//! right.
MBBP_API double word_evidence(const Code& code,
                              const float* llrs,
                              const uint8_t* best,
                              double confidence,
                              float surest = INFINITY);

/*!
 * Tells codewords from random bits: the log of how much likelier LLRs are under the first.
 *
 * Whatever the LLRs' scale, random signs reach x with a chance below exp(-x), and that holds for a
 * sum over words too.
 */
class CodeEvidence
{
public:
    CodeEvidence(std::shared_ptr<const Code> code, size_t effort);

    const Code& code() const { return d_decoder.code(); }

    //! Returns the evidence of a clean codeword, which no word can exceed.
    double most() const;

    //! With the best codeword alone the evidence errs low, but comes far sooner.
    enum class Codewords { best, all };

    //! Returns the evidence of each word of the LLRs, which must be finite.
    std::vector<double> weigh(const std::vector<float>& llrs, Codewords codewords) const;

    struct Messages {
        std::vector<uint8_t> bits;
        double confidence; //!< that all are right
    };

    Messages decode(const std::vector<float>& llrs) const;

private:
    Decoder d_decoder;
};

} // namespace gr::mbbp
