// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include "blocks/buffers.h"
#include "blocks/watched_input.h"
#include "radio/sync/word_synchroniser.h"

#include <deque>
#include <optional>

namespace gr::mbbp {

//! The base of blocks that pass on the words which a WordSynchroniser finds, with their tags.
class WordSyncBlock : public SizedBlock, private WordSynchroniser::Listener
{
public:
    bool start() override;
    void forecast(int noutput_items, gr_vector_int& ninput_items_required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override;

protected:
    //! With an interleaver, its blocks stand for the words, and are de-interleaved.
    WordSyncBlock(const std::shared_ptr<const Code>& code, std::optional<Interleaver> interleaver);

private:
    struct Word {
        uint64_t start;
        bool locks;
    };

    void read(const void* items, int offered);
    void take_word(const float* values, uint64_t start, bool locks) override;
    void note_ambiguity() override;
    void drop_tags_before(uint64_t offset);
    void tag_word(const Word& word, uint64_t place);

    const std::optional<Interleaver> d_interleaver;
    WordSynchroniser d_synchroniser;
    const size_t d_n;
    const size_t d_most_symbols; // in one call
    WatchedInput d_input{ *this, 0 };
    const pmt::pmt_t d_lock_key = pmt::intern("word_sync");

    std::deque<gr::tag_t> d_tags; // of the input, by its count of items
    std::deque<Word> d_words;     // found, and not yet written
    std::deque<float> d_values;   // of those
};

} // namespace gr::mbbp
