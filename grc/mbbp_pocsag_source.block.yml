id: mbbp_pocsag_source
label: POCSAG Recording
category: '[MBBP]/POCSAG'
flags: [python]

parameters:
-   id: path
    label: WAV File
    dtype: file_open
    default: ''
-   id: channel
    label: Channel
    dtype: int
    default: '0'
    hide: ${ 'part' if path else 'all' }
-   id: baud
    label: Baud Rate
    dtype: int
    default: '1200'
    options: ['512', '1200', '2400']
    hide: ${ 'all' if path else 'none' }

outputs:
-   domain: stream
    dtype: float

asserts:
-   ${ channel >= 0 }
-   ${ baud in (512, 1200, 2400) }

templates:
    imports: from gnuradio.mbbp import pocsag
    make: pocsag.source(${path}, ${baud}, ${channel})

documentation: |-
    Use this block to try a pager receiver without a radio. If you choose no file, it plays three pages in noise.

    The blocks that follow get their sample rate from pocsag.sample_rate(file).

file_format: 1
