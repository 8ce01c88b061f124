"""The Hilbert curve, in the orientation that Strongin's school uses.

The 2**N subcubes of a cube are visited in Gray-code order, with variable 0 as the
highest bit. Each holds a copy of the curve, reflected to start at the right corner,
and with variable 0 exchanged for the variable along which the copy must cross it.
"""

cimport cython

from sklearn_globopt.optimize._curves._position cimport (
    from_numerator,
    minus,
    pop_leading_bits,
    shift_right,
)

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


cdef inline uint64_t lowest_bit(uint64_t word) noexcept nogil:
    return word & (~word + 1)


cdef inline uint64_t only_if(bint condition, uint64_t word) noexcept nogil:
    # The digits are as good as random, so branches on them would be mispredicted.
    return word & (<uint64_t>0 - <uint64_t>condition)


cdef inline uint64_t exchange(uint64_t word, uint64_t pair) noexcept nogil:
    """Exchange the two bits that are set in `pair`, if any are."""
    cdef uint64_t held = word & pair
    return word ^ only_if((held != 0) & (held != pair), pair)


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
        self._lanes = max(1, min(64 // level, level - 1, n_variables))
        cdef int lane
        for lane in range(self._lanes):
            self._spreader |= ONE << (lane * (level - 1))
            self._lane_starts |= ONE << (lane * level)

    def point_at(self, numerator):
        """Return the point at the position numerator / 2**128, as a list."""
        cdef double point[VARIABLE_LIMIT]
        self.locate(from_numerator(numerator), point)
        return [point[i] for i in range(self.n_variables)]

    cdef void locate(self, Position position, double* point) noexcept nogil:
        cdef int n = self.n_variables, depth
        cdef uint64_t corners[LEVEL_LIMIT]
        cdef uint64_t top = ONE << (n - 1), all_bits = (ONE << n) - 1
        cdef uint64_t pair = 0, reflection = 0, digit, entry, crossing
        cdef uint64_t step_bit = top
        cdef int step_depth = 0
        # There is one piece fewer than there are cells.
        position = minus(position, shift_right(position, n * self.level))
        for depth in range(self.level):
            digit = pop_leading_bits(&position, n)
            corners[depth] = exchange(gray(digit), pair) ^ reflection
            if digit != all_bits:
                # The step to the next cell comes from the deepest digit that can rise.
                step_bit, step_depth = exchange(lowest_bit(~digit), pair), depth
            entry = only_if(digit != 0, gray((digit - 1) & ~ONE))
            crossing = lowest_bit(digit + (digit & 1)) & all_bits
            reflection ^= exchange(entry, pair)
            pair = top ^ exchange(crossing | (crossing == 0), pair)
        self._write_centre(corners, point)
        cdef double step = <long long>(position.high >> 11) * TWO_TO_MINUS_53
        step *= 1 - 2 * ((corners[step_depth] & step_bit) != 0)
        cdef int axis
        for axis in range(n):
            point[axis] += (step_bit == top >> axis) * step
            point[axis] *= self._cell_side

    cdef void _write_centre(
        self, const uint64_t* corners, double* point
    ) noexcept nogil:
        """Gather each variable's bits, in units of a cell.

        One multiplication spreads the bits of several variables into lanes of a word.
        """
        cdef int first = 0, depth, bit
        cdef uint64_t cells, chosen = (ONE << self._lanes) - 1
        while first < self.n_variables:
            cells = 0
            for depth in range(self.level):
                cells = 2 * cells + (
                    ((corners[depth] >> first) & chosen) * self._spreader
                    & self._lane_starts
                )
            for bit in range(first, min(first + self._lanes, self.n_variables)):
                point[self.n_variables - 1 - bit] = (
                    <long long>(cells & ((ONE << self.level) - 1)) + 0.5
                )
                cells >>= self.level
            first += self._lanes
