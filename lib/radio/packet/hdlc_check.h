// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/repair/flip_search.h"

namespace gr::mbbp {

constexpr size_t flag_bits = 8;
constexpr size_t fcs_bytes = 2;

/*!
 * Judges bits as one HDLC frame with a flag at each end, when some channel bits are flipped.
 *
 * Bit stuffing is not linear, so each pattern is deframed anew. But a few bits after a flip the
 * deframer is back in step with that of the plain bits, and so it can jump to the next flip. Most
 * patterns have their flips so far apart that their effects simply add.
 */
class HdlcCheck final : public PacketCheck
{
public:
    /*!
     * \param delays A flip at channel place p turns the data bits at p + delay - the last delay.
     * \param least, most The bytes of a frame, without its CRC.
     */
    HdlcCheck(std::vector<int> delays, size_t least, size_t most);

    //! The data bits include both flags, and must last until the next call.
    void load(const uint8_t* bits, size_t count);

    //! Behind NRZI a wrong bit turns two, and so the CRC's factor 1 + x sees nothing. A pattern of
    //! the wrong parity counts as impossible, and any other passes with this chance.
    static constexpr double chance = 1.0 / (1 << 15);

    Verdict judge(const FlipOrder& flips) override;
    std::vector<uint8_t> bytes(const FlipOrder& flips) override;

private:
    //! What a deframer holds before some bit.
    struct State {
        int32_t kept = 0;   //!< bits that were not stuffed
        int32_t faults = 0; //!< ones where a stuffed zero was due
        uint16_t sum = 0;   //!< of the weights of the ones that were kept
        uint16_t ones = 0;  //!< in a row
    };

    //! What one flip adds to the last state, if no other comes near the data bits that it upsets.
    struct Effect {
        int begin = 0;
        int end = 0; //!< is 0 until the effect is known
        unsigned flag_errors = 0;
        State change;
    };

    void step(State& state, unsigned bit) const;

    Effect effect_of(size_t place);

    //! Returns the verdict, if the sum of the flips' effects is enough for one.
    std::optional<Verdict> add_effects(const FlipOrder& flips);

    //! Returns the last state with the bits of d_turned.
    State deframe();

    Verdict verdict_of(const State& state) const;

    //! Sets d_turned to the data bits that the flips turn, in order.
    void find_turned(const FlipOrder& flips);

    const std::vector<int> d_delays;
    const size_t d_least;
    const size_t d_most;
    std::vector<uint16_t> d_weights; // x^-i, modulo the CRC's polynomial
    std::vector<uint16_t> d_targets; // the sum of a good frame of so many bytes

    const uint8_t* d_bits = nullptr;
    int d_count = 0;
    std::vector<State> d_plain; // at each bit between the flags, and after the last
    unsigned d_flag_errors = 0;
    std::vector<int> d_turned;
    std::vector<Effect> d_effects; // of each channel place
    std::vector<const Effect*> d_added;
};

} // namespace gr::mbbp
