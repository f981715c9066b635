id: mbbp_pdu_encoder
label: MBBP PDU Encoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')
-   id: packed
    label: Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked, Packed]

inputs:
-   id: in
    domain: message

outputs:
-   id: out
    domain: message

asserts:
-   "${ isinstance(code, mbbp.Code)  # give the ID of an MBBP Code block }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.pdu_encoder(${code}, ${packed})

documentation: |-
    Use this block to encode packets of any length, for a modulator of your own. It gives n code bits for every k message bits. Set Code to the ID of an MBBP Code block. For BPSK, send 0 as -1 and 1 as +1.

    The setting Bits, which is the argument packed below, applies to both input and output. A packed output is filled up to a whole byte with zeros. A malformed message is logged and dropped.

file_format: 1
