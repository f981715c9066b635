// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/product.h"

#include <algorithm>
#include <cstring>

namespace gr::mbbp {
namespace {

// Frames are drawn in blocks of about this many values, each from a seed of its own.
// Another size would change the counts of every seed, and so the format of result files.
constexpr size_t block_values = size_t{ 1 } << 14;

// Blocks decoded at once. Fewer leave the decoder's vectors half empty; more leave the cache.
constexpr size_t batch_blocks = 16;

// These take packed words without the mask.

BitMatrix array_of(const Code& product, const uint64_t* word)
{
    std::vector<uint8_t> bits(product.n());
    unpack_bits(word, bits.size(), bits.data());
    return as_array(product, bits.data());
}

size_t message_weight(const Code& code, const uint64_t* word)
{
    if (code.is_product()) {
        std::vector<uint8_t> bits(code.k());
        read_message(code, array_of(code, word), bits.data());
        return std::count(bits.begin(), bits.end(), 1);
    }
    const BitMatrix& message = code.message_matrix();
    size_t ones = 0;
    for (size_t i = 0; i < message.rows(); ++i) {
        ones += inner_product(message.row(i), word, message.limbs()) ? 1 : 0;
    }
    return ones;
}

bool accepts(const Code& code, const uint64_t* word)
{
    return code.is_product() ? is_codeword(code, array_of(code, word))
                             : code.parity_check_matrix().annihilates(word);
}

} // namespace

Experiment::Experiment(std::shared_ptr<const Decoder> decoder, Counted counted)
    : d_code(decoder, &decoder->code()),
      d_decode([decoder = std::move(decoder)](
                   const float* llrs, size_t frames, const DecoderOutput& output) {
          decoder->decode(llrs, frames, output);
      }),
      d_batch_blocks(batch_blocks),
      d_counted(counted),
      d_words(*d_code)
{
}

Experiment::Experiment(std::shared_ptr<const Code> code, Decode decode, Counted counted)
    : d_code(std::move(code)),
      d_decode(std::move(decode)),
      d_batch_blocks(1),
      d_counted(counted),
      d_words(*d_code)
{
}

Experiment::Experiment(size_t bits)
    : d_decode([bits](const float* llrs, size_t frames, const DecoderOutput& output) {
          const auto sign = [](float llr) { return llr > 0; };
          std::transform(llrs, llrs + frames * bits, output.codeword, sign);
          std::fill_n(output.valid, frames, 1);
      }),
      d_batch_blocks(batch_blocks),
      d_counted(Counted::codeword),
      d_words(bits)
{
}

size_t Experiment::block_frames() const { return std::max<size_t>(block_values / n(), 1); }

void Experiment::transmit(const Channel& channel,
                          uint64_t seed,
                          uint64_t first,
                          size_t frames,
                          uint8_t* sent,
                          float* llrs) const
{
    const size_t whole = block_frames();
    const auto transmit_block = [&](uint64_t block, uint8_t* bits, float* values) {
        SplitMix random(SplitMix::scramble(SplitMix::scramble(seed) + block));
        const uint64_t noise_seed = random.next();
        d_words.draw(random, whole, bits);
        channel.transmit(noise_seed, bits, whole * n(), values);
    };

    for (size_t done = 0; done < frames;) {
        const uint64_t block = (first + done) / whole;
        const size_t skipped = (first + done) % whole;
        const size_t taken = std::min(whole - skipped, frames - done);
        if (taken == whole) {
            transmit_block(block, sent + done * n(), llrs + done * n());
        } else {
            std::vector<uint8_t> bits(whole * n());
            std::vector<float> values(whole * n());
            transmit_block(block, bits.data(), values.data());
            std::copy_n(&bits[skipped * n()], taken * n(), sent + done * n());
            std::copy_n(&values[skipped * n()], taken * n(), llrs + done * n());
        }
        done += taken;
    }
}

ErrorCounts Experiment::count(const Channel& channel,
                              uint64_t seed,
                              uint64_t first,
                              uint64_t frames,
                              uint64_t error_limit) const
{
    const size_t length = n();
    const size_t room = std::min<uint64_t>(frames, d_batch_blocks * block_frames());
    std::vector<uint8_t> sent(room * length);
    std::vector<float> llrs(room * length);
    std::vector<uint8_t> decoded(room * length);
    std::vector<uint8_t> valid(room);
    std::vector<int32_t> iterations(room);
    DecoderOutput output;
    output.codeword = decoded.data();
    output.valid = valid.data();
    output.iterations = iterations.data();

    ErrorCounts counts;
    while (counts.frames < frames && counts.frame_errors < error_limit) {
        // A batch ends with a block, so that the next draws whole blocks.
        const uint64_t next = first + counts.frames;
        const size_t batch = std::min<uint64_t>(
            frames - counts.frames, d_batch_blocks * block_frames() - next % block_frames());
        transmit(channel, seed, next, batch, sent.data(), llrs.data());
        d_decode(llrs.data(), batch, output);

        for (size_t i = 0; i < batch && counts.frame_errors < error_limit; ++i) {
            const size_t start = i * length;
            if (std::memcmp(&sent[start], &decoded[start], length) != 0) {
                count_wrong_word(
                    &sent[start], &llrs[start], &decoded[start], valid[i] != 0, counts);
            }
            ++counts.frames;
            counts.total_iterations += iterations[i];
            counts.max_iterations = std::max<uint64_t>(counts.max_iterations, iterations[i]);
        }
    }
    return counts;
}

void Experiment::count_wrong_word(const uint8_t* sent,
                                  const float* llrs,
                                  const uint8_t* decoded,
                                  bool valid,
                                  ErrorCounts& counts) const
{
    const size_t limbs = (n() + 63) / 64;
    std::array<uint64_t, max_product_length / 64> difference;
    pack_bits(n(), difference.data(), [&](size_t j) { return sent[j] != decoded[j]; });
    const size_t wrong = d_counted == Counted::message ? message_weight(*d_code, difference.data())
                                                       : weight(difference.data(), limbs);
    if (wrong == 0) {
        return;
    }
    ++counts.frame_errors;
    counts.bit_errors += wrong;
    counts.bit_errors_squared += wrong * wrong;
    counts.undetected_errors += valid ? 1 : 0;

    // ln P(received | decoded) - ln P(received | sent). ML may win a tie, so that does not count.
    double advantage = 0;
    for_each_one(difference.data(), limbs, [&](size_t j) {
        advantage += decoded[j] != 0 ? llrs[j] : -llrs[j];
    });
    // Not `valid`, which a decoder also withholds from a codeword that it doubts.
    if (advantage > 0 && (!d_code || accepts(*d_code, difference.data()))) {
        ++counts.ml_errors;
    }
}

} // namespace gr::mbbp
