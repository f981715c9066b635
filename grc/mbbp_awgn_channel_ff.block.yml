id: mbbp_awgn_channel_ff
label: MBBP AWGN Channel
category: '[MBBP]'
flags: [python]

parameters:
-   id: ebn0_db
    label: Eb/N0 (dB)
    dtype: real
    default: '4'
-   id: code_rate
    label: Code Rate
    dtype: real
    default: '0.5'
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part
-   id: llr
    label: Output
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: [LLRs, Symbols]

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

asserts:
-   ${ -200 <= ebn0_db <= 200 }
-   "${ 0 < code_rate <= 1  # the code rate is k / n }"
-   ${ 0 <= seed < 2**64 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.awgn_channel_ff(${ebn0_db}, ${code_rate}, ${seed}, ${llr})
    callbacks:
    -   set_ebn0_db(${ebn0_db})
    -   set_code_rate(${code_rate})

documentation: |-
    Use this block to measure error rates. Its noise is true far into its tails, whereas Fast Noise Source and Channel Model replay a small pool of samples.

    To make its input from bits, use Chunks to Symbols from byte to float, with the Symbol Table [-1,1] and the Dimension 1. A positive output value then means 1.

    Eb/N0 counts the energy of a message bit. Set Code Rate to code.rate, where code is the ID of your MBBP Code block. The seed 0 is a seed like any other.

file_format: 1
