"""The interval Newton step, which keeps the minimizers on the domain's faces."""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite

from sklearn_globopt.optimize._interval._arithmetic cimport (
    add,
    add_product,
    between,
    divide,
    exactly,
    holds,
    hull,
    is_zero,
    meet,
    negate,
    subtract,
)

cdef Interval NOTHING = between(INFINITY, -INFINITY)


cdef inline Interval common(Interval a, Interval b) noexcept nogil:
    """The intersection, in a form that `hull` ignores if it is empty."""
    a = meet(a, b)
    return a if a.lo <= a.hi else NOTHING


cdef Interval zeros_in(
    Interval side, Interval point, Interval rest, Interval slope
) noexcept nogil:
    """The x in `side` at which rest + slope * (x - point) may be zero."""
    cdef Interval result = NOTHING, part
    if holds(rest, 0) and holds(slope, 0):
        return side
    if slope.lo < 0:
        part = divide(negate(rest), between(slope.lo, min(slope.hi, 0.0)))
        result = common(side, add(point, part))
    if slope.hi > 0:
        part = divide(negate(rest), between(max(slope.lo, 0.0), slope.hi))
        result = hull(result, common(side, add(point, part)))
    return result


@cython.final
cdef class Newton:
    """Gauss-Seidel sweeps over gradient + hessian @ (x - point) = 0."""

    def __init__(self, Py_ssize_t n_variables):
        self.n = n_variables
        self.offsets.resize(self.n)
        self.row.resize(self.n)
        self.inner.resize(self.n)
        self.table.resize(2 * self.n * self.n)

    cdef bint reduce(self, Interval* box) noexcept nogil:
        cdef Py_ssize_t i, m = 0
        for i in range(self.n):
            self.offsets[i] = subtract(box[i], self.point[i])
        for i in range(self.n):
            if box[i].lo == box[i].hi:
                continue
            if not self.reduce_side(box, i):
                return False
            if self.domain[i].lo < box[i].lo and box[i].hi < self.domain[i].hi:
                self.inner[m] = i
                m += 1
        return m < 2 or not self.invert(m) or self.reduce_inner(box, m)

    cdef bint narrow(self, Interval* box, Py_ssize_t i, Interval side) noexcept nogil:
        if side.lo > side.hi:
            return False
        box[i], self.offsets[i] = side, subtract(side, self.point[i])
        return True

    cdef bint reduce_side(self, Interval* box, Py_ssize_t i) noexcept nogil:
        """Use the one derivative in variable i, so that its sign has a meaning."""
        cdef const Interval* row = &self.hessian[i * self.n]
        cdef Interval rest = self.gradient[i], kept = NOTHING
        cdef Py_ssize_t j
        for j in range(self.n):
            if j != i and not is_zero(row[j]):
                rest = add_product(rest, row[j], self.offsets[j])
        # Where the function is strictly concave, no stationary point is a minimizer.
        if row[i].hi >= 0:
            kept = zeros_in(box[i], self.point[i], rest, row[i])
        # On a face of the domain it is enough that the function does not fall inward.
        cdef Interval face = exactly(self.domain[i].lo)
        if box[i].lo == face.lo:
            if add_product(rest, row[i], subtract(face, self.point[i])).hi >= 0:
                kept = hull(kept, face)
        face = exactly(self.domain[i].hi)
        if box[i].hi == face.hi:
            if add_product(rest, row[i], subtract(face, self.point[i])).lo <= 0:
                kept = hull(kept, face)
        return self.narrow(box, i, kept)

    cdef bint reduce_inner(self, Interval* box, Py_ssize_t m) noexcept nogil:
        """Mix the inner equations by the inverse. Its errors cost only sharpness."""
        cdef Py_ssize_t p, q, i, j
        cdef Interval rest, weight
        cdef const Interval* source
        for p in range(m):
            i, rest = self.inner[p], exactly(0)
            for j in range(self.n):
                self.row[j] = exactly(0)
            for q in range(m):
                weight = exactly(self.table[2 * m * p + m + q])
                if is_zero(weight):
                    continue
                rest = add_product(rest, weight, self.gradient[self.inner[q]])
                source = &self.hessian[self.inner[q] * self.n]
                for j in range(self.n):
                    if not is_zero(source[j]):
                        self.row[j] = add_product(self.row[j], weight, source[j])
            for j in range(self.n):
                if j != i:
                    rest = add_product(rest, self.row[j], self.offsets[j])
            if not self.narrow(
                box, i, zeros_in(box[i], self.point[i], rest, self.row[i])
            ):
                return False
        return True

    cdef bint invert(self, Py_ssize_t m) noexcept nogil:
        """Invert the middle of the inner Hessian by Gauss-Jordan, if it can be.

        LAPACK's rounding would make the boxes depend on the processor.
        """
        cdef double* table = self.table.data()
        cdef Py_ssize_t p, q, k, best, width = 2 * m
        cdef Interval entry
        cdef double factor
        for p in range(m):
            for q in range(m):
                entry = self.hessian[self.inner[p] * self.n + self.inner[q]]
                table[p * width + q] = entry.lo / 2 + entry.hi / 2
                table[p * width + m + q] = p == q
        for k in range(m):
            best = k
            for p in range(k + 1, m):
                if fabs(table[p * width + k]) > fabs(table[best * width + k]):
                    best = p
            factor = 1 / table[best * width + k]
            for q in range(k, width):
                table[best * width + q], table[k * width + q] = (
                    table[k * width + q], factor * table[best * width + q]
                )
            for p in range(m):
                factor = table[p * width + k]
                if p != k and factor != 0:
                    for q in range(k, width):
                        table[p * width + q] -= factor * table[k * width + q]
        for k in range(m * width):
            if not isfinite(table[k]):
                return False
        return True
