id: mbbp_packet_rx
label: MBBP Packet Receiver
category: '[MBBP]'
flags: [python]

parameters:
-   id: link
    label: Link
    dtype: raw
    default: mbbp.Link(mbbp.Code('golay24'))
-   id: sample_rate
    label: Sample Rate
    dtype: real
    default: '0'
    hide: part

inputs:
-   domain: stream
    dtype: complex

outputs:
-   id: out
    domain: message
-   id: symbols
    domain: message
    optional: true
-   id: failed
    domain: message
    optional: true

asserts:
-   "${ isinstance(link, mbbp.Link)  # give the ID of an MBBP Link block }"
-   ${ sample_rate == 0 or 1 <= sample_rate <= 1e12 }

templates:
    imports: from gnuradio import mbbp
    make: mbbp.packet_rx(${link}, ${sample_rate})
    callbacks:
    -   set_link(${link})
    -   set_sample_rate(${sample_rate})

documentation: |-
    Use this block to receive what an MBBP Packet Transmitter sends. Connect it straight to a radio or a file, with no AGC, DC blocker, filter or synchronisation between. Set Link to the ID of an MBBP Link block that has the transmitter's code.

    In the metadata, sample says where the burst starts, counted from the start of the flowgraph, and snr_db is Es/N0. The frequency offset is a share of the symbol rate, the delay spread is in symbols rms, and corrected counts code bits. A packet comes out two symbols after its burst's last one.

    A failed burst is one that gave no packet. Its metadata also has length and reason, which is crc, weak or overlap. After crc its bytes are the decoder's best guess, and otherwise there are none.

    To see the symbols, use a QT GUI Constellation Sink of the type Complex Message. They are scaled to a magnitude of 1, and come even if the packet is lost.

file_format: 1
