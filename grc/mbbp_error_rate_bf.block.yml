id: mbbp_error_rate_bf
label: MBBP Error Rate
category: '[MBBP]'
flags: [python]

parameters:
-   id: k
    label: Bits per Frame
    dtype: int
    default: '12'

inputs:
-   label: sent
    domain: stream
    dtype: byte
-   label: decoded
    domain: stream
    dtype: byte

outputs:
-   label: ber
    domain: stream
    dtype: float
    optional: true
-   label: fer
    domain: stream
    dtype: float
    optional: true

asserts:
-   ${ k > 0 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.error_rate_bf(${k})

documentation: |-
    Compares two streams of bits, one bit to a byte, frame by frame.

    The optional outputs have one item a frame: the bit and the frame error rate since the start. To use fer, connect ber too, if only to a Null Sink.

    A Function Probe or a snippet can call frames, frame_errors, bits, bit_errors, fer, ber and reset.

file_format: 1
