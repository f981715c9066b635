// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/engine/interruption.h"

namespace gr::mbbp {

/*!
 * While one lives, any decoding on a block's thread ends soon after the flowgraph is stopped or
 * locked. It throws boost::thread_interrupted, with which the scheduler's own waits end a thread.
 *
 * A frame that needs more than another 0.2 s is abandoned, so that any block stops within a second.
 * A PDU that a lock interrupts is decoded after the unlock. benchmarks/stopping.py times each
 * block.
 */
class Stoppable
{
public:
    Stoppable();

private:
    Interruptible d_interruptible;
};

} // namespace gr::mbbp
