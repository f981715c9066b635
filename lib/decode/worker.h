// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/kernels.h"
#include "decode/search/posterior.h"

namespace gr::mbbp {

/*!
 * What one thread decodes with: an engine, and around it what all algorithms share.
 * That is the code's mask, confidence and soft output.
 */
class Worker
{
public:
    Worker(const Plan& plan, const Kernels& kernels);

    void decode(const float* soft, size_t frames, DecoderOutput output);

private:
    void assess(const float* soft, size_t frames, const DecoderOutput& output);
    void write_message_llrs(size_t frames, const DecoderOutput& output) const;

    const Plan& d_plan;
    const Kernels& d_kernels;
    const size_t d_n;
    const std::vector<uint16_t> d_inverted; // by the mask
    std::unique_ptr<Engine> d_engine;
    std::unique_ptr<Posterior> d_posterior; // made when first needed

    std::vector<float> d_unmasked;

    // For what is needed but was not asked for.
    std::vector<uint8_t> d_codewords;
    std::vector<uint8_t> d_valid;
    std::vector<float> d_llrs;
};

} // namespace gr::mbbp
