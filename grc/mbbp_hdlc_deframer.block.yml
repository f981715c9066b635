id: mbbp_hdlc_deframer
label: MBBP HDLC Deframer
category: '[MBBP]'
flags: [python]

parameters:
-   id: length_min
    label: Min Length
    dtype: int
    default: '15'
    hide: part
-   id: length_max
    label: Max Length
    dtype: int
    default: '1024'
    hide: part
-   id: nrzi
    label: NRZI
    dtype: bool
    default: 'True'
-   id: g3ruh
    label: G3RUH
    dtype: bool
    default: 'False'
-   id: samples_per_symbol
    label: Samples per Symbol
    dtype: real
    default: '1'
-   id: tones
    label: Tones
    dtype: raw
    default: None
    hide: ${ 'none' if tones else 'part' }
-   id: false_rate
    label: False Rate
    dtype: real
    default: '1e-3'
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   id: out
    domain: message

asserts:
-   ${ 1 <= samples_per_symbol <= 1e5 }
-   ${ 1 <= length_min <= length_max <= 65536 }
-   ${ 0 < false_rate < 1 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.hdlc_deframer(${length_min}, ${length_max}, ${nrzi}, ${g3ruh}, ${samples_per_symbol}, ${tones}, ${false_rate})

documentation: |-
    Use this block to receive AX.25. It does best straight behind an FM discriminator, with no filter, AGC or clock recovery between. Behind Symbol Sync, leave Samples per Symbol at 1.

    At 9600 baud, turn G3RUH on. At 1200 baud, leave it off and set Tones.

    Hard bits, as floats, give the frames that the stock deframer would, but can seldom be repaired.

file_format: 1
