id: mbbp_encoder_bb
label: MBBP Encoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')
-   id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
-   "${ isinstance(code, mbbp.Code)  # give the ID of an MBBP Code block }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.encoder_bb(${code}, ${length_tag})

documentation: |-
    Use this block in a transmitter, before the modulator. Set Code to the ID of an MBBP Code block. For BPSK, send 0 as -1 and 1 as +1.

    Only the lowest bit of an input byte counts, so put packed bytes through Unpack K Bits first.

    Every tag moves to its codeword's first bit. A packet should be a whole number of messages.

file_format: 1
