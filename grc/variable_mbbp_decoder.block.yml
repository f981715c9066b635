id: variable_mbbp_decoder
label: MBBP Decoder Definition
category: '[MBBP]'
flags: [show_id, python]

parameters:
-   id: code
    label: Code
    dtype: raw
    default: mbbp.Code('golay24')
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: auto
    options: [auto, cascade, nx-s, nx-fs, x-pa, x-hr, x-ic, bp, stacked]
    option_labels:
    -   Automatic
    -   Cascade
    -   MBBP-NX-S (standard)
    -   MBBP-NX-FS (first success)
    -   MBBP-X-PA (probability averaging)
    -   MBBP-X-HR (highest reliability)
    -   MBBP-X-IC (information combining)
    -   BP on one basis
    -   BP on stacked bases
-   id: bases
    label: Bases
    dtype: raw
    default: None
    hide: ${ 'all' if algorithm == 'auto' else 'part' }
-   id: iterations
    label: Iterations
    dtype: raw
    default: None
    hide: ${ 'all' if algorithm == 'auto' else 'part' }
-   id: rule
    label: Check Rule
    dtype: enum
    default: sum-product
    options: [sum-product, min-sum]
    option_labels: [Sum-product, Min-sum]
    hide: ${ 'all' if algorithm in ('auto', 'cascade') else 'part' }
-   id: schedule
    label: Schedule
    dtype: enum
    default: flooding
    options: [flooding, layered]
    option_labels: [Flooding, Layered]
    hide: ${ 'all' if algorithm in ('auto', 'cascade') else 'part' }
-   id: exchange_period
    label: Exchange Period
    dtype: int
    default: '10'
    hide: ${ 'part' if algorithm.startswith('x-') else 'all' }
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part

# A hidden option keeps its last value, so each is passed only where it shows.
value: >-
    ${ mbbp.Decoder(code, str(algorithm), threads=threads,
    **({} if algorithm == 'auto' else dict(bases=bases, iterations=iterations)),
    **({} if algorithm in ('auto', 'cascade') else dict(rule=str(rule), schedule=str(schedule))),
    **(dict(exchange_period=exchange_period) if algorithm.startswith('x-') else {})) }

templates:
    imports: from gnuradio import mbbp
    var_make: |-
        self.${id} = ${id} = mbbp.Decoder(
            ${code},
            '${algorithm}',
        % if algorithm != 'auto':
            bases=${bases},
            iterations=${iterations},
        % endif
        % if algorithm not in ('auto', 'cascade'):
            rule='${rule}',
            schedule='${schedule}',
        % endif
        % if algorithm.startswith('x-'):
            exchange_period=${exchange_period},
        % endif
            threads=${threads})

documentation: |-
    How to decode a code. Give this block's ID to one MBBP Decoder or to several.

    Code: the ID of an MBBP Code block.

    Algorithm: Automatic is the one to use. It is the fastest, and takes soft values at any gain. Those after Cascade are the MBBP paper's. With the sum-product rule they need true LLRs: 2y / variance for BPSK.

    Bases: how many parity-check matrices to use, or a list of them. Iterations: the most on one basis. None leaves either to the algorithm.

    Exchange Period: the iterations between the exchanges of the MBBP-X decoders.

    Threads: how many cores one decoder block may use. The output does not depend on it.

file_format: 1
