id: mbbp_ax100_deframer
label: MBBP AX100 Deframer
category: '[MBBP]'
flags: [python]

parameters:
-   id: samples_per_symbol
    label: Samples per Symbol
    dtype: real
    default: '1'

inputs:
-   domain: stream
    dtype: float

outputs:
-   id: out
    domain: message

asserts:
-   ${ 1 <= samples_per_symbol <= 1e5 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.ax100_deframer(${samples_per_symbol})

documentation: |-
    Use this block to receive satellites with GomSpace's radio. Connect it straight to an FM discriminator. It does not receive the radio's other modes, which have no Golay header.

file_format: 1
