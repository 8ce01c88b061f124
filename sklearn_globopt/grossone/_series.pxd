from libc.math cimport INFINITY
from libcpp.vector cimport vector


cdef enum:
    # Further terms go into the remainder, which bounds the cost of any operation.
    MAX_TERMS = 512
    # An endless expansion of exact numbers keeps this many powers of its ratio.
    DEFAULT_DEPTH = 16


cdef struct Term:
    double power
    double coefficient


# The sum of the terms, plus O(①^remainder); a remainder of -inf means exact.
# After `settle` the coefficients are finite and not zero, and the powers fall
# strictly and lie above the remainder, in the sense of `is_above`.
cdef cppclass Series:
    vector[Term] terms
    double remainder


cdef inline bint is_above(double power, double other) noexcept nogil:
    """Powers closer than this differ by rounding, and are the same power."""
    return power > other + 1e-9


cdef inline bint is_exact(const Series* a) noexcept nogil:
    return a.remainder == -INFINITY


cdef inline bint is_real(const Series* a) noexcept nogil:
    return is_exact(a) and (
        a.terms.empty() or (a.terms.size() == 1 and a.terms[0].power == 0)
    )


cdef inline bint is_infinite(const Series* a) noexcept nogil:
    return not a.terms.empty() and a.terms[0].power > 0


cdef inline double magnitude(const Series* a) noexcept nogil:
    """The least p for which `a` is known to be O(①^p)."""
    return a.remainder if a.terms.empty() else a.terms[0].power


cdef dict terms_of(const Series* a)
cdef str text_of(const Series* a, str spec)

# These raise TruncationError if the answer lies in the remainder.
cdef double coefficient_of(const Series* a, double power) except? -1
cdef int sign_of(const Series* a) except -2

# `out` is an empty series, distinct from the operands, and is left settled.
cdef int settle(Series* a) except -1
cdef int collect(Series* a) except -1
cdef int set_monomial(double power, double coefficient, Series* out) except -1
cdef int add(const Series* a, const Series* b, double sign, Series* out) except -1
cdef int multiply(const Series* a, const Series* b, Series* out) except -1
cdef int divide(const Series* a, const Series* b, Series* out) except -1
