// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/word_sync_ff.h>

#include "blocks/word_sync_block.h"

namespace gr::mbbp {
namespace {

class PlainWordSyncBlock final : public word_sync_ff, public WordSyncBlock
{
public:
    explicit PlainWordSyncBlock(const std::shared_ptr<const Code>& code)
        : gr::block("word_sync_ff",
                    gr::io_signature::make(1, 1, sizeof(float)),
                    gr::io_signature::make(1, 1, sizeof(float))),
          WordSyncBlock(code, std::nullopt)
    {
    }
};

} // namespace

word_sync_ff::sptr word_sync_ff::make(const std::shared_ptr<const Code>& code)
{
    return gnuradio::make_block_sptr<PlainWordSyncBlock>(code);
}

} // namespace gr::mbbp
