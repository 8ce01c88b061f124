# SplitMix64. Unlike the distributions of C++, it gives the same stream everywhere.

from libc.math cimport M_PI, cos, exp, log, sqrt
from libc.stdint cimport uint64_t


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = state[0]
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline double random_uniform(uint64_t* state) noexcept nogil:
    """In the open interval (0, 1)."""
    return (<long long>(random_bits(state) >> 12) + 0.5) / 4503599627370496.0


cdef inline double random_log_uniform(
    uint64_t* state, double low, double high
) noexcept nogil:
    return low * exp(random_uniform(state) * log(high / low))


cdef inline double random_normal(uint64_t* state) noexcept nogil:
    cdef double length = sqrt(-2 * log(random_uniform(state)))
    return length * cos(2 * M_PI * random_uniform(state))
