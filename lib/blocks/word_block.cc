// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/word_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include "blocks/stoppable.h"
#include "blocks/tags.h"

#include <algorithm>
#include <limits>

namespace gr::mbbp {

WordBlock::WordBlock(size_t items_in,
                     std::vector<size_t> items_out,
                     const TagKeys& keys,
                     size_t batch_words)
    : SizedBlock(static_cast<int>(2 * batch_words * items_in)),
      d_items_in(items_in),
      d_items_out(std::move(items_out)),
      d_length_key(key_or_none(keys.length)),
      d_sync_key(key_or_none(keys.sync))
{
    set_relative_rate(d_items_out.front(), d_items_in);
    set_output_multiple(static_cast<int>(d_items_out.front()));
    set_tag_propagation_policy(TPP_DONT);

    // The scheduler offers at most half of a buffer, and the same number of items on every port.
    // A cap that the user sets takes precedence.
    if (batch_words > 0) {
        for (size_t port = 0; port < d_items_out.size(); ++port) {
            set_min_output_buffer(static_cast<int>(port),
                                  static_cast<long>(2 * batch_words * d_items_out.front()));
        }
    }
}

bool WordBlock::check_topology(int ninputs, int noutputs)
{
    if (noutputs > 0) {
        set_relative_rate(d_items_out.front(), d_items_in);
        set_output_multiple(static_cast<int>(d_items_out.front()));
    } else {
        // The scheduler ends a sink when less than its output multiple is left of the input, and
        // calls it when the input times the rate, truncated, is that much. Both must mean a word.
        set_relative_rate(1, 1);
        set_output_multiple(static_cast<int>(d_items_in));
        set_max_noutput_items(std::numeric_limits<int>::max());
    }
    return SizedBlock::check_topology(ninputs, noutputs);
}

bool WordBlock::start()
{
    // A restart has a new reader, and begins a new stream. After an unlock the old one goes
    // on, and waiting for another sync tag could be waiting for ever.
    const gr::buffer_reader_sptr input = detail() ? detail()->input(0) : nullptr;
    if (d_input.lock() != input) {
        d_input = input;
        d_aligned = d_sync_key == nullptr;
    }
    return SizedBlock::start();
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
    size_t items = *std::min_element(ninput_items.begin(), ninput_items.end());
    if (items / d_items_in > most_words()) {
        items = most_words() * d_items_in;
    }
    if (!output_items.empty()) {
        items = std::min(items, noutput_items / d_items_out.front() * d_items_in);
    }
    const std::vector<gr::tag_t> tags = tags_on_offer(items);
    const bool was_aligned = d_aligned;
    const std::vector<Run> runs = find_runs(tags, items);

    try {
        const Stoppable stoppable;
        for (const Run& run : runs) {
            process_run(run, input_items, output_items);
        }
    } catch (...) {
        d_aligned = was_aligned; // an unlock offers the same items again
        throw;
    }

    auto tag = tags.begin();
    for (const Run& run : runs) {
        for (; tag != tags.end() && tag->offset < run.first_item + run.words * d_items_in; ++tag) {
            if (tag->offset >= run.first_item) {
                forward_tag(*tag, run, output_items.size());
            }
        }
    }

    const Run& last = runs.back();
    consume_each(static_cast<int>(last.first_item + last.words * d_items_in));
    for (size_t port = 0; port < output_items.size(); ++port) {
        const size_t words = last.first_word + last.words;
        produce(static_cast<int>(port), static_cast<int>(words * d_items_out[port]));
    }
    return WORK_CALLED_PRODUCE;
}

//! In order, with offsets that count from the first item on offer.
std::vector<gr::tag_t> WordBlock::tags_on_offer(size_t items)
{
    const uint64_t first = nitems_read(0);
    std::vector<gr::tag_t> tags;
    get_tags_in_range(tags, 0, first, first + items);
    for (gr::tag_t& tag : tags) {
        tag.offset -= first;
    }
    return tags;
}

//! The last run may be empty. What lies before its end is either in a run or dropped.
std::vector<WordBlock::Run> WordBlock::find_runs(const std::vector<gr::tag_t>& tags, size_t items)
{
    std::vector<Run> runs;
    Run run{ d_aligned ? 0 : items, 0, 0 };
    for (const gr::tag_t& tag : tags) {
        if (tag.key != d_sync_key) {
            continue;
        }
        if (!d_aligned) {
            d_aligned = true;
            run.first_item = tag.offset;
        } else if ((tag.offset - run.first_item) % d_items_in != 0) {
            run.words = (tag.offset - run.first_item) / d_items_in;
            runs.push_back(run);
            run = { tag.offset, run.first_word + run.words, 0 };
        }
    }
    run.words = (items - run.first_item) / d_items_in;
    runs.push_back(run);
    return runs;
}

void WordBlock::process_run(const Run& run,
                            gr_vector_const_void_star inputs,
                            gr_vector_void_star outputs)
{
    for (size_t port = 0; port < inputs.size(); ++port) {
        const size_t item = input_signature()->sizeof_stream_item(static_cast<int>(port));
        inputs[port] = static_cast<const char*>(inputs[port]) + run.first_item * item;
    }
    for (size_t port = 0; port < outputs.size(); ++port) {
        const size_t item = output_signature()->sizeof_stream_item(static_cast<int>(port));
        outputs[port] =
            static_cast<char*>(outputs[port]) + run.first_word * d_items_out[port] * item;
    }
    process(run.words, inputs, outputs);
}

void WordBlock::forward_tag(const gr::tag_t& tag, const Run& run, size_t outputs)
{
    const size_t word = run.first_word + (tag.offset - run.first_item) / d_items_in;
    const size_t into_word = (tag.offset - run.first_item) % d_items_in;

    for (unsigned port = 0; port < outputs; ++port) {
        gr::tag_t moved = tag;
        moved.offset = nitems_written(port) + word * d_items_out[port];
        if (tag.key == d_length_key) {
            moved.value = rescaled_length(tag.value, into_word, d_items_in, d_items_out[port]);
        }
        add_item_tag(port, moved);
    }
}

} // namespace gr::mbbp
