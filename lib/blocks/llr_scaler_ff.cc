// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/llr_scaler_ff.h>

#include "blocks/llr_estimator.h"

#include <mutex>

namespace gr::mbbp {
namespace {

class ScalerBlock final : public llr_scaler_ff
{
public:
    explicit ScalerBlock(int window)
        : gr::sync_block("llr_scaler_ff",
                         gr::io_signature::make(1, 1, sizeof(float)),
                         gr::io_signature::make(1, 1, sizeof(float))),
          d_estimator(window)
    {
    }

    void set_window(int window) override
    {
        const std::lock_guard lock(d_mutex);
        d_estimator.set_window(window);
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const std::lock_guard lock(d_mutex);
        d_estimator.scale(
            static_cast<const float*>(inputs[0]), items, static_cast<float*>(outputs[0]));
        return items;
    }

private:
    std::mutex d_mutex;
    LlrEstimator d_estimator;
};

} // namespace

llr_scaler_ff::sptr llr_scaler_ff::make(int window)
{
    return gnuradio::make_block_sptr<ScalerBlock>(window);
}

} // namespace gr::mbbp
