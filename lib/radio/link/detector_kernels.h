// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/burst_format.h"
#include "radio/signal.h"
#include "simd/instruction_set.h"

namespace gr::mbbp {

//! The starts that are tried side by side, a symbol apart. The widest vector divides it.
constexpr size_t sync_starts = 64;

//! The symbols that lie equally far from the sync word's middle are taken in pairs.
constexpr size_t sync_pairs = sync_symbols / 2;

//! The frequencies on either side of a band's centre are taken so many at a time.
constexpr size_t sync_bins_at_once = 2;

//! A correlation with the sync word at each start, and at the frequencies of one band.
struct CorrelationTask {
    static constexpr size_t symbols = sync_starts + sync_symbols - 1;
    std::array<float, symbols> real;
    std::array<float, symbols> imag;

    //! The conjugate of the sync word, sent at the band's centre.
    const Complex* word;

    //! bins x sync_pairs: the phase of the later symbol, at `bin` steps above the centre.
    const Complex* phasors;
    size_t bins; //!< a multiple of sync_bins_at_once
    float centre;
    float step;
};

//! For each start, the highest squared correlation coefficient so far, and its frequency.
struct CorrelationPeaks {
    std::array<float, sync_starts> match;
    std::array<float, sync_starts> frequency;
};

//! The result is the same on every instruction set.
using CorrelationKernel = void (*)(const CorrelationTask& task, CorrelationPeaks& peaks);

CorrelationKernel correlation_kernel_for(const InstructionSet& set);

} // namespace gr::mbbp
