id: mbbp_fec_encoder
label: MBBP FEC Encoder Definition
category: '[MBBP]'
flags: [show_id, python, not_dsp, disable_bypass]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')
-   id: words
    label: Words per Frame
    dtype: int
    default: '1'
-   id: ndim
    label: Parallelism
    dtype: enum
    default: '0'
    options: ['0', '1', '2']
-   id: dim1
    label: Dimension 1
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 1 else 'all' }
-   id: dim2
    label: Dimension 2
    dtype: int
    default: '1'
    hide: ${ 'none' if int(ndim) >= 2 else 'all' }

value: ${ mbbp.fec_encoder(code, words) }

asserts:
-   "${ isinstance(code, mbbp.Code)  # give the ID of an MBBP Code block }"
-   "${ min((1, dim1, dim2)[:int(ndim) + 1]) > 0  # a dimension counts objects }"

templates:
    imports: from gnuradio import mbbp
    var_make: |-
        % if int(ndim) == 0:
        self.${id} = ${id} = mbbp.fec_encoder(${code}, ${words})
        % elif int(ndim) == 1:
        self.${id} = ${id} = [mbbp.fec_encoder(${code}, ${words}) for _ in range(${dim1})]
        % else:
        self.${id} = ${id} = [[mbbp.fec_encoder(${code}, ${words}) for _ in range(${dim2})] for _ in range(${dim1})]
        % endif

documentation: |-
    Give this block's ID to an extended, tagged or async encoder of gr-fec, or to BER Curve Gen. Set Code to the ID of an MBBP Code block.

    It takes k bits and gives n for each codeword, one bit to a byte. Zeros fill the last message of a packet. For BPSK, send 0 as -1 and 1 as +1. The tagged and async blocks ignore Words per Frame, and take the size from each packet.

    Parallelism: 0 makes one object, 1 a list of objects, and 2 a list of lists. BER Curve Gen. needs a Dimension 1 of at least its number of points.

    Set the MTU of a tagged or async block at least one codeword above the longest packet, since a longer packet ends that block's thread. The packed async encoder also writes past its buffer if only the padding exceeds the MTU. The packed async blocks drop bits that do not fill a byte, so with them a packet's message bits and its code bits must both be a multiple of 8.

file_format: 1
