"""The random stream that defines the published GKLS functions.

It is Knuth's lagged Fibonacci generator, seeded as before his revision of 2002, in
integers modulo 2**52.
"""

cimport cython
from libc.stdint cimport uint64_t

import numpy as np

cdef enum:
    LONG_LAG = 100
    SHORT_LAG = 37
    SQUARE_SIZE = 2 * LONG_LAG - 1
    BLOCK_SIZE = 1009
    FINAL_ROUNDS = 69

cdef uint64_t MODULUS = (<uint64_t>1) << 52


cdef inline uint64_t add(uint64_t a, uint64_t b) noexcept:
    return (a + b) & (MODULUS - 1)


cdef void square(uint64_t* u) noexcept:
    cdef int j
    for j in range(LONG_LAG - 1, 0, -1):
        u[2 * j] = u[j]
    for j in range(SQUARE_SIZE - 1, LONG_LAG - SHORT_LAG, -2):
        u[SQUARE_SIZE - j] = u[j] - u[j] % 2
    for j in range(SQUARE_SIZE - 1, LONG_LAG - 1, -1):
        if u[j] % 2:
            u[j - LONG_LAG + SHORT_LAG] = add(u[j - LONG_LAG + SHORT_LAG], u[j])
            u[j - LONG_LAG] = add(u[j - LONG_LAG], u[j])


cdef void shift(uint64_t* u) noexcept:
    cdef int j
    for j in range(LONG_LAG, 0, -1):
        u[j] = u[j - 1]
    u[0] = u[LONG_LAG]
    if u[0] % 2:
        u[SHORT_LAG] = add(u[SHORT_LAG], u[0])


@cython.final
cdef class LaggedFibonacci:
    # The next LONG_LAG numbers, in a ring that starts at `head`.
    cdef uint64_t ring[LONG_LAG]
    cdef int head

    def __init__(self, uint64_t seed):
        cdef uint64_t u[SQUARE_SIZE]
        cdef uint64_t v = 2 * (seed + 2)
        cdef int j
        for j in range(SQUARE_SIZE):
            u[j] = v if j < LONG_LAG else 0
            v *= 2
            if v >= MODULUS:
                v -= MODULUS - 2
        u[1] += 1
        while seed:
            square(u)
            if seed % 2:
                shift(u)
            seed //= 2
        for _ in range(FINAL_ROUNDS):
            square(u)
        for j in range(LONG_LAG):
            self.ring[j] = u[(j + SHORT_LAG) % LONG_LAG]

    def block(self):
        """Return the next 1009 numbers, in [0, 1)."""
        numbers = np.empty(BLOCK_SIZE)
        cdef double[::1] out = numbers
        cdef int i
        for i in range(BLOCK_SIZE):
            out[i] = <double>self.ring[self.head] / <double>MODULUS
            self.ring[self.head] = add(
                self.ring[self.head],
                self.ring[(self.head + LONG_LAG - SHORT_LAG) % LONG_LAG],
            )
            self.head = (self.head + 1) % LONG_LAG
        return numbers
