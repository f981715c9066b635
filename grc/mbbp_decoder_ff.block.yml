id: mbbp_decoder_ff
label: MBBP Soft-Output Decoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: mbbp.Decoder(mbbp.Code('golay24'))
-   id: output
    label: Output
    dtype: enum
    default: message
    options: [message, codeword, extrinsic]
    option_labels: [Message (k LLRs), Codeword (n LLRs), Extrinsic (n LLRs)]
-   id: sync_tag
    label: Sync Tag
    dtype: string
    default: ''
    hide: ${ 'none' if sync_tag else 'part' }
-   id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: float

outputs:
-   domain: stream
    dtype: float

asserts:
-   "${ isinstance(decoder, mbbp.Decoder)  # give the ID of an MBBP Decoder Definition }"
-   "${ decoder._gives_soft_output  # a hard decoder gives no LLRs }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.decoder_ff(${decoder}, '${output}', ${sync_tag}, ${length_tag})
    callbacks:
    -   set_decoder(${decoder})

documentation: |-
    Use this block where another soft decoder follows, as in an iterative scheme. Set Decoder to the ID of an MBBP Decoder Definition block.

    An LLR is log P(1)/P(0). The input must be true LLRs, as from an MBBP LLR Scaler.

    Tags are treated as in the block MBBP Decoder, whose documentation explains Sync Tag and Length Tag.

file_format: 1
