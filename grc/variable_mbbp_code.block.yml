id: variable_mbbp_code
label: MBBP Code
category: '[MBBP]'
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: enum
    default: golay24
    options: [golay24, golay23, 'bch(31,16)', 'bch(127,64)', 'qr(47)', custom]
    option_labels:
    -   Golay (24,12)
    -   Golay (23,12)
    -   BCH (31,16)
    -   BCH (127,64)
    -   QR (47,24)
    -   Other, by name
-   id: custom
    label: Name
    dtype: string
    default: bch(63,45)
    hide: ${ 'none' if code == 'custom' else 'all' }

value: ${ mbbp.Code(custom if code == 'custom' else str(code)) }

templates:
    imports: from gnuradio import mbbp
    var_make: self.${id} = ${id} = mbbp.Code(${ custom if code == 'custom' else repr(str(code)) })

documentation: |-
    A block code. Give this block's ID to an MBBP Encoder, or to an MBBP Decoder Definition.

    Other codes go by name: bch(n,k), hamming(n), qr(p), cyclic(n,generator) or extended(name). In a generator, bit i is the coefficient of x^i, as in cyclic(31,0x769).

    If the ID is code, other blocks can use code.n, code.k and code.rate.

file_format: 1
