// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Codes, noisy frames and decoders, made without the Python package.

#include <gnuradio/mbbp/decoder.h>

namespace gr::mbbp::test {

//! A cyclic code. Bit i of a polynomial or a word is the coefficient of x^i.
struct CyclicCode {
    size_t n;
    uint64_t generator;
    size_t errors;  //!< that it is sure to correct
    uint32_t field; //!< zero unless it is a BCH code
    double sigma;   //!< of noise that spoils most frames, but leaves them within reach
};

//! Every output of a decoder.
struct Decoded {
    std::vector<uint8_t> message;
    std::vector<uint8_t> codeword;
    std::vector<uint8_t> valid;
    std::vector<int32_t> iterations;
    std::vector<int32_t> corrected;
    std::vector<float> confidence;
    std::vector<float> llr;
    std::vector<float> message_llr;

    bool same_decisions(const Decoded& other) const;
};

//! Random words of a code, as sent and as received.
struct Trial {
    Trial(const CyclicCode& cyclic, size_t frame_count);

    //! Puts NaN, infinities and other extremes in every other frame, from the first.
    void spoil();

    std::shared_ptr<const Decoder> make_decoder(DecoderSettings settings,
                                                const std::string& instruction_set) const;

    Decoded decode(const Decoder& decoder, bool soft_output = false) const;

    //! Whether two arrays of codewords agree in a frame.
    bool
    same_word(const std::vector<uint8_t>& a, const std::vector<uint8_t>& b, size_t frame) const;

    size_t frames;
    std::shared_ptr<const Code> code;
    std::vector<BitMatrix> bases;
    std::optional<BchStructure> bch;
    std::vector<uint8_t> sent;
    std::vector<float> llrs;
};

} // namespace gr::mbbp::test
