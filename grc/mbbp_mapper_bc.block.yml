id: mbbp_mapper_bc
label: MBBP Mapper
category: '[MBBP]'
flags: [python]

parameters:
-   id: constellation
    label: Constellation
    dtype: raw
    default: "'qpsk'"
    # scripts/update_grc.py writes from here
    options: [
        '''bpsk''', '''qpsk''', '''8psk''', '''16qam''', '''64qam''']
    option_labels: [
        'BPSK', 'QPSK', '8-PSK', '16-QAM', '64-QAM']
    # to here.
-   id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
    hide: part

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: complex

asserts:
-   "${ len(mbbp.constellation_points(constellation)) > 0  # give a name in quotes, a Constellation Object's ID, or a list of 2, 4, ... or 256 points }"

templates:
    imports: from gnuradio import mbbp
    make: mbbp.mapper_bc(${constellation}, ${length_tag})
    callbacks:
    -   set_constellation(${constellation})

documentation: |-
    Use this block after an MBBP Encoder or Interleaver. Choose a modulation from the list, or type the ID of a Constellation Object, of a QT GUI Chooser of strings, or of a variable with complex numbers.

    The named modulations are Gray-coded, with a mean energy of 1. In any other, a point's index is its bits, and an object's Symbol Map is not used.

    A word need not fill whole symbols. A tagged packet should, since every tag moves to the start of its symbol.

file_format: 1
