id: mbbp_pocsag_sync
label: POCSAG Sync
category: '[MBBP]/POCSAG'
flags: [python]

parameters:
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '22050'
-   id: baud
    label: Baud Rate
    dtype: int
    default: '1200'
    options: ['512', '1200', '2400']

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

asserts:
-   ${ baud in (512, 1200, 2400) }
-   "${ 2 * baud <= sample_rate <= 1e7  # a bit needs two samples }"

templates:
    imports: from gnuradio.mbbp import pocsag
    make: pocsag.sync(${sample_rate}, ${baud})

documentation: |-
    Use this block at the start of a pager receiver. It takes audio at any level. Connect it to an MBBP Decoder of the code pocsag, and to POCSAG Pages.

    A batch becomes 512 values, in which positive means 1. A batch of zeros follows each transmission.

file_format: 1
