id: mbbp_channel_cc
label: MBBP Channel
category: '[MBBP]'
flags: [python]

parameters:
-   id: ebn0_db
    label: Eb/N0 (dB)
    dtype: raw
    default: '[0, 1, 2, 3, 4]'
-   id: code_rate
    label: Code Rate
    dtype: real
    default: '0.5'
-   id: constellation
    label: Constellation
    dtype: raw
    default: "'qpsk'"
    hide: part
    # scripts/update_grc.py writes from here
    options: [
        '''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''']
    option_labels: [
        'BPSK', 'QPSK', '8-PSK', '16-QAM', '64-QAM']
    # to here.
-   id: channel
    label: Fading
    dtype: enum
    default: awgn
    options: [awgn, rayleigh, rician]
    option_labels: [None, Rayleigh, Rician]
-   id: k_factor
    label: K Factor
    dtype: real
    default: '4'
    hide: ${ 'none' if channel == 'rician' else 'all' }
-   id: fades
    label: Gains
    dtype: enum
    default: independent
    options: [independent, held, doppler]
    option_labels: [Independent, Held for a block, With a Doppler spread]
    hide: ${ 'all' if channel == 'awgn' else 'none' }
-   id: fade_symbols
    label: Symbols per Block
    dtype: int
    default: '12'
    hide: ${ 'none' if channel != 'awgn' and fades == 'held' else 'all' }
-   id: doppler
    label: Doppler / Symbol Rate
    dtype: real
    default: '0.01'
    hide: ${ 'none' if channel != 'awgn' and fades == 'doppler' else 'all' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part
-   id: samples_per_symbol
    label: Samples per Symbol
    dtype: real
    default: '1'
    hide: ${ 'part' if samples_per_symbol == 1 else 'none' }
-   id: stretch
    label: Stretch
    dtype: int
    default: '32768'
    hide: part

inputs:
-   domain: stream
    dtype: complex
-   id: finished
    domain: message
    optional: true

outputs:
-   domain: stream
    dtype: complex
-   label: gain
    domain: stream
    dtype: complex
    optional: true

asserts:
-   "${ len(mbbp.constellation_points(constellation)) > 0  # give a name in quotes, a Constellation Object's ID, or a list of 2, 4, ... or 256 points }"
-   "${ 0 < code_rate <= 1  # the code rate is k / n }"
-   ${ channel != 'rician' or k_factor >= 0 }
-   ${ fades != 'held' or fade_symbols >= 1 }
-   "${ fades != 'doppler' or 0 <= doppler <= 0.5  # divide the shift in Hz by the symbol rate }"
-   ${ 0 <= seed < 2**64 }
-   ${ samples_per_symbol >= 1 }
-   ${ stretch >= 32 }

templates:
    imports: from gnuradio import mbbp
    make: |-
        mbbp.channel_cc(
            ${ebn0_db},
            ${code_rate},
            ${constellation},
            '${channel}',
            k_factor=${ k_factor if channel == 'rician' else None },
            fade_symbols=${ fade_symbols if channel != 'awgn' and fades == 'held' else None },
            doppler=${ doppler if channel != 'awgn' and fades == 'doppler' else None },
            seed=${seed},
            samples_per_symbol=${samples_per_symbol},
            stretch=${stretch})
    callbacks:
    -   set_ebn0_db(${ebn0_db})
    -   set_code_rate(${code_rate})
    -   set_constellation(${constellation})
    -   set_channel('${channel}', ${ k_factor if channel == 'rician' else None }, ${ fade_symbols if channel != 'awgn' and fades == 'held' else None }, ${ doppler if channel != 'awgn' and fades == 'doppler' else None })

documentation: |-
    Use this block between an MBBP Mapper and an MBBP Demapper. Set Code Rate to code.rate, where code is the ID of your MBBP Code block. For a sweep, type a list such as range(0, 9), and wire finished to the MBBP Error Curve.

    Set Constellation only if the symbols come from another mapper. Behind a Constellation Modulator, set Samples per Symbol too.

    Stretch must be longer than a word, and than an interleaver's block. When every level has dropped out, the block slows the flowgraph to a trickle.

file_format: 1
