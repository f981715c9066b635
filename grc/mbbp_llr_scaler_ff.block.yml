id: mbbp_llr_scaler_ff
label: MBBP LLR Scaler
category: '[MBBP]'
flags: [python]

parameters:
-   id: window
    label: Window
    dtype: int
    default: '4096'

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

asserts:
-   ${ 64 <= window <= 2**24 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.llr_scaler_ff(${window})
    callbacks:
    -   set_window(${window})

documentation: |-
    Estimates the level and the noise of BPSK symbols, and gives one LLR for each. Signs are kept: positive means 1. The symbols must have no DC offset.

    On noise alone the LLRs are near zero, so a decoder's confidence is low. So they are for the start of a burst: some 50 symbols of a strong one, and some hundreds of a weak one.

    Window: the most symbols to average. A change of level starts the average anew.

file_format: 1
