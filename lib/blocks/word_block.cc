// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/word_block.h"

#include <algorithm>

namespace gr::mbbp {

WordBlock::WordBlock(size_t items_in, std::vector<size_t> items_out, size_t batch_words)
    : d_items_in(items_in), d_items_out(std::move(items_out)), d_batch_words(batch_words)
{
    set_relative_rate(d_items_out.front(), d_items_in);
    set_output_multiple(static_cast<int>(d_items_out.front()));
    set_tag_propagation_policy(TPP_DONT);
}

// A block cannot ask for a larger input buffer, but GNU Radio sizes the buffers on both
// sides by the output multiple, after check_topology() and before start(). So the multiple
// is a whole batch for just that time. Left so, it would make the block wait for one.
bool WordBlock::check_topology(int /*ninputs*/, int /*noutputs*/)
{
    set_output_multiple(static_cast<int>(d_batch_words * d_items_out.front()));
    return true;
}

bool WordBlock::start()
{
    set_output_multiple(static_cast<int>(d_items_out.front()));
    return gr::block::start();
}

void WordBlock::forecast(int noutput_items, gr_vector_int& ninput_items_required)
{
    // One word is enough. Asked for more, the scheduler would halve its offer of space
    // until the input fills it, and so split the words on hand over several calls.
    const int needed = noutput_items > 0 ? static_cast<int>(d_items_in) : 0;
    std::fill(ninput_items_required.begin(), ninput_items_required.end(), needed);
}

int WordBlock::general_work(int noutput_items,
                            gr_vector_int& ninput_items,
                            gr_vector_const_void_star& input_items,
                            gr_vector_void_star& output_items)
{
    const int offered = *std::min_element(ninput_items.begin(), ninput_items.end());
    size_t words = static_cast<size_t>(offered) / d_items_in;
    if (!output_items.empty()) {
        words = std::min(words, static_cast<size_t>(noutput_items) / d_items_out.front());
    }

    process(words, input_items, output_items);
    forward_tags(words, output_items.size());
    consume_each(static_cast<int>(words * d_items_in));
    for (size_t port = 0; port < output_items.size(); ++port) {
        produce(static_cast<int>(port), static_cast<int>(words * d_items_out[port]));
    }
    return WORK_CALLED_PRODUCE;
}

void WordBlock::forward_tags(size_t words, size_t outputs)
{
    const uint64_t first = nitems_read(0);
    std::vector<gr::tag_t> tags;
    get_tags_in_range(tags, 0, first, first + words * d_items_in);
    for (gr::tag_t& tag : tags) {
        const uint64_t word = (tag.offset - first) / d_items_in;
        for (unsigned port = 0; port < outputs; ++port) {
            tag.offset = nitems_written(port) + word * d_items_out[port];
            add_item_tag(port, tag);
        }
    }
}

} // namespace gr::mbbp
