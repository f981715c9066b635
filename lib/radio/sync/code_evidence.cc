// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/code_evidence.h"

#include "radio/signal.h"

#include <algorithm>
#include <numeric>

namespace gr::mbbp {
namespace {

DecoderSettings automatic(size_t effort)
{
    DecoderSettings settings;
    settings.algorithm = Algorithm::automatic;
    settings.effort = effort;
    return settings;
}

} // namespace

std::vector<double> pattern_evidence(
    const float* llrs, size_t length, const uint8_t* patterns, size_t count, float surest)
{
    std::vector<float> limited(length);
    long double doubt = 1; // the product of 1 / P(sign is right), up to 2^length
    for (size_t j = 0; j < length; ++j) {
        limited[j] = std::clamp(llrs[j], -surest, surest);
        doubt *= 1 + std::exp(-std::abs(limited[j]));
    }
    std::vector<double> evidence(
        count, static_cast<double>(length) * M_LN2 - static_cast<double>(std::log(doubt)));
    for (size_t i = 0; i < count; ++i) {
        evidence[i] -= sum_of(length, [&, bits = patterns + i * length](size_t j) {
            return std::max(bits[j] != 0 ? -limited[j] : limited[j], 0.0F);
        });
    }
    return evidence;
}

double word_evidence(
    const Code& code, const float* llrs, const uint8_t* best, double confidence, float surest)
{
    // The confidence is the best word's part of the likelihood of all the codewords.
    const double log_words = static_cast<double>(code.k()) * M_LN2;
    return pattern_evidence(llrs, code.n(), best, 1, surest).front() - log_words -
           std::max(std::log(confidence), -log_words);
}

CodeEvidence::CodeEvidence(std::shared_ptr<const Code> code, size_t effort)
    : d_decoder(std::move(code), {}, automatic(effort))
{
}

double CodeEvidence::most() const { return static_cast<double>(code().n() - code().k()) * M_LN2; }

std::vector<double> CodeEvidence::weigh(const std::vector<float>& llrs, Codewords codewords) const
{
    const size_t n = code().n();
    std::vector<uint8_t> best(llrs.size());
    DecoderOutput output;
    output.codeword = best.data();
    std::vector<float> confidence(llrs.size() / n, 1);
    output.confidence = codewords == Codewords::all ? confidence.data() : nullptr;
    d_decoder.decode(llrs.data(), llrs.size() / n, output);

    std::vector<double> evidence(llrs.size() / n);
    for (size_t word = 0; word < evidence.size(); ++word) {
        evidence[word] = word_evidence(code(), &llrs[word * n], &best[word * n], confidence[word]);
    }
    return evidence;
}

CodeEvidence::Messages CodeEvidence::decode(const std::vector<float>& llrs) const
{
    std::vector<float> confidence(llrs.size() / code().n());
    std::vector<uint8_t> bits(confidence.size() * code().k());
    DecoderOutput output;
    output.message = bits.data();
    output.confidence = confidence.data();
    d_decoder.decode(llrs.data(), confidence.size(), output);
    return { std::move(bits),
             std::accumulate(confidence.begin(), confidence.end(), 1.0, std::multiplies<>()) };
}

} // namespace gr::mbbp
