id: mbbp_interleaver_bb
label: MBBP Interleaver
category: '[MBBP]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')
-   id: depth
    label: Depth
    dtype: int
    default: '32'

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
-   "${ isinstance(code, mbbp.Code)  # give the ID of an MBBP Code block }"
-   "${ 1 <= depth <= 2**20 // code.n  # a block has at most 2**20 bits }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.interleaver_bb(${code}, ${depth})

documentation: |-
    Use this block after an MBBP Encoder, on a channel that fades slowly. Make Depth at least the number of bits that one fade lasts. Only an MBBP Deinterleaver undoes it, since its order is not that of a plain matrix.

    Tags keep their offsets. At the end of a stream, words of zeros fill the last block.

file_format: 1
