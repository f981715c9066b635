id: mbbp_crc_repair
label: MBBP CRC Repair
category: '[MBBP]'
flags: [python]

parameters:
-   id: crc
    label: CRC
    dtype: raw
    default: "'crc-32'"
-   id: false_rate
    label: False Rate
    dtype: raw
    default: None
-   id: lsb_first
    label: Bit Order
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [Highest first, Lowest first]
-   id: swap_endianness
    label: Swap CRC Endianness
    dtype: bool
    default: 'False'
-   id: discard_crc
    label: Discard CRC
    dtype: bool
    default: 'False'
-   id: skip_header_bytes
    label: Header Bytes to Skip
    dtype: int
    default: '0'
    hide: part

inputs:
-   id: in
    domain: message

outputs:
-   id: ok
    domain: message
-   id: fail
    domain: message
    optional: true

templates:
    imports: from gnuradio import mbbp
    make: mbbp.crc_repair(${crc}, ${false_rate}, ${lsb_first}, ${swap_endianness}, ${discard_crc}, ${skip_header_bytes})

documentation: |-
    Use this block in place of a slicer and the stock CRC Check. With its defaults it matches the stock CRC Append with its own, if each byte was sent from its top bit down. Put an MBBP LLR Scaler or Demapper before it.

    Name the CRC in quotes, as 'crc-16-x25', or write mbbp.Crc(16, 0x1021, 0xFFFF, 0, False, False).

    A false rate of None lets 1 packet in 100,000 through wrongly with a CRC of 24 or 32 bits, and 1 in 4,096 with one of 16. A larger rate repairs more packets.

file_format: 1
