id: mbbp_decoder_fb
label: MBBP Decoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: mbbp.Decoder(mbbp.Code('golay24'))

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: byte
-   label: valid
    domain: stream
    dtype: byte
    optional: true
-   label: corrected
    domain: stream
    dtype: int
    optional: true

asserts:
-   ${ isinstance(decoder, mbbp.Decoder) }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.decoder_fb(${decoder})

documentation: |-
    Takes n soft values and gives k message bits, one bit to a byte. The stream must begin at the start of a word.

    A positive soft value means 1. Zero and NaN are erasures.

    Decoder: the ID of an MBBP Decoder Definition block.

    The optional outputs have one item a word. valid is 1 if the word passed the code's checks; corrected counts the bits that contradict the sign received. To use corrected, connect valid too, if only to a Null Sink.

    Tags move to the start of their word, on every output.

file_format: 1
