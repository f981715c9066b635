// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/best_word.h"
#include "decode/search/screen.h"

namespace gr::mbbp {

/*!
 * Reports a batch. A frame that the screen leaves, or every frame if that is null, is reported
 * from `best` after search(values) has improved it.
 */
template <class Search>
void screen_and_search(Screen* screen,
                       const float* soft,
                       size_t frames,
                       const Report& report,
                       BestWord& best,
                       Search search)
{
    Leftovers left;
    if (screen != nullptr) {
        screen->sift(soft, frames, report, left);
    }
    for (size_t i = 0; i < (screen != nullptr ? left.frames.size() : frames); ++i) {
        const size_t frame = screen != nullptr ? left.frames[i] : i;
        const float* values = soft + frame * best.code().n();
        if (screen != nullptr) {
            best.start(values, &left.words[i * best.signs().size()]);
        } else {
            best.start(values);
        }
        search(values);
        report.write(frame, best.verdict(0));
    }
}

} // namespace gr::mbbp
