// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/awgn_channel_ff.h>

#include "sim/gaussian.h"
#include "sim/noise_level.h"

#include <atomic>
#include <cmath>

namespace gr::mbbp {
namespace {

class ChannelBlock final : public awgn_channel_ff
{
public:
    ChannelBlock(double ebn0_db, double code_rate, uint64_t seed, bool llr)
        : gr::sync_block("awgn_channel_ff",
                         gr::io_signature::make(1, 1, sizeof(float)),
                         gr::io_signature::make(1, 1, sizeof(float))),
          d_ebn0_db(checked_ebn0_db(ebn0_db)),
          d_code_rate(checked_code_rate(code_rate)),
          d_llr(llr),
          d_noise(seed)
    {
    }

    void set_ebn0_db(double ebn0_db) override { d_ebn0_db = checked_ebn0_db(ebn0_db); }
    void set_code_rate(double code_rate) override { d_code_rate = checked_code_rate(code_rate); }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const double variance = noise_density(d_ebn0_db, d_code_rate) / 2;
        const auto deviation = static_cast<float>(std::sqrt(variance));
        const auto gain = static_cast<float>(d_llr ? 2 / variance : 1);

        const auto* in = static_cast<const float*>(inputs[0]);
        auto* out = static_cast<float*>(outputs[0]);
        d_noise.fill(out, items);
        for (int i = 0; i < items; ++i) {
            out[i] = gain * (in[i] + deviation * out[i]);
        }
        return items;
    }

private:
    std::atomic<double> d_ebn0_db;
    std::atomic<double> d_code_rate;
    const bool d_llr;
    GaussianSource d_noise;
};

} // namespace

awgn_channel_ff::sptr
awgn_channel_ff::make(double ebn0_db, double code_rate, uint64_t seed, bool llr)
{
    return gnuradio::make_block_sptr<ChannelBlock>(ebn0_db, code_rate, seed, llr);
}

} // namespace gr::mbbp
