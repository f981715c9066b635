id: mbbp_frame_sync
label: MBBP Frame Sync
category: '[MBBP]'
flags: [python]

parameters:
-   id: framing
    label: Framing
    dtype: enum
    default: ax100
    options: [ax100, m17-lich, p25-nid, dmr-slot-type, custom]
    option_labels: [AX100 header, M17 LICH, P25 NID, DMR slot type, Custom]
-   id: sync
    label: Sync Word
    dtype: raw
    default: "'0x1ACFFC1D'"
    hide: ${ 'none' if framing == 'custom' else 'all' }
-   id: take
    label: Take
    dtype: raw
    default: '24'
    hide: ${ 'none' if framing == 'custom' else 'all' }
-   id: mask
    label: Mask
    dtype: raw
    default: None
    hide: ${ 'part' if framing == 'custom' else 'all' }
-   id: levels
    label: Levels
    dtype: int
    default: '2'
    options: ['2', '4']
    hide: ${ 'none' if framing == 'custom' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: None
    hide: ${ 'part' if framing == 'custom' else 'all' }
-   id: period
    label: Period
    dtype: raw
    default: None
    hide: ${ 'part' if framing == 'custom' else 'all' }
-   id: inverse_differs
    label: Inverse Differs
    dtype: bool
    default: 'False'
    hide: ${ 'part' if framing == 'custom' else 'all' }
-   id: false_rate
    label: False Rate
    dtype: raw
    default: None
    hide: ${ 'part' if framing == 'custom' else 'all' }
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
    make: |-
        % if framing == 'custom':
        mbbp.frame_sync(mbbp.Framing(${sync}, ${take}, ${mask}, ${levels}, code=${code}, period=${period}, inverse_differs=${inverse_differs}, false_rate=${false_rate}), ${samples_per_symbol})
        % else:
        mbbp.frame_sync('${framing}', ${samples_per_symbol})
        % endif

documentation: |-
    Use this block to receive AX100, M17, P25, DMR or a protocol of your own. Connect it straight to an FM discriminator, with no filter, AGC, DC blocker or clock recovery between. A preset's code, for the MBBP PDU Decoder that follows, has the preset's name.

    In the metadata, sample says where the sync word starts, and snr_db is Es/N0. The key inverted says whether the signal was upside down, and the key sync says which sync word was found.

    For a custom framing:

    Sync Word: its bits, in quotes as '0x1ACFFC1D' or '0110', or a list of such words.

    Take: how many code bits follow the sync word; or a list of their places, in the decoder's order, counted from the first bit after the sync word.

    Mask: the scrambling bit that the sender added to each code bit, or None.

    Levels: 2, or 4 with the bit pairs 01, 00, 10, 11 sent as +3, +1, -1, -3.

    Code: the ID of an MBBP Code block, or None. It helps to tell true syncs from false ones.

    Period: the bits from one frame to the next, if they follow at a steady pace, or None.

    Inverse Differs: whether a sync word upside down marks another kind of frame. That needs the code.

    False Rate: the false frames to allow for each symbol of noise. None means 1e-6, or as few as a short sync word allows.

file_format: 1
