// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include "blocks/buffers.h"

#include <limits>
#include <vector>

namespace gr::mbbp {

//! The keys of the tags that mean something to a WordBlock. An empty one matches no tag.
struct TagKeys {
    //! Its value counts items, and is rescaled.
    std::string length = "packet_len";
    //! It marks the start of a word.
    std::string sync{};
};

/*!
 * The base of blocks that turn whole words into whole words. It takes the words on
 * offer, down to a single one, and moves each tag of the first input to its word's start.
 */
class WordBlock : public SizedBlock
{
public:
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;
    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;

protected:
    /*!
     * \param items_in The items of a word on each input.
     * \param items_out The same for each output. None has more than the first.
     * \param batch_words How many words the buffers should offer at once, if they have no cap.
     *     With 0 they have their usual size.
     */
    WordBlock(size_t items_in,
              std::vector<size_t> items_out,
              const TagKeys& keys = {},
              size_t batch_words = 0);

    //! `outputs` has the connected outputs only.
    virtual void process(size_t words,
                         const gr_vector_const_void_star& inputs,
                         const gr_vector_void_star& outputs) = 0;

    //! In one call. The blocks that follow get nothing until it returns.
    virtual size_t most_words() const { return std::numeric_limits<int>::max(); }

    //! Null if that output is not connected.
    template <class Item>
    static Item* optional_output(const gr_vector_void_star& outputs, size_t port)
    {
        return port < outputs.size() ? static_cast<Item*>(outputs[port]) : nullptr;
    }

private:
    //! Words that follow each other without a gap, among those of one call.
    struct Run {
        size_t first_item; //!< in the input
        size_t first_word; //!< in the output
        size_t words;
    };

    std::vector<gr::tag_t> tags_on_offer(size_t items);
    std::vector<Run> find_runs(const std::vector<gr::tag_t>& tags, size_t items);
    void process_run(const Run& run, gr_vector_const_void_star inputs, gr_vector_void_star outputs);
    void forward_tag(const gr::tag_t& tag, const Run& run, size_t outputs);

    const size_t d_items_in;
    const std::vector<size_t> d_items_out;
    const pmt::pmt_t d_length_key;
    const pmt::pmt_t d_sync_key;

    //! Whether the next input item is the first of a word.
    bool d_aligned = false;
    std::weak_ptr<gr::buffer_reader> d_input;
};

} // namespace gr::mbbp
