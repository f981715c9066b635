// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/word_sync_block.h"

#include "blocks/stoppable.h"
#include "blocks/tags.h"

#include <algorithm>

namespace gr::mbbp {

WordSyncBlock::WordSyncBlock(const std::shared_ptr<const Code>& code,
                             std::optional<Interleaver> interleaver)
    : d_interleaver(std::move(interleaver)),
      d_synchroniser(d_interleaver ? WordSynchroniser(code, *d_interleaver, *this)
                                   : WordSynchroniser(code, *this)),
      d_n(d_interleaver ? d_interleaver->size() : code->n()),
      // A search on a long code is slow, and the words that it finds wait for the call to end.
      d_most_symbols(200'000 / code->n())
{
    // Whole words only, so that what follows is still in step after an unlock.
    set_output_multiple(static_cast<int>(d_n));
    set_tag_propagation_policy(TPP_DONT);
}

bool WordSyncBlock::start()
{
    if (d_input.start()) {
        d_synchroniser.reset();
        d_tags.clear();
        d_words.clear();
        d_values.clear();
    }
    return SizedBlock::start();
}

void WordSyncBlock::forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required)
{
    ninput_items_required[0] = d_words.empty() && !d_input.has_ended() ? d_input.needed() : 0;
}

int WordSyncBlock::general_work(int noutput_items,
                                gr_vector_int& ninput_items,
                                gr_vector_const_void_star& input_items,
                                gr_vector_void_star& output_items)
{
    if (d_words.empty() && !d_input.has_ended()) {
        read(input_items[0], ninput_items[0]);
    }
    if (d_words.empty() && d_input.has_ended()) {
        return WORK_DONE;
    }
    const size_t words = std::min(d_words.size(), noutput_items / d_n);
    for (size_t i = 0; i < words; ++i) {
        tag_word(d_words.front(), nitems_written(0) + i * d_n);
        d_words.pop_front();
    }
    const auto end = d_values.begin() + static_cast<ptrdiff_t>(words * d_n);
    std::copy(d_values.begin(), end, static_cast<float*>(output_items[0]));
    d_values.erase(d_values.begin(), end);
    drop_tags_before(d_words.empty() ? d_synchroniser.earliest() : d_words.front().start);
    return static_cast<int>(words * d_n);
}

void WordSyncBlock::read(const void* items, int offered)
{
    const auto use = [&](const float* symbols, size_t count) {
        const std::vector<gr::tag_t> tags = d_input.tags(count);
        d_tags.insert(d_tags.end(), tags.begin(), tags.end());
        d_synchroniser.push(symbols, count);
    };
    const Stoppable stoppable;
    d_input.take<float>(items, offered, use, d_most_symbols);
    if (d_input.has_ended()) {
        d_synchroniser.finish();
    }
}

void WordSyncBlock::take_word(const float* values, uint64_t start, bool locks)
{
    std::vector<float> in_order;
    if (d_interleaver) {
        in_order.resize(d_n);
        d_interleaver->deinterleave(values, in_order.data());
        values = in_order.data();
    }
    d_words.push_back({ start, locks });
    d_values.insert(d_values.end(), values, values + d_n);
}

void WordSyncBlock::note_ambiguity()
{
    d_logger->warn("the words fit at several offsets, as one word over and over does, so none is "
                   "passed on; send messages that vary, or scramble them");
}

void WordSyncBlock::drop_tags_before(uint64_t offset)
{
    while (!d_tags.empty() && d_tags.front().offset < offset) {
        d_tags.pop_front();
    }
}

void WordSyncBlock::tag_word(const Word& word, uint64_t place)
{
    if (word.locks) {
        add_item_tag(0, place, d_lock_key, pmt::from_uint64(word.start), alias_pmt());
    }
    drop_tags_before(word.start);
    std::vector<gr::tag_t> tags;
    for (; !d_tags.empty() && d_tags.front().offset < word.start + d_n; d_tags.pop_front()) {
        tags.push_back(d_tags.front());
        tags.back().offset += place - word.start;
    }
    if (d_interleaver) {
        spread_level_tags(tags, place, d_n);
    }
    for (const gr::tag_t& tag : tags) {
        add_item_tag(0, tag);
    }
}

} // namespace gr::mbbp
