id: mbbp_pocsag_pages
label: POCSAG Pages
category: '[MBBP]/POCSAG'
flags: [python]

parameters:
-   id: baud
    label: Baud Rate
    dtype: int
    default: '1200'
    options: ['512', '1200', '2400']
-   id: mode
    label: Digits or Text
    dtype: enum
    default: function
    options: [auto, function, numeric, alpha]
    option_labels: [By content, By function, Digits, Text]
    hide: part
-   id: charset
    label: Character Set
    dtype: enum
    default: US
    options: [US, DE, DK, FR, SE, SI]
    option_labels: [ASCII, German, Danish, French, Swedish, Slovenian]
    hide: part

inputs:
-   label: llr
    domain: stream
    dtype: float
-   label: bits
    domain: stream
    dtype: byte
-   label: confidence
    domain: stream
    dtype: float

asserts:
-   ${ baud in (512, 1200, 2400) }

templates:
    imports: from gnuradio.mbbp import pocsag
    make: pocsag.pages(${baud}, mode='${mode}', charset='${charset}')

documentation: |-
    Use this block at the end of a pager receiver. It prints in the format of multimon-ng. A page whose address is in doubt is withheld, and doubtful text is printed as <?>.

    Connect the output of POCSAG Sync, in which positive means 1, and two outputs of an MBBP Decoder. Each codeword has 32 LLRs, 21 bits and one confidence. Digits or Text is the argument mode below.

file_format: 1
