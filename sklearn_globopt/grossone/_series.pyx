"""The order and the field operations of truncated series in ①."""

from libc.math cimport INFINITY, fabs, isfinite, rint
from libcpp.algorithm cimport stable_sort
from libcpp.vector cimport vector

from sklearn_globopt.grossone._errors import TruncationError
from sklearn_globopt.grossone._format import describe

# Up to here the rounding of a power stays below the tolerance of `is_above`.
cdef double MAX_POWER = 1e6


cdef dict terms_of(const Series* a):
    cdef size_t i
    return {a.terms[i].power: a.terms[i].coefficient for i in range(a.terms.size())}


cdef str text_of(const Series* a, str spec):
    return describe(terms_of(a), a.remainder, spec)


cdef double coefficient_of(const Series* a, double power) except? -1:
    cdef size_t i
    if not is_above(power, a.remainder):
        raise TruncationError(
            f"The coefficient of ①^{power:g} in {text_of(a, '.6g')} is unknown: it was "
            "cut off."
        )
    for i in range(a.terms.size()):
        if not is_above(a.terms[i].power, power):
            return 0 if is_above(power, a.terms[i].power) else a.terms[i].coefficient
    return 0


cdef int sign_of(const Series* a) except -2:
    if not a.terms.empty():
        return 1 if a.terms[0].coefficient > 0 else -1
    if is_exact(a):
        return 0
    raise TruncationError(
        f"The sign of {text_of(a, '')} is unknown: it depends on terms that were cut "
        "off."
    )


cdef inline double tidy(double power) noexcept nogil:
    """Take 0.1 + 0.2 back to 0.3, so that rounding does not pile up."""
    cdef double short_power = rint(power * 1000) / 1000 + 0.0
    return short_power if fabs(short_power - power) <= 1e-9 else power


cdef int settle(Series* a) except -1:
    """Restore the invariants of a series whose powers already fall strictly."""
    cdef size_t i, kept = 0
    cdef Term term
    for i in range(a.terms.size()):
        term = a.terms[i]
        if not is_above(term.power, a.remainder):
            break
        if term.coefficient == 0:
            continue
        if kept == MAX_TERMS:
            a.remainder = term.power
            break
        if not isfinite(term.coefficient):
            raise OverflowError("A coefficient of a Gross number overflows.")
        if not fabs(term.power) <= MAX_POWER:
            raise OverflowError("A power of a Gross number must lie within ±1e6.")
        if term.power != <long>term.power or term.power == 0:
            term.power = tidy(term.power)
        if kept and not is_above(a.terms[kept - 1].power, term.power):
            # Tidying has brought two powers together.
            kept -= 1
            term.coefficient += a.terms[kept].coefficient
            if term.coefficient == 0:
                continue
        a.terms[kept] = term
        kept += 1
    a.terms.resize(kept)
    if not is_exact(a):
        if not a.remainder <= MAX_POWER:
            raise OverflowError("A power of a Gross number must lie within ±1e6.")
        a.remainder = tidy(max(a.remainder, -MAX_POWER))
    return 0


cdef bint comes_first(const Term& a, const Term& b) noexcept nogil:
    return a.power > b.power


cdef int collect(Series* a) except -1:
    """Settle terms that come in any order, and may repeat a power."""
    cdef size_t i, kept = 0
    stable_sort(a.terms.begin(), a.terms.end(), &comes_first)
    for i in range(a.terms.size()):
        if kept and not is_above(a.terms[kept - 1].power, a.terms[i].power):
            a.terms[kept - 1].coefficient += a.terms[i].coefficient
        else:
            a.terms[kept] = a.terms[i]
            kept += 1
    a.terms.resize(kept)
    return settle(a)


cdef int set_monomial(double power, double coefficient, Series* out) except -1:
    out.remainder = -INFINITY
    out.terms.push_back(Term(power, coefficient))
    return settle(out)


cdef int merge(
    const vector[Term]& a,
    size_t i,
    const vector[Term]& b,
    size_t j,
    Term factor,
    double floor,
    vector[Term]& out,
) except -1:
    """Write ``a[i:] + factor * b[j:]``, down to the power `floor`."""
    cdef Term term
    cdef double power_a, power_b
    out.clear()
    out.reserve(a.size() + b.size())
    while True:
        power_a = a[i].power if i < a.size() else -INFINITY
        power_b = b[j].power + factor.power if j < b.size() else -INFINITY
        term = Term(max(power_a, power_b), 0)
        if not is_above(term.power, floor):
            return 0
        if not is_above(power_b, power_a):
            term = a[i]
            i += 1
        if not is_above(power_a, power_b):
            term.coefficient += factor.coefficient * b[j].coefficient
            j += 1
        if term.coefficient != 0:
            out.push_back(term)


cdef int add(const Series* a, const Series* b, double sign, Series* out) except -1:
    out.remainder = max(a.remainder, b.remainder)
    merge(a.terms, 0, b.terms, 0, Term(0, sign), out.remainder, out.terms)
    return settle(out)


cdef int multiply(const Series* a, const Series* b, Series* out) except -1:
    cdef vector[Term] partial
    cdef size_t i
    if a.terms.size() > b.terms.size():
        a, b = b, a
    out.remainder = max(a.remainder + magnitude(b), b.remainder + magnitude(a))
    for i in range(a.terms.size()):
        out.terms.swap(partial)
        merge(partial, 0, b.terms, 0, a.terms[i], out.remainder, out.terms)
        if out.terms.size() > 2 * MAX_TERMS:
            out.remainder = out.terms[2 * MAX_TERMS].power
    return settle(out)


cdef int divide(const Series* a, const Series* b, Series* out) except -1:
    """Long division, which notices when nothing is left over."""
    if sign_of(b) == 0:
        raise ZeroDivisionError("A Gross number is divided by zero.")
    cdef Term lead = b.terms[0], digit
    cdef double floor = max(a.remainder, magnitude(a) + b.remainder - lead.power)
    cdef double gap, stop = floor
    cdef vector[Term] rest = a.terms, previous
    cdef size_t i
    if b.terms.size() == 1:
        for i in range(rest.size()):
            rest[i].power -= lead.power
            rest[i].coefficient /= lead.coefficient
        out.terms.swap(rest)
    elif floor == -INFINITY and not rest.empty():
        gap = lead.power - b.terms[1].power
        stop = min(rest[0].power - DEFAULT_DEPTH * gap, rest.back().power - gap)
    while not rest.empty():
        if out.terms.size() == MAX_TERMS or not is_above(rest[0].power, stop):
            floor = max(floor, rest[0].power)
            break
        digit = Term(rest[0].power - lead.power, rest[0].coefficient / lead.coefficient)
        out.terms.push_back(digit)
        digit.coefficient = -digit.coefficient
        rest.swap(previous)
        merge(previous, 1, b.terms, 1, digit, floor, rest)
    out.remainder = floor - lead.power
    return settle(out)
