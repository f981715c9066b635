id: mbbp_llr_scaler_ff
label: MBBP LLR Scaler
category: '[MBBP]'
flags: [python]

parameters:
-   id: window
    label: Window
    dtype: int
    default: '4096'
-   id: word_length
    label: Word Length
    dtype: int
    default: '0'
    hide: ${ 'none' if word_length else 'part' }

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

asserts:
-   ${ 64 <= window <= 2**24 }
-   ${ word_length >= 0 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.llr_scaler_ff(${window}, ${word_length})
    callbacks:
    -   set_window(${window})

documentation: |-
    Use this block before a decoder whose confidence or soft output you read. It keeps the signs, so positive still means 1.

    Behind MBBP Word Sync, set Word Length to code.n. The LLRs of a new burst then reach their size after some 50 to 500 symbols, and otherwise after about 2,000. The words before that still decode, but with low confidence. The first word or two after a long burst can get too much confidence.

    The symbols must have no DC offset, and the noise must be about Gaussian, since uniform noise passes for a signal. A weaker signal needs a longer Window.

file_format: 1
