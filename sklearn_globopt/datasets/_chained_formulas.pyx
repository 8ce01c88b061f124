"""The compiled nonsmooth functions of Table 3.1 of the thesis, with subgradients.

Each is built from smooth pieces of two neighbouring variables. Where pieces tie, the
subgradient is that of the first.
"""

cimport cython
from libc.math cimport NAN, exp, isnan

from sklearn_globopt._core._function cimport CompiledFunction

cdef enum:
    N_CB3_PIECES = 3


cdef struct Piece:
    double value
    double by_first, by_second  # the partial derivatives


cdef inline int highest(const Piece* pieces) noexcept nogil:
    cdef int k, best = 0
    for k in range(1, N_CB3_PIECES):
        if pieces[k].value > pieces[best].value or isnan(pieces[k].value):
            best = k
    return best


cdef inline void cb3_pieces(double a, double b, Piece* out) noexcept nogil:
    cdef double growth = 2 * exp(b - a)
    out[0] = Piece(a * a * a * a + b * b, 4 * a * a * a, 2 * b)
    out[1] = Piece((2 - a) * (2 - a) + (2 - b) * (2 - b), 2 * (a - 2), 2 * (b - 2))
    out[2] = Piece(growth, -growth, growth)


cdef class ChainedFunction(CompiledFunction):
    """A sum with one piece for each link, that is, each pair of neighbours."""

    def __cinit__(self, Py_ssize_t n_features):
        if n_features < 2:
            raise ValueError(f"n_features must be at least 2; got {n_features}.")
        self.n_features, self.has_gradient = n_features, True

    def __reduce__(self):
        return type(self), (self.n_features,)

    cdef int choose(self, const double* x) noexcept nogil:
        """The piece that all links share at x, if they must share one."""
        return 0

    cdef Piece link(self, double a, double b, int shared) noexcept nogil:
        return Piece(NAN, NAN, NAN)

    cdef double value(self, const double* x) noexcept nogil:
        cdef int shared = self.choose(x)
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(self.n_features - 1):
            total += self.link(x[i], x[i + 1], shared).value
        return total

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef int shared = self.choose(x)
        cdef Piece piece
        cdef Py_ssize_t i
        out[0] = 0
        for i in range(self.n_features - 1):
            piece = self.link(x[i], x[i + 1], shared)
            out[i] += piece.by_first
            out[i + 1] = piece.by_second


@cython.final
cdef class ChainedLQ(ChainedFunction):
    cdef Piece link(self, double a, double b, int shared) noexcept nogil:
        cdef double excess = a * a + b * b - 1
        if excess <= 0:
            return Piece(-a - b, -1, -1)
        return Piece(-a - b + excess, 2 * a - 1, 2 * b - 1)


@cython.final
cdef class ChainedCB3I(ChainedFunction):
    cdef Piece link(self, double a, double b, int shared) noexcept nogil:
        cdef Piece[N_CB3_PIECES] pieces
        cb3_pieces(a, b, pieces)
        return pieces[highest(pieces)]


@cython.final
cdef class ChainedCB3II(ChainedFunction):
    cdef int choose(self, const double* x) noexcept nogil:
        cdef Piece[N_CB3_PIECES] pieces, sums
        cdef Py_ssize_t i, k
        for k in range(N_CB3_PIECES):
            sums[k].value = 0
        for i in range(self.n_features - 1):
            cb3_pieces(x[i], x[i + 1], pieces)
            for k in range(N_CB3_PIECES):
                sums[k].value += pieces[k].value
        return highest(sums)

    cdef Piece link(self, double a, double b, int shared) noexcept nogil:
        cdef Piece[N_CB3_PIECES] pieces
        cb3_pieces(a, b, pieces)
        return pieces[shared]
