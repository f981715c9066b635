// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/frame_finder.h>
#include <gnuradio/mbbp/reed_solomon_receiver.h>

#include "decode/repair/erasure_search.h"

namespace gr::mbbp {
namespace {

constexpr double most_word_doubt = 1e-6;

class ReedSolomonReceiver final : public PacketReceiver
{
public:
    explicit ReedSolomonReceiver(const ReedSolomonSettings& settings)
        : d_finder(settings.framing, settings.samples_per_symbol),
          d_code(settings.field, settings.first_root, settings.root_step, settings.check_bytes),
          d_mask(settings.mask)
    {
        if (!settings.framing->layout().length_field) {
            refuse("the framing needs a length field, which says how long the word is");
        }
    }

    std::vector<ReceivedPacket> push(const float* samples, size_t count) override
    {
        return packets_in(d_finder.push(samples, count));
    }

    std::vector<ReceivedPacket> finish() override { return packets_in(d_finder.finish()); }

    void reset() override { d_finder.reset(); }

private:
    std::vector<ReceivedPacket> packets_in(std::vector<Frame> frames) const
    {
        std::vector<ReceivedPacket> packets;
        for (Frame& frame : frames) {
            const size_t bytes = frame.body.size() / 8;
            if (bytes <= d_code.checks() || bytes > ReedSolomon::longest) {
                continue;
            }
            for (size_t i = 0; !d_mask.empty() && i < frame.body.size(); ++i) {
                frame.body[i] *= (d_mask[i / 8 % d_mask.size()] << i % 8 & 0x80) != 0 ? -1 : 1;
            }
            if (auto found = search_erasures(d_code, frame.body, most_word_doubt)) {
                // The code is cyclic. So a word with zeros after it is a codeword too, and only the
                // header can tell that it was not sent.
                const double doubt =
                    found->doubt + (found->bytes.back() == 0 ? 1 - frame.length_confidence : 0);
                found->bytes.resize(bytes - d_code.checks());
                if (doubt <= most_word_doubt) {
                    packets.push_back({ std::move(found->bytes),
                                        frame.sample,
                                        frame.snr_db,
                                        found->flips,
                                        1 - doubt });
                }
            }
        }
        return packets;
    }

    FrameFinder d_finder;
    const ReedSolomon d_code;
    const std::vector<uint8_t> d_mask;
};

} // namespace

std::unique_ptr<PacketReceiver> make_receiver(const ReedSolomonSettings& settings)
{
    return std::make_unique<ReedSolomonReceiver>(settings);
}

} // namespace gr::mbbp
