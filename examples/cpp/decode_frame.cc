// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes a word of the Golay (23,12) code with four wrong signs: one more than hard decisions
// could correct.

#include <gnuradio/mbbp/decoder.h>

#include <iostream>

namespace mbbp = gr::mbbp;

int main()
{
    constexpr size_t n = 23;
    constexpr size_t k = 12;

    // The library knows no code by name. The rows are shifts of the generator polynomial.
    mbbp::BitMatrix generator(k, n);
    for (size_t row = 0; row < k; ++row) {
        for (const size_t power : { 0, 2, 4, 5, 6, 10, 11 }) {
            generator.set(row, row + power);
        }
    }
    const auto code = std::make_shared<mbbp::Code>(generator, 7);

    const std::vector<uint8_t> message = { 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0 };
    std::vector<uint8_t> word(n);
    code->encode(message.data(), 1, word.data());

    std::vector<float> soft(n);
    for (size_t i = 0; i < n; ++i) {
        soft[i] = word[i] != 0 ? 1 : -1; // positive means 1
    }
    for (const size_t i : { 1, 6, 13, 20 }) {
        soft[i] *= -0.3F;
    }

    mbbp::DecoderSettings settings;
    settings.algorithm = mbbp::Algorithm::automatic;
    const mbbp::Decoder decoder(code, {}, settings);

    std::vector<uint8_t> decoded(k);
    int32_t corrected = 0;
    mbbp::DecoderOutput output;
    output.message = decoded.data();
    output.corrected = &corrected;
    decoder.decode(soft.data(), 1, output);

    std::cout << "message ";
    for (const int bit : decoded) {
        std::cout << bit;
    }
    std::cout << ", " << corrected << " bits corrected\n";
    return decoded == message ? 0 : 1;
}
