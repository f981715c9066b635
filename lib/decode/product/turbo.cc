// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/product/turbo.h"

#include "code/product.h"
#include "decode/engine/interruption.h"
#include "decode/engine/metric.h"
#include "decode/engine/work_count.h"
#include "decode/product/rectangle_search.h"
#include "decode/product/working_gain.h"
#include "decode/soft_output/soft_output.h"

#include <cfloat>

namespace gr::mbbp {
namespace {

//! In one pass: see count_work().
constexpr uint64_t work_of_a_bit = 8;

// What a row is told of a bit is in part its own earlier word, come back by way of other rows. So
// it counts for less. To tune: the fewest errors in
//     .venv/bin/python benchmarks/product_codes.py errors
constexpr float damping = 0.75F;

// Stands for infinity, with room for sums.
constexpr float certain = 1e30F;

//! What the threads share.
struct TurboPlan {
    explicit TurboPlan(const Request& request)
        : code(request.code),
          settings(request.settings),
          rows(*code.row_code(), nullptr, request.instruction_set, settings.effort),
          own_columns(*code.column_code(), nullptr, request.instruction_set, settings.effort),
          columns(code.column_code() == code.row_code() ? rows : own_columns)
    {
    }

    const Code& code;
    const DecoderSettings settings;
    const SoftOutputPlan rows;
    const SoftOutputPlan own_columns;
    const SoftOutputPlan& columns;
};

class Turbo final : public Engine
{
public:
    explicit Turbo(const TurboPlan& plan)
        : d_plan(plan),
          d_n(plan.code.n()),
          d_width(plan.rows.code.n()),
          d_decoders{ SoftOutput(plan.rows), SoftOutput(plan.columns) },
          d_search(plan.code, d_decoders[0], d_decoders[1]),
          d_channel(d_n),
          d_told(d_n),
          d_values(d_n),
          d_extrinsic{ d_values, d_values },
          d_signs(plan.columns.code.n(), d_width),
          d_bits(d_n)
    {
    }

    void decode(const float* soft, size_t frames, const Report& report) override
    {
        const DecoderOutput& output = report.output();
        for (size_t frame = 0; frame < frames; ++frame, soft += d_n) {
            start(soft);
            const bool valid = iterate();
            d_signs.to_bytes(d_bits.data());
            // Signs that are a codeword as received have no better rival.
            if (valid && (d_passes > 0 || output.confidence != nullptr)) {
                improve();
            }
            write_word(soft, frame, valid, output);
            if (output.confidence != nullptr) {
                output.confidence[frame] = valid ? confidence(soft) : 0;
            }
            if (output.llr != nullptr) {
                // On a clean frame, one pass or none has not yet heard every check.
                while (d_passes < 2) {
                    pass();
                }
                write_llrs(soft, report.llrs(frame), report.extrinsic(frame));
            }
        }
    }

    bool gives_llrs() const override { return true; }
    bool gives_confidence() const override { return true; }

private:
    void start(const float* soft)
    {
        d_gain = working_gain(d_plan.code, soft);
        if (d_gain == 1) {
            std::transform(soft, soft + d_n, d_channel.begin(), [](float value) {
                return std::copysign(std::min(reliability(value), certain), value);
            });
        } else {
            std::transform(soft, soft + d_n, d_channel.begin(), [&](float value) {
                return is_erasure(value) ? 0
                                         : std::clamp<double>(d_gain * value, -certain, certain);
            });
        }
        for (std::vector<float>& extrinsic : d_extrinsic) {
            std::fill(extrinsic.begin(), extrinsic.end(), 0.0F);
        }
        d_passes = 0;
    }

    //! \return Whether it ended on a codeword.
    bool iterate()
    {
        const DecoderSettings& settings = d_plan.settings;
        for (; d_passes < 2 * settings.iterations; pass()) {
            if (settings.early_stop && decide()) {
                return true;
            }
        }
        return decide();
    }

    void improve()
    {
        tell(0, d_told);
        const float* posteriors = d_passes > 0 ? d_values.data() : d_channel.data();
        d_search.improve({ d_channel.data(), d_told.data(), posteriors }, d_bits.data());
    }

    //! What the decoder of the rows (0) or of the columns (1) gets next.
    void tell(size_t side, std::vector<float>& values) const
    {
        const float* other = d_extrinsic[1 - side].data();
        for (size_t j = 0; j < d_n; ++j) {
            values[j] = d_channel[j] + damping * other[j];
        }
    }

    //! Over the rows or over the columns, in turn.
    void pass()
    {
        interruption_point();
        count_work(work_of_a_bit * d_n);
        const size_t side = d_passes++ % 2;
        tell(side, d_values);
        float* own = d_extrinsic[side].data();
        d_decoders[side].compute_extrinsic(
            side == 0 ? SoftBatch{ d_values.data(), d_n / d_width, Strides::rows_of(d_width), own }
                      : SoftBatch{ d_values.data(), d_width, Strides::columns_of(d_width), own });
        for (size_t j = 0; j < d_n; ++j) {
            own[j] = std::max(-100 * certain, std::min(own[j], 100 * certain));
        }
    }

    //! Takes the signs of the last pass's posteriors. \return Whether they are a codeword.
    bool decide()
    {
        const float* posteriors = d_channel.data();
        if (d_passes > 0) {
            const std::vector<float>& last = d_extrinsic[(d_passes - 1) % 2];
            std::transform(
                d_values.begin(), d_values.end(), last.begin(), d_values.begin(), std::plus());
            posteriors = d_values.data();
        }
        for (size_t i = 0; i < d_signs.rows(); ++i) {
            pack_signs(posteriors + i * d_width, d_width, d_signs.row(i));
        }
        return is_codeword(d_plan.code, d_signs);
    }

    //! Beyond the rectangles, the other codewords are taken to lie at random.
    float confidence(const float* soft)
    {
        double log_others = -M_LN2 * static_cast<double>(d_n - d_plan.code.k());
        for (size_t first = 0; first < d_n; first += d_width) {
            double patterns = 1;
            for (size_t j = first; j < first + d_width; ++j) {
                const float magnitude = reliability(soft[j]);
                patterns *= 1 + std::exp(-std::min(magnitude, 80.0F));
                log_others += (soft[j] > 0) != (d_bits[j] != 0) ? magnitude : 0;
            }
            log_others += std::log(patterns);
        }
        const double rivals = d_search.mass_of_rivals(d_bits.data(), d_gain);
        return static_cast<float>(1 / (1 + rivals + bounded_exp(log_others)));
    }

    void write_word(const float* soft, size_t frame, bool valid, const DecoderOutput& output)
    {
        if (output.message != nullptr) {
            read_message(d_plan.code,
                         as_array(d_plan.code, d_bits.data()),
                         output.message + frame * d_plan.code.k());
        }
        if (output.codeword != nullptr) {
            std::copy(d_bits.begin(), d_bits.end(), output.codeword + frame * d_n);
        }
        if (output.valid != nullptr) {
            output.valid[frame] = static_cast<uint8_t>(valid);
        }
        if (output.iterations != nullptr) {
            output.iterations[frame] =
                static_cast<int32_t>(std::max<size_t>((d_passes + 1) / 2, 1));
        }
        if (output.corrected != nullptr) {
            int32_t corrected = 0;
            for (size_t j = 0; j < d_n; ++j) {
                corrected += (soft[j] < 0) * d_bits[j] + (soft[j] > 0) * (1 - d_bits[j]);
            }
            output.corrected[frame] = corrected;
        }
    }

    //! Those of the last pass, at the input's own gain.
    void write_llrs(const float* soft, float* llrs, float* extrinsic) const
    {
        const size_t side = (d_passes - 1) % 2;
        for (size_t j = 0; j < d_n; ++j) {
            const double sum = (d_extrinsic[side][j] + damping * d_extrinsic[1 - side][j]) / d_gain;
            extrinsic[j] = static_cast<float>(std::clamp<double>(sum, -FLT_MAX, FLT_MAX));
            llrs[j] = (is_erasure(soft[j]) ? 0 : soft[j]) + extrinsic[j];
        }
    }

    const TurboPlan& d_plan;
    const size_t d_n;
    const size_t d_width;
    std::array<SoftOutput, 2> d_decoders; // of the rows and of the columns
    RectangleSearch d_search;

    // Of the frame in hand, row by row.
    double d_gain = 1;
    size_t d_passes = 0;
    std::vector<float> d_channel;
    std::vector<float> d_told;
    std::vector<float> d_values; // that the last pass was given, or its posteriors
    std::array<std::vector<float>, 2> d_extrinsic;
    BitMatrix d_signs; // of the posteriors
    std::vector<uint8_t> d_bits;
};

} // namespace

Plan plan_turbo(const Request& request)
{
    const auto shared = std::make_shared<const TurboPlan>(request);
    return { { "turbo decoding of rows and columns",
               "rows: " + shared->rows.describe(),
               "columns: " + shared->columns.describe() },
             [shared] { return std::make_unique<Turbo>(*shared); } };
}

} // namespace gr::mbbp
