// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/link.h>

#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"
#include "radio/link/burst_format.h"
#include "radio/link/modulator.h"

namespace gr::mbbp {
namespace {

std::shared_ptr<const Decoder> first_decoder_for(const std::shared_ptr<const Decoder>& decoder)
{
    DecoderSettings settings = decoder->settings();
    if (settings.algorithm != Algorithm::automatic || settings.effort == 0) {
        return decoder;
    }
    settings.effort = 0;
    const std::shared_ptr<const Code> code(decoder, &decoder->code());
    return std::make_shared<const Decoder>(code, std::vector<BitMatrix>(), settings);
}

BurstLayout layout_of(const Link& link, size_t bytes)
{
    require_packet_length(bytes);
    const BurstFormat format{ link.settings().modulation, link.settings().pilots };
    return { link.decoder().code(), { format, bytes } };
}

} // namespace

Link::Link(std::shared_ptr<const Decoder> decoder, const LinkSettings& settings)
    : d_decoder(std::move(decoder)), d_settings(settings)
{
    if (!d_decoder) {
        refuse("a link needs a decoder");
    }
    const double period = samples_per_symbol();
    if (!(period >= 2 && period <= max_samples_per_symbol)) {
        refuse("samples_per_symbol must be from 2 to ", max_samples_per_symbol, ", not ", period);
    }
    if (!(settings.work_limit > 0)) {
        refuse("work_limit must be above 0, not ", settings.work_limit);
    }
    require_range("list_size", settings.list_size, 1, max_candidates);
    require_range("turbo_iterations", settings.turbo_iterations, 0, max_turbo_iterations);

    // The signal must stay within the band that is sampled.
    const double room = (period - 1 - roll_off) / 2;
    const double widest = std::min(room, max_frequency_offset);
    if (!(settings.max_offset >= 0 && settings.max_offset <= widest + 1e-9)) {
        refuse("max_offset is in symbol rates, and at ",
               period,
               " samples a symbol must be from 0 to ",
               widest,
               ", not ",
               settings.max_offset);
    }
    if (const size_t longest = burst_samples(max_packet_bytes); longest > max_burst_samples) {
        refuse("this link's longest burst would have ",
               longest,
               " samples, and the most is ",
               max_burst_samples,
               "; use fewer samples a symbol, or a code of a higher rate");
    }
    d_first_decoder = first_decoder_for(d_decoder);
}

double Link::samples_per_symbol() const
{
    return d_settings.exact_samples_per_symbol.value_or(d_settings.samples_per_symbol);
}

size_t Link::burst_samples(size_t bytes) const
{
    return modulated_length(layout_of(*this, bytes).symbols(), samples_per_symbol());
}

size_t Link::longest_burst_samples() const
{
    size_t symbols = 0;
    for (const BurstFormat& format : burst_formats) {
        const BurstLayout layout(d_decoder->code(), { format, max_packet_bytes });
        symbols = std::max(symbols, layout.symbols());
    }
    return modulated_length(symbols, samples_per_symbol());
}

std::vector<std::complex<float>> Link::transmit(const uint8_t* packet, size_t bytes) const
{
    return modulate(burst_symbols(layout_of(*this, bytes), packet), samples_per_symbol());
}

} // namespace gr::mbbp
