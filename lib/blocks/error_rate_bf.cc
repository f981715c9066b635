// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/error_rate_bf.h>

#include "blocks/word_block.h"
#include "code/refuse.h"

#include <limits>
#include <mutex>

namespace gr::mbbp {
namespace {

double rate(uint64_t errors, uint64_t trials)
{
    return trials == 0 ? std::numeric_limits<double>::quiet_NaN()
                       : static_cast<double>(errors) / static_cast<double>(trials);
}

struct Counts {
    double fer() const { return rate(frame_errors, frames); }
    double ber() const { return rate(bit_errors, bits); }

    uint64_t frames = 0;
    uint64_t frame_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
};

class ErrorRateBlock final : public error_rate_bf, public WordBlock
{
public:
    explicit ErrorRateBlock(size_t k)
        : gr::block("error_rate_bf",
                    gr::io_signature::make(2, 2, sizeof(uint8_t)),
                    gr::io_signature::make(0, 2, sizeof(float))),
          WordBlock(k, { 1, 1 }),
          d_k(k)
    {
    }

    uint64_t frames() const override { return counts().frames; }
    uint64_t frame_errors() const override { return counts().frame_errors; }
    uint64_t bits() const override { return counts().bits; }
    uint64_t bit_errors() const override { return counts().bit_errors; }
    double fer() const override { return counts().fer(); }
    double ber() const override { return counts().ber(); }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counts = {};
    }

private:
    Counts counts() const
    {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }

    void process(size_t words,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override
    {
        const auto* sent = static_cast<const uint8_t*>(inputs[0]);
        const auto* received = static_cast<const uint8_t*>(inputs[1]);
        auto* running_ber = optional_output<float>(outputs, 0);
        auto* running_fer = optional_output<float>(outputs, 1);

        const std::lock_guard lock(d_mutex);
        for (size_t word = 0; word < words; ++word) {
            uint64_t errors = 0;
            for (size_t i = word * d_k; i < (word + 1) * d_k; ++i) {
                errors += (sent[i] ^ received[i]) & 1U;
            }
            d_counts.frames += 1;
            d_counts.frame_errors += errors > 0 ? 1 : 0;
            d_counts.bits += d_k;
            d_counts.bit_errors += errors;
            if (running_ber != nullptr) {
                running_ber[word] = static_cast<float>(d_counts.ber());
            }
            if (running_fer != nullptr) {
                running_fer[word] = static_cast<float>(d_counts.fer());
            }
        }
    }

    const size_t d_k;
    mutable std::mutex d_mutex;
    Counts d_counts;
};

} // namespace

error_rate_bf::sptr error_rate_bf::make(int k)
{
    if (k < 1) {
        refuse("k, the bits in a frame, must be at least 1, not ", k);
    }
    return gnuradio::make_block_sptr<ErrorRateBlock>(static_cast<size_t>(k));
}

} // namespace gr::mbbp
