// SPDX-License-Identifier: GPL-3.0-or-later
#include "sliding_buffer_test.h"

#include "expect.h"
#include "radio/sliding_buffer.h"

#include <numeric>
#include <random>

namespace gr::mbbp::test {
namespace {

//! Appends items that equal their positions, in one of the buffer's three ways.
void append_positions(SlidingBuffer<int64_t>& buffer, size_t count, int way)
{
    std::vector<int64_t> items(count);
    std::iota(items.begin(), items.end(), buffer.end());
    if (way == 0) {
        buffer.append(items.data(), count);
    } else if (way == 1) {
        std::copy(items.begin(), items.end(), buffer.extend(count));
    } else {
        for (const int64_t item : items) {
            buffer.append(item);
        }
    }
}

void test_a_stream_in_random_pieces()
{
    constexpr int64_t needed = 100;
    std::mt19937 random(1);
    SlidingBuffer<int64_t> buffer;
    int64_t appended = 0;
    int64_t moved = 0;
    bool keeps_what_is_needed = true;
    bool keeps_positions = true;
    bool stays_small = true;
    for (int piece = 0; piece < 3000; ++piece) {
        const size_t count = random() % 40;
        append_positions(buffer, count, piece % 3);
        appended += static_cast<int64_t>(count);

        const int64_t first = buffer.first();
        buffer.forget_before(appended - needed);
        const int64_t held = buffer.end() - buffer.first();
        moved += buffer.first() != first ? held : 0;
        keeps_what_is_needed &= buffer.end() == appended && held >= std::min(needed, appended);
        stays_small &= held <= 2 * needed;
        for (int64_t i = buffer.first(); i < buffer.end(); ++i) {
            keeps_positions &= buffer[i] == i && buffer.from(i) == &buffer[i];
        }
    }
    expect(keeps_what_is_needed, "a sliding buffer keeps the items that are needed");
    expect(keeps_positions, "a sliding buffer's items keep their positions");
    expect(stays_small, "a sliding buffer holds at most twice what is needed");
    expect(moved < appended, "a sliding buffer moves fewer items than it is given");
}

void test_positions_outside_the_buffer()
{
    SlidingBuffer<int64_t> buffer;
    append_positions(buffer, 10, 0);
    buffer.forget_before(-50);
    expect(buffer.first() == 0, "a sliding buffer forgets nothing before its stream");
    buffer.forget_before(50);
    append_positions(buffer, 1, 0);
    expect(buffer.first() == 10 && buffer.end() == 11 && buffer[10] == 10,
           "a sliding buffer forgets no item that is still to come");
}

} // namespace

void test_sliding_buffer()
{
    test_a_stream_in_random_pieces();
    test_positions_outside_the_buffer();
}

} // namespace gr::mbbp::test
