// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/code.h>

#include <memory>
#include <string>
#include <vector>

namespace gr::mbbp {

enum class Algorithm { bp, stacked, nx_s, nx_fs, x_pa, x_hr, x_ic, cascade };
enum class Rule { sum_product, min_sum };
enum class Schedule { flooding, layered };

//! The defaults are the paper's.
struct DecoderSettings {
    Algorithm algorithm = Algorithm::nx_s;

    //! The most iterations on one basis. For cascade, about 3 is best.
    size_t iterations = 100;

    //! Cascade takes neither of these two: it is always layered min-sum.
    Rule rule = Rule::sum_product;
    Schedule schedule = Schedule::flooding;

    //! Iterations between the exchanges of x_pa, x_hr and x_ic.
    size_t exchange_period = 10;

    //! Whether nx_s and cascade leave out the remaining bases once a word is settled.
    bool early_stop = true;

    //! Hashed with a frame's content where the paper picks a word at random.
    uint64_t seed = 0;

    size_t threads = 1;
};

//! Where a batch's results go. Null pointers are skipped.
struct DecoderOutput {
    uint8_t* message = nullptr;    //!< frames x k bits
    uint8_t* codeword = nullptr;   //!< frames x n bits
    uint8_t* valid = nullptr;      //!< 1 where the word passed the code's checks
    int32_t* iterations = nullptr; //!< of the slowest basis; for cascade, of all in turn
    int32_t* corrected = nullptr;  //!< bits that contradict the sign received
};

//! Decodes batches of frames. Any number of threads may call one decoder at once.
class MBBP_API Decoder
{
public:
    /*!
     * Uses the best instruction set of this processor, or the one that the environment
     * variable MBBP_SIMD names.
     * \throws std::invalid_argument
     */
    Decoder(std::shared_ptr<const Code> code,
            const std::vector<BitMatrix>& bases,
            const DecoderSettings& settings = {});
    ~Decoder();
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    const Code& code() const;
    const std::string& instruction_set() const;

    //! \param soft frames x n values. Positive means 1; zero and NaN are erasures.
    void decode(const float* soft, size_t frames, const DecoderOutput& output) const;

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

//! The values of MBBP_SIMD that work on this processor, best first.
MBBP_API std::vector<std::string> instruction_sets();

} // namespace gr::mbbp
