id: mbbp_encoder_bb
label: MBBP Encoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
-   ${ isinstance(code, mbbp.Code) }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.encoder_bb(${code})

documentation: |-
    Takes k message bits and gives n code bits, one bit to a byte: the message first, then its check bits.

    Code: the ID of an MBBP Code block.

    Only the lowest bit of an input byte counts, so put packed bytes through Unpack K Bits first. Tags move to the start of their word.

file_format: 1
