// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/buffers.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_double_mapped.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/prefs.h>

#include <algorithm>
#include <list>
#include <mutex>
#include <typeinfo>

namespace gr::mbbp {
namespace {

// GNU Radio's way to ask for a large input buffer is a large output multiple. That overrides the
// writer's cap, and a block cannot see its writer until start(). There it cannot allocate, since
// GNU Radio's mapping of a buffer fails while other threads are being made. So we allocate a large
// buffer beforehand, and in start() lend its memory to the usual one, which has no item yet.
class Loans : gr::buffer // never made; derived for access to the two fields
{
public:
    static void lend(gr::buffer_sptr large, const gr::buffer_sptr& usual)
    {
        const auto base = &Loans::d_base;
        const auto size = &Loans::d_bufsize;
        (*usual).*base = (*large).*base;
        (*usual).*size = (*large).*size;

        // A buffer can outlive its reader, and even the exit of main().
        static auto& loans = *new std::list<std::pair<gr::buffer_sptr, std::weak_ptr<gr::buffer>>>;
        static std::mutex mutex;
        const std::lock_guard lock(mutex);
        loans.remove_if([](const auto& loan) { return loan.second.expired(); });
        loans.emplace_back(std::move(large), usual);
    }
};

bool is_smaller_than_usual(gr::buffer& buffer)
{
    const long bytes = 2 * gr::prefs::singleton()->get_long("DEFAULT", "buffer_size", 32768);
    return buffer.bufsize() < bytes / buffer.get_sizeof_item();
}

//! With `only`, on the port that writes that buffer.
bool has_cap(gr::block& block, bool caps_are_overwritten, const gr::buffer* only = nullptr)
{
    const gr::block_detail_sptr detail = block.detail();
    for (int port = 0; port < detail->noutputs(); ++port) {
        gr::buffer& output = *detail->output(port);
        if ((only == nullptr || &output == only) &&
            (caps_are_overwritten ? is_smaller_than_usual(output)
                                  : block.max_output_buffer(port) > 0)) {
            return true;
        }
    }
    return false;
}

bool may_enlarge(gr::buffer& buffer, bool caps_are_overwritten)
{
    // Another kind may lie in a device's memory.
    if (typeid(buffer) != typeid(gr::buffer_double_mapped) ||
        has_cap(*buffer.link(), caps_are_overwritten, &buffer)) {
        return false;
    }
    for (size_t i = 0; i < buffer.nreaders(); ++i) {
        // A reader with history already has items, which lie at the old buffer's end.
        const gr::buffer_reader& reader = *buffer.reader(i);
        if (reader.items_available() > 0 || has_cap(*reader.link(), caps_are_overwritten)) {
            return false;
        }
    }
    return true;
}

} // namespace

void BufferSizer::before_allocation(gr::block& block, int outputs)
{
    // The scheduler offers at most half of a buffer.
    const long least = 2L * block.output_multiple();
    d_capped.clear();
    for (int port = 0; port < outputs; ++port) {
        d_capped.push_back(block.max_output_buffer(port) > 0);
        if (d_capped.back() && block.max_output_buffer(port) < least) {
            block.set_max_output_buffer(port, least);
        }
    }
    if (block.is_set_max_noutput_items() && block.max_noutput_items() < block.output_multiple()) {
        block.set_max_noutput_items(block.output_multiple());
    }

    d_large = nullptr;
    if (d_input_items > 0 && std::count(d_capped.begin(), d_capped.end(), true) == 0) {
        const int item = block.input_signature()->sizeof_stream_item(0);
        d_large = gr::buffer_double_mapped::make_buffer(d_input_items, item, 1, 1);
    }
}

void BufferSizer::after_allocation(gr::block& block)
{
    // GNU Radio 3.10.5 sets each port's cap to the size that it allocated, which would pass for the
    // user's at a restart. There, another block's cap shows only in a buffer that it made smaller.
    for (size_t port = 0; port < d_capped.size(); ++port) {
        if (!d_capped[port] && block.max_output_buffer(port) > 0) {
            d_caps_are_overwritten = true;
            block.set_max_output_buffer(static_cast<int>(port), -1);
        }
    }

    if (gr::buffer_sptr large = std::move(d_large)) {
        const gr::buffer_sptr usual = block.detail()->input(0)->buffer();
        const gr::thread::scoped_lock lock(*usual->mutex()); // its other readers start now too
        if (usual->bufsize() < large->bufsize() && may_enlarge(*usual, d_caps_are_overwritten)) {
            Loans::lend(std::move(large), usual);
        }
    }
}

bool SizedBlock::check_topology(int /*ninputs*/, int noutputs)
{
    d_buffers.before_allocation(*this, noutputs);
    return true;
}

bool SizedBlock::start()
{
    if (detail()) {
        d_buffers.after_allocation(*this);
    }
    return gr::block::start();
}

} // namespace gr::mbbp
