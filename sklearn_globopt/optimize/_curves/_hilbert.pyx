"""The Hilbert curve, in the orientation that Strongin's school uses.

The 2**N subcubes of a cube are visited in Gray-code order, with variable 0 as the
highest bit. Each holds a copy of the curve, reflected to start at the right corner,
and with variable 0 exchanged for the variable along which the copy must cross it.
"""

cimport cython
from libc.stdint cimport uint64_t

from sklearn_globopt.optimize._curves._position cimport (
    from_numerator,
    minus,
    pop_leading_bits,
    shift_right,
)

cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static inline int trailing_zeros(unsigned long long word) {
        unsigned long index;
        _BitScanForward64(&index, word);
        return (int)index;
    }
    #else
    #define trailing_zeros __builtin_ctzll
    #endif
    """
    int trailing_zeros(uint64_t word) noexcept nogil

cdef enum:
    LEVEL_LIMIT = 52
    # The other 8 bits of a Position place the point between two cells.
    BIT_LIMIT = 120
    VARIABLE_LIMIT = 60

MAX_LEVEL = LEVEL_LIMIT
MAX_BITS = BIT_LIMIT
MAX_VARIABLES = VARIABLE_LIMIT

cdef uint64_t ONE = 1
cdef double TWO_TO_MINUS_53 = 2.0 ** -53


cdef inline uint64_t gray(uint64_t number) noexcept nogil:
    return number ^ (number >> 1)


cdef inline uint64_t exchange_bits(uint64_t word, int a, int b) noexcept nogil:
    cdef uint64_t differ = ((word >> a) ^ (word >> b)) & 1
    return word ^ (differ << a) ^ (differ << b)


cdef inline int exchanged(int bit, int a, int b) noexcept nogil:
    return b if bit == a else a if bit == b else bit


@cython.final
cdef class HilbertCurve:
    """Joins the centres of 2**(n_variables * level) cells by straight pieces."""

    def __init__(self, int n_variables, int level):
        if not (
            1 <= n_variables <= VARIABLE_LIMIT
            and 1 <= level <= LEVEL_LIMIT
            and n_variables * level <= BIT_LIMIT
        ):
            raise ValueError(f"No curve of level {level} in {n_variables} variables.")
        self.n_variables, self.level = n_variables, level
        self._cell_side = 2.0 ** -level

    def point_at(self, numerator):
        """Return the point at the position numerator / 2**128, as a list."""
        cdef double point[VARIABLE_LIMIT]
        self.locate(from_numerator(numerator), point)
        return [point[i] for i in range(self.n_variables)]

    cdef void locate(self, Position position, double* point) noexcept nogil:
        cdef int n = self.n_variables, top = n - 1, depth, bit
        cdef uint64_t corners[LEVEL_LIMIT]
        cdef uint64_t last_digit = (ONE << n) - 1, digit, entry, cell, reflection = 0
        cdef int crossing = top, turn
        cdef int step_bit = 0, step_depth = 0
        # There is one piece fewer than there are cells.
        position = minus(position, shift_right(position, n * self.level))
        for depth in range(self.level):
            digit = pop_leading_bits(&position, n)
            corners[depth] = exchange_bits(gray(digit), top, crossing) ^ reflection
            if digit != last_digit:
                # The step to the next cell comes from the deepest digit that can rise.
                step_bit = exchanged(trailing_zeros(~digit), top, crossing)
                step_depth = depth
            if digit == 0:
                entry = turn = 0
            else:
                entry = gray((digit - 1) & ~ONE)
                turn = trailing_zeros(digit + (digit & 1))
                if turn == n:
                    turn = 0
            reflection ^= exchange_bits(entry, top, crossing)
            crossing = exchanged(turn, top, crossing)
        for bit in range(n):
            cell = 0
            for depth in range(self.level):
                cell = 2 * cell + ((corners[depth] >> bit) & 1)
            point[top - bit] = (<long long>cell + 0.5) * self._cell_side
        cdef double step = <long long>(position.high >> 11) * TWO_TO_MINUS_53
        if (corners[step_depth] >> step_bit) & 1:
            step = -step
        point[top - step_bit] += step * self._cell_side
