// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::mbbp {

/*!
 * Sizes the buffers around a block, within the caps of set_max_output_buffer().
 *
 * A cap on a decoder leaves its input buffer at GNU Radio's usual size, 16,384 floats, and holds
 * its output buffers to the cap. A cap on the block before it holds the input buffer to the cap,
 * and leaves the output buffers large.
 *
 * A cap of less than two frames is raised to that, and GNU Radio rounds it up to whole pages of
 * memory. GNU Radio 3.10.5 forgets a cap that is not below the usual size, so there a cap on the
 * block before a decoder must be below 16,384.
 */
class BufferSizer
{
public:
    //! With `input_items` 0, the input buffer stays as GNU Radio makes it.
    explicit BufferSizer(int input_items) : d_input_items(input_items) {}

    /*!
     * For check_topology(). Raises those of the block's caps that leave no room for its output
     * multiple, with which the flowgraph would not start, or would hang.
     */
    void before_allocation(gr::block& block, int outputs);

    /*!
     * For start(), which precedes the work of all blocks. Enlarges the buffer of the first input,
     * unless it or an output of one of its readers has a cap.
     */
    void after_allocation(gr::block& block);

private:
    const int d_input_items;
    std::vector<bool> d_capped; //!< for each connected output
    gr::buffer_sptr d_large;
    bool d_caps_are_overwritten = false;
};

//! The base of blocks with an output multiple, which raises the caps that leave no room for it.
class SizedBlock : virtual public gr::block
{
public:
    bool check_topology(int ninputs, int noutputs) override;
    bool start() override;

protected:
    //! \param input_items As for BufferSizer.
    explicit SizedBlock(int input_items = 0) : d_buffers(input_items) {}

private:
    BufferSizer d_buffers;
};

} // namespace gr::mbbp
