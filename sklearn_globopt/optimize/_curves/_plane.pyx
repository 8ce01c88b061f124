"""The Hilbert curve in two variables, from a table that takes four levels at a time.

A proof takes millions of steps, and the general curve would cost more than all the
rest of a step.
"""

cimport cython
from libc.math cimport ldexp, sqrt
from libc.stdint cimport uint8_t, uint64_t

from sklearn_globopt.optimize._curves._position cimport Position, pop_leading_bits
from sklearn_globopt.optimize._curves._walks cimport LEAST_STRIDE, Walk

cdef enum:
    LEVELS_AT_ONCE = 4
    MAX_LOOKUPS = 13  # so that the centre of a cell fits the 53 bits of a float
    # A square's copy of the curve has these two bits as its orientation.
    EXCHANGED = 1
    REFLECTED = 2

# K. E. Bauman, "The dilation factor of the Peano-Hilbert curve", as the multivariable
# paper quotes it: the squared distance is at most this times the share of the curve.
cdef double DILATION = 6


cdef struct Subsquare:
    uint8_t x, y, orientation


cdef Subsquare TABLE[4][256]


cdef Subsquare descend(int orientation, int digits) noexcept:
    cdef int level, digit, x, y, all_x = 0, all_y = 0
    for level in reversed(range(LEVELS_AT_ONCE)):
        digit = (digits >> 2 * level) & 3
        x, y = digit >> 1, (digit ^ (digit >> 1)) & 1
        if orientation & EXCHANGED:
            x, y = y, x
        if orientation & REFLECTED:
            x, y = 1 - x, 1 - y
        all_x, all_y = 2 * all_x + x, 2 * all_y + y
        if digit == 0:
            orientation ^= EXCHANGED
        elif digit == 3:
            orientation ^= EXCHANGED | REFLECTED
    return Subsquare(all_x, all_y, orientation)


cdef void fill_table() noexcept:
    cdef int orientation, digits
    for orientation in range(4):
        for digits in range(256):
            TABLE[orientation][digits] = descend(orientation, digits)


fill_table()


@cython.final
cdef class PlaneHilbertWalk(Walk):
    """Each place is the centre of the cell that holds the point of the limit curve."""

    cdef double cell_side

    def __init__(self):
        self.fills_space = True
        forced = sqrt(DILATION * LEAST_STRIDE)
        levels = [LEVELS_AT_ONCE * (lookups + 1) for lookups in range(MAX_LOOKUPS)]
        super().__init__(2, [ldexp(sqrt(0.5), -level) + forced for level in levels])

    cdef void _prepare(self) noexcept nogil:
        self.cell_side = ldexp(1, -LEVELS_AT_ONCE * (self._fineness + 1))

    cdef void locate(self, double* point) noexcept nogil:
        cdef Position rest = self._position
        cdef Subsquare square = Subsquare(0, 0, 0)
        cdef uint64_t x = 0, y = 0, digits
        cdef int _
        for _ in range(self._fineness + 1):
            digits = pop_leading_bits(&rest, 2 * LEVELS_AT_ONCE)
            square = TABLE[square.orientation][digits]
            x, y = x << LEVELS_AT_ONCE | square.x, y << LEVELS_AT_ONCE | square.y
        point[0] = (<long long>x + 0.5) * self.cell_side
        point[1] = (<long long>y + 0.5) * self.cell_side

    cdef double _stride(self, double radius) noexcept nogil:
        return radius * radius * (1 / DILATION)
