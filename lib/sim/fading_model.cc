// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/fading_model.h>

#include "code/refuse.h"

namespace gr::mbbp {

void FadingModel::check() const
{
    if (!(k_factor >= 0)) {
        refuse("k_factor is a ratio of powers, not in dB, and must be 0 or more, not ", k_factor);
    }
    if (!(doppler >= 0 && doppler <= 0.5)) {
        refuse("doppler is in cycles a symbol, from 0 to 0.5, not ",
               doppler,
               "; divide the shift in Hz by the symbol rate");
    }
    if (fade_symbols < 1) {
        refuse("fade_symbols must be at least 1");
    }
    if (fade_symbols > 1 && doppler > 0) {
        refuse("a fade is either held or has a Doppler spread; give fade_symbols or doppler");
    }
}

} // namespace gr::mbbp
