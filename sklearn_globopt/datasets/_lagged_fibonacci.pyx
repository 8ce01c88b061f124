"""The random stream that defines the published GKLS functions.

It is Knuth's lagged Fibonacci generator, seeded as before his revision of 2002, in
integers modulo 2**52.
"""

cimport cython
from libc.string cimport memcpy

cdef enum:
    SHORT_LAG = 37
    SQUARE_SIZE = 2 * LONG_LAG - 1
    FINAL_ROUNDS = 69

cdef uint64_t MODULUS = (<uint64_t>1) << 52


cdef inline uint64_t add(uint64_t a, uint64_t b) noexcept:
    return (a + b) & (MODULUS - 1)


cdef void square(uint64_t* u) noexcept:
    cdef uint64_t odd
    cdef int j
    for j in range(LONG_LAG - 1, 0, -1):
        u[2 * j] = u[j]
    for j in range(SQUARE_SIZE - 1, LONG_LAG - SHORT_LAG, -2):
        u[SQUARE_SIZE - j] = u[j] - u[j] % 2
    for j in range(SQUARE_SIZE - 1, LONG_LAG - 1, -1):
        # A branch would be mispredicted half of the time.
        odd = u[j] * (u[j] % 2)
        u[j - LONG_LAG + SHORT_LAG] = add(u[j - LONG_LAG + SHORT_LAG], odd)
        u[j - LONG_LAG] = add(u[j - LONG_LAG], odd)


cdef void shift(uint64_t* u) noexcept:
    cdef int j
    for j in range(LONG_LAG, 0, -1):
        u[j] = u[j - 1]
    u[0] = u[LONG_LAG]
    if u[0] % 2:
        u[SHORT_LAG] = add(u[SHORT_LAG], u[0])


@cython.final
cdef class LaggedFibonacci:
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
            self._numbers[BLOCK_SIZE + j] = u[(j + SHORT_LAG) % LONG_LAG]

    cdef void next_block(self) noexcept:
        cdef uint64_t* x = self._numbers
        cdef int i
        memcpy(x, x + BLOCK_SIZE, LONG_LAG * sizeof(uint64_t))
        for i in range(LONG_LAG, BLOCK_SIZE + LONG_LAG):
            x[i] = add(x[i - LONG_LAG], x[i - SHORT_LAG])

    cdef double at(self, Py_ssize_t index) noexcept:
        return <double>self._numbers[index] / <double>MODULUS
