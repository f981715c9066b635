// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/soft_output/posteriors_first.h"

namespace gr::mbbp {

PosteriorsFirst::PosteriorsFirst(const Code& code, Engine& engine, SoftOutput& soft_output)
    : d_code(code), d_engine(engine), d_soft_output(soft_output)
{
}

void PosteriorsFirst::decode(const float* soft, size_t frames, const DecoderOutput& output)
{
    const size_t n = d_code.n();
    d_proved.assign(frames, {});
    SoftBatch batch{ soft, frames, Strides::rows_of(n), output.extrinsic, output.llr };
    batch.proved = d_proved.data();
    d_soft_output.compute_extrinsic(batch);

    const Report report(d_code, output);
    d_unproved.clear();
    d_soft.clear();
    for (size_t frame = 0; frame < frames; ++frame) {
        const ProvedWord& proved = d_proved[frame];
        if (proved.confidence == 0) {
            d_unproved.push_back(frame);
            d_soft.insert(d_soft.end(), soft + frame * n, soft + (frame + 1) * n);
            continue;
        }
        report.write(frame, { &proved.word, true, 0, proved.corrected });
        if (output.confidence != nullptr) {
            output.confidence[frame] = proved.confidence;
        }
    }
    if (!d_unproved.empty()) {
        decode_unproved(report);
    }
}

void PosteriorsFirst::decode_unproved(const Report& report)
{
    const size_t n = d_code.n();
    const size_t frames = d_unproved.size();
    d_codewords.resize(frames * n);
    d_valid.resize(frames);
    d_corrected.resize(frames);
    d_engine.decode(
        d_soft.data(),
        frames,
        { d_code, { nullptr, d_codewords.data(), d_valid.data(), nullptr, d_corrected.data() } });
    for (size_t i = 0; i < frames; ++i) {
        uint64_t word = 0;
        pack_bits(n, &word, [&](size_t j) { return d_codewords[i * n + j]; });
        report.write(d_unproved[i],
                     { &word, d_valid[i] != 0, 0, static_cast<size_t>(d_corrected[i]) });
    }

    if (float* confidence = report.output().confidence) {
        d_confidence.resize(frames);
        SoftBatch batch{ d_soft.data(), frames, Strides::rows_of(n) };
        batch.confidence = d_confidence.data();
        batch.codewords = d_codewords.data();
        d_soft_output.compute_posteriors(batch, d_valid.data());
        for (size_t i = 0; i < frames; ++i) {
            confidence[d_unproved[i]] = d_confidence[i];
        }
    }
}

} // namespace gr::mbbp
