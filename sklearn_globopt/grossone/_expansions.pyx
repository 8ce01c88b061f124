"""Functions of an infinitesimal series, by recurrences on their coefficients.

With ε = 1/①, the operator D = ε d/dε multiplies the term c ε^g by g, for any real g,
and obeys the chain rule. So y = exp(u) satisfies Dy = y Du, which gives each
coefficient of y from the earlier ones; likewise for the other functions.
"""

from libc.math cimport INFINITY, ceil
from libcpp.vector cimport vector

from sklearn_globopt._core._arithmetic._number cimport sinc_derivatives
from sklearn_globopt.grossone._series cimport (
    DEFAULT_DEPTH,
    MAX_TERMS,
    Series,
    Term,
    is_above,
    is_exact,
    magnitude,
    multiply,
    settle,
)


cdef double remainder_of_expansion(const Series* u) noexcept nogil:
    if not is_exact(u):
        return u.remainder
    cdef double lead = u.terms[0].power
    return min(DEFAULT_DEPTH * lead, u.terms[u.terms.size() - 1].power + lead)


cdef int lay_out(const Series* u, double start, Series* out) except -1:
    """Give `out` each power that is a sum of powers of `u`, and its remainder."""
    cdef size_t i, count = u.terms.size()
    # Adding power i of u to the term sources[i] of `out` gives its next new power.
    cdef vector[size_t] sources = vector[size_t](count, 0)
    cdef double power
    out.remainder = remainder_of_expansion(u)
    out.terms.push_back(Term(0, start))
    while True:
        power = -INFINITY
        for i in range(count):
            power = max(power, out.terms[sources[i]].power + u.terms[i].power)
        if not is_above(power, out.remainder):
            return 0
        if out.terms.size() == MAX_TERMS:
            out.remainder = power
            return 0
        out.terms.push_back(Term(power, 0))
        for i in range(count):
            if not is_above(power, out.terms[sources[i]].power + u.terms[i].power):
                sources[i] += 1


cdef double convolve(
    const Series* u, const Series* y, size_t k, double weight_u, double weight_y
) noexcept nogil:
    """Return coefficient k of ``weight_u y Du + weight_y u Dy``, divided by g."""
    cdef double wanted, total = 0, power = y.terms[k].power
    cdef size_t i, j = k - 1
    for i in range(u.terms.size()):
        wanted = power - u.terms[i].power
        while j > 0 and is_above(wanted, y.terms[j].power):
            j -= 1
        if is_above(wanted, y.terms[j].power):
            break
        if not is_above(y.terms[j].power, wanted):
            total += (
                (weight_u * u.terms[i].power + weight_y * wanted)
                * u.terms[i].coefficient
                * y.terms[j].coefficient
            )
    return total / power


cdef int exponential(const Series* u, double start, Series* out) except -1:
    cdef size_t k
    lay_out(u, start, out)
    for k in range(1, out.terms.size()):
        out.terms[k].coefficient = convolve(u, out, k, 1, 0)
    return settle(out)


cdef int binomial(
    const Series* u, double exponent, double start, Series* out
) except -1:
    # (1 + u) Dy = exponent y Du
    cdef size_t k
    lay_out(u, start, out)
    for k in range(1, out.terms.size()):
        out.terms[k].coefficient = convolve(u, out, k, exponent, -1)
    return settle(out)


cdef int wave(
    const Series* u, double curvature, double start, double slope, Series* out
) except -1:
    cdef Series derivative
    cdef size_t k
    lay_out(u, start, out)
    derivative.terms = out.terms
    derivative.terms[0].coefficient = slope
    for k in range(1, out.terms.size()):
        out.terms[k].coefficient = convolve(u, &derivative, k, 1, 0)
        derivative.terms[k].coefficient = convolve(u, out, k, curvature, 0)
    return settle(out)


cdef int cardinal_sine(const Series* u, double y, Series* out) except -1:
    # Its recurrence would divide by y, so sum Taylor's series by Horner's rule.
    cdef double remainder = remainder_of_expansion(u)
    cdef int k, count = <int>min(ceil(remainder / magnitude(u)), <double>MAX_TERMS)
    cdef vector[double] derivatives = vector[double](count)
    cdef Series inner
    cdef size_t i
    sinc_derivatives(y, count, derivatives.data())
    out.remainder = 0  # The orders that are left out.
    for k in range(count, 0, -1):
        inner.terms.swap(out.terms)
        inner.remainder = out.remainder
        out.terms.clear()
        for i in range(inner.terms.size()):
            inner.terms[i].coefficient /= k
        multiply(&inner, u, out)
        out.terms.insert(out.terms.begin(), Term(0, derivatives[k - 1]))
        out.remainder = max(out.remainder, remainder)
        settle(out)
    return 0


cdef int antiderivative(
    const Series* u, const Series* slope, double start, Series* out
) except -1:
    # Dy = slope Du
    cdef Series change
    cdef size_t k
    change.terms, change.remainder = u.terms, u.remainder
    for k in range(change.terms.size()):
        change.terms[k].coefficient *= change.terms[k].power
    multiply(&change, slope, out)
    for k in range(out.terms.size()):
        out.terms[k].coefficient /= out.terms[k].power
    out.terms.insert(out.terms.begin(), Term(0, start))
    return settle(out)
