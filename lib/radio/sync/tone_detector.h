// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/cell_stream.h"

#include <array>
#include <complex>

namespace gr::mbbp {

//! Turns the audio of two tones (AFSK) into what a discriminator would give, at a sample a cell.
class ToneDetector
{
public:
    static constexpr double outputs_per_symbol = 8;

    //! Each output is for the symbol that starts at its time.
    struct Outputs {
        std::vector<float> difference; //!< of the amplitudes: the mark's less the space's
        std::vector<float> sum;        //!< which tells more where one tone is weaker
        std::vector<float> coherent;   //!< the difference, if the phase runs on over three symbols
    };

    //! The tones are in cycles a symbol.
    ToneDetector(double samples_per_symbol, double mark, double space);

    Outputs push(const float* samples, size_t count, bool has_ended);

private:
    struct Tone {
        double cycles; // a sample
        std::complex<double> step;
        std::complex<double> phase;
        std::array<CellStream, 2> parts; // the real and the imaginary, mixed down
    };

    const double d_shift; // from the mark to the space, in cycles a symbol
    const double d_pole;  // of the filter that takes the DC away
    std::array<Tone, 2> d_tones;
    ReceiveFilter d_window;
    std::complex<double> d_shift_phase = 1; // at the next output
    double d_mean = NAN;
    int64_t d_given = 0;
};

} // namespace gr::mbbp
