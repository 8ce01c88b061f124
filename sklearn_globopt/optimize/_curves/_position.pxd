# A place on the curve: a binary fraction of 128 bits in [0, 1). It is two words
# because not every compiler has a 128-bit integer.

from libc.stdint cimport uint64_t


cdef struct Position:
    uint64_t high
    uint64_t low


cdef inline Position plus(Position a, Position b) noexcept nogil:
    cdef uint64_t low = a.low + b.low
    return Position(a.high + b.high + (low < a.low), low)


cdef inline Position minus(Position a, Position b) noexcept nogil:
    return Position(a.high - b.high - (a.low < b.low), a.low - b.low)


cdef inline Position shift_right(Position a, int bits) noexcept nogil:
    """Requires 0 < bits < 128."""
    if bits >= 64:
        return Position(0, a.high >> (bits - 64))
    return Position(a.high >> bits, (a.low >> bits) | (a.high << (64 - bits)))


cdef inline uint64_t pop_leading_bits(Position* a, int bits) noexcept nogil:
    """Multiply by 2**bits and remove the whole part; requires 0 < bits < 64."""
    cdef uint64_t whole = a.high >> (64 - bits)
    a.high = (a.high << bits) | (a.low >> (64 - bits))
    a.low <<= bits
    return whole


cdef inline Position from_numerator(numerator):
    """Return the position numerator / 2**128."""
    return Position(numerator >> 64, numerator & 0xFFFFFFFFFFFFFFFF)
