id: mbbp_fec_decoder
label: MBBP FEC Decoder Definition
category: '[MBBP]'
flags: [show_id, python, not_dsp, disable_bypass]

parameters:
-   id: decoder
    label: Decoder
    dtype: raw
    default: mbbp.Decoder(mbbp.Code('golay24'))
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

value: ${ mbbp.fec_decoder(decoder, words) }

asserts:
-   "${ isinstance(decoder, mbbp.Decoder)  # give the ID of an MBBP Decoder Definition }"
-   "${ min((1, dim1, dim2)[:int(ndim) + 1]) > 0  # a dimension counts objects }"

templates:
    imports: from gnuradio import mbbp
    var_make: |-
        % if int(ndim) == 0:
        self.${id} = ${id} = mbbp.fec_decoder(${decoder}, ${words})
        % elif int(ndim) == 1:
        self.${id} = ${id} = [mbbp.fec_decoder(${decoder}, ${words}) for _ in range(${dim1})]
        % else:
        self.${id} = ${id} = [[mbbp.fec_decoder(${decoder}, ${words}) for _ in range(${dim2})] for _ in range(${dim1})]
        % endif

documentation: |-
    Give this block's ID to an extended, tagged or async decoder of gr-fec, or to BER Curve Gen. Set Decoder to the ID of an MBBP Decoder Definition block.

    It takes n floats and gives k bits for each codeword. A positive soft value means 1. The tagged and async blocks ignore Words per Frame, and take the size from each packet.

    Parallelism: 0 makes one object, 1 a list of objects, and 2 a list of lists. BER Curve Gen. needs a Dimension 1 of at least its number of points. It gives no true LLRs, so avoid the sum-product rule there.

    Set the MTU of a tagged or async block at least one codeword above the longest packet, since a longer packet ends that block's thread. The packed async blocks drop bits that do not fill a byte, so with them a packet's message bits and its code bits must both be a multiple of 8.

    The puncturing of gr-fec fails for decoders of floats. Keep the pattern '11', and feed a punctured bit as 0.

file_format: 1
