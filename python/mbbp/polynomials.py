# SPDX-License-Identifier: GPL-3.0-or-later
"""Polynomials over GF(2), as integers whose bit i is the coefficient of x^i."""

import functools

#: The primitive polynomial of the field for each BCH length.
FIELDS = {7: 0xB, 15: 0x13, 31: 0x25, 63: 0x43, 127: 0x89, 255: 0x11D, 511: 0x211, 1023: 0x409}


def degree(polynomial: int) -> int:
    return polynomial.bit_length() - 1


def multiply(a: int, b: int) -> int:
    product = 0
    for power in range(b.bit_length()):
        if b >> power & 1:
            product ^= a << power
    return product


def divide(dividend: int, divisor: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    quotient = 0
    while (shift := degree(dividend) - degree(divisor)) >= 0:
        quotient |= 1 << shift
        dividend ^= divisor << shift
    return quotient, dividend


def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, divide(a, b)[1]
    return a


@functools.cache
def bch_codes(n: int) -> dict[int, tuple[int, int]]:
    """For each dimension of a narrow-sense BCH code: its generator and designed distance."""
    powers = [1]  # of a primitive element alpha
    while len(powers) < n:
        powers.append(divide(powers[-1] << 1, FIELDS[n])[1])

    codes = {}
    generator = 1
    roots: set[int] = set()
    distance = 1  # alpha^1 to alpha^(distance - 1) are roots
    while distance < n:
        roots |= {(distance << i) % n for i in range(n.bit_length())}
        generator = multiply(generator, _minimal_polynomial(powers, distance))
        while distance in roots:
            distance += 1
        codes[n - len(roots)] = (generator, distance)
    return codes


def _minimal_polynomial(powers: list[int], exponent: int) -> int:
    """The polynomial of least degree with the root alpha^exponent."""
    values = [0]  # values[p] is the polynomial p at that root
    while 0 not in values[1:]:
        term = powers[exponent * degree(len(values)) % len(powers)]
        values += [value ^ term for value in values]
    return values.index(0, 1)


def qr_generator(p: int) -> int:
    """The smaller of the two generators of the quadratic-residue codes of length p."""
    # The sum of x^r over the residues r vanishes on the roots of just one of them.
    residues = sum(1 << r for r in {i * i % p for i in range(1, p)})
    both = (1 << p) - 1
    one = gcd(both, residues)
    return min(one, divide(both, one)[0])
