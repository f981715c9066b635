id: mbbp_pdu_decoder
label: MBBP PDU Decoder
category: '[MBBP]'
flags: [python]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: mbbp.Decoder(mbbp.Code('golay24'))
-   id: packed
    label: Bits
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Unpacked, Packed]
-   id: divert_failed
    label: Failed Packets
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [With the rest, To their own port]

inputs:
-   id: in
    domain: message

outputs:
-   id: out
    domain: message
-   id: failed
    domain: message
    optional: true
    hide: ${ not divert_failed }

asserts:
-   "${ isinstance(decoder, mbbp.Decoder)  # give the ID of an MBBP Decoder Definition }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.pdu_decoder(${decoder}, ${packed}, ${divert_failed})
    callbacks:
    -   set_decoder(${decoder})

documentation: |-
    Use this block where each PDU holds a whole number of frames, as behind MBBP Frame Sync. Set Decoder to the ID of an MBBP Decoder Definition block.

    In the metadata, corrected counts the bits that contradict the sign received, and failed_words counts the words that did not pass as valid. Given true LLRs, confidence is the probability that every word is right. If the metadata has padding_bits, that many bits are taken off the end.

    Automatic decoding always finds some codeword. To divert failed packets, therefore, give the definition a Minimum Confidence.

    With packed bits, zeros fill the last byte, and the values that stand for a packed encoder's filling are ignored. A malformed message is logged and dropped.

file_format: 1
