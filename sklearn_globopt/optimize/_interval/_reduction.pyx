"""Bounds, the monotonicity test and the choice of a side, for one box."""

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.math cimport INFINITY, NAN, isnan

from sklearn_globopt.optimize._interval._arithmetic cimport (
    add,
    add_product,
    between,
    divide,
    exactly,
    is_zero,
    magnitude,
    multiply,
    scale,
    square,
    subtract,
)
from sklearn_globopt.optimize._interval._elementary cimport (
    CONTINUOUS,
    LIPSCHITZ,
    SMOOTH,
    UNDEFINED,
)

# A Newton step that leaves less than this share of the variation is worth repeating.
cdef double GOOD_REDUCTION = 0.7


@cython.final
cdef class Reduction:
    """Reduces boxes within `lower` and `upper` for the function on `tape`."""

    def __init__(self, tape, int core, lower, upper):
        self.on_box, self.at_point = Enclosure(tape, core), Enclosure(tape, core)
        self.n = self.on_box.n_variables
        for lo, hi in zip(lower, upper):
            self.domain.push_back(between(lo, hi))
        if <Py_ssize_t>self.domain.size() != self.n:
            raise ValueError("The bounds must fit the tape.")
        self.point.resize(self.n)
        self.offsets.resize(self.n)
        self.newton = Newton(self.n)
        self.newton.domain = self.domain.data()
        self.newton.point = self.point.data()
        self.newton.gradient = self.at_point.gradient.data()
        self.newton.hessian = self.on_box.hessian.data()

    cdef bint reduce(self, Interval* box, double ceiling) noexcept nogil:
        cdef Py_ssize_t i
        self.value, self.has_shrunk = NAN, False
        for i in range(self.n):
            self.point[i] = exactly(cut_of(box[i]))
        self.on_box.evaluate(box, 2)
        self.range = self.on_box.value
        if self.on_box.regularity == UNDEFINED or self.range.lo > ceiling:
            return False
        self.on_box.find_gradient()
        if not self.use_monotonicity(box):
            return False
        cdef bint is_smooth = self.is_smooth(box)
        self.probe(box, is_smooth)
        if isnan(self.value) or self.on_box.regularity < CONTINUOUS:
            return True
        self.bound_by_slopes(box)
        if self.range.lo > ceiling or not is_smooth:
            return self.range.lo <= ceiling
        self.at_point.find_gradient()
        self.on_box.find_hessian()
        self.bound_by_curvature()
        cdef double before = self.total_variation(box)
        if self.range.lo > ceiling or not self.newton.reduce(box):
            return False
        self.has_shrunk |= self.total_variation(box) < GOOD_REDUCTION * before
        return True

    cdef void probe(self, const Interval* box, int order) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n):
            self.point[i] = exactly(cut_of(box[i]))
        self.at_point.evaluate(self.point.data(), order)
        cdef Interval value = self.at_point.value
        self.value = value.hi if self.at_point.regularity >= CONTINUOUS else NAN
        self.noise = value.hi - value.lo + DBL_EPSILON * magnitude(value) + DBL_MIN

    cdef bint use_monotonicity(self, Interval* box) noexcept nogil:
        """Move to the lower face in each monotone variable, or drop the box."""
        cdef Py_ssize_t i
        cdef double face
        cdef bint is_outer
        for i in range(self.n):
            if self.on_box.regularity_in[i] < CONTINUOUS:
                continue
            if self.on_box.gradient[i].lo > 0:
                face, is_outer = box[i].lo, box[i].lo == self.domain[i].lo
            elif self.on_box.gradient[i].hi < 0:
                face, is_outer = box[i].hi, box[i].hi == self.domain[i].hi
            else:
                continue
            # Without LIPSCHITZ, the function may end at the face, as sqrt does.
            if not is_outer and self.on_box.regularity_in[i] >= LIPSCHITZ:
                return False
            self.has_shrunk |= box[i].lo < box[i].hi
            box[i] = exactly(face)
        return True

    cdef bint is_smooth(self, const Interval* box) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n):
            if box[i].lo < box[i].hi and self.on_box.regularity_in[i] < SMOOTH:
                return False
        return True

    cdef void bound_by_slopes(self, const Interval* box) noexcept nogil:
        """The mean value form, whose excess falls with the square of the width."""
        cdef Interval change = exactly(0)
        cdef Py_ssize_t i
        for i in range(self.n):
            self.offsets[i] = subtract(box[i], self.point[i])
            change = add(change, multiply(self.on_box.gradient[i], self.offsets[i]))
        self.on_box.narrow(add(self.at_point.core_value, change))
        self.range = self.on_box.value

    cdef void bound_by_curvature(self) noexcept nogil:
        """Taylor's formula of second order."""
        cdef Interval change = exactly(0), term, mixed, slope
        cdef const Interval* row
        cdef Py_ssize_t i, j
        for i in range(self.n):
            row, slope = &self.on_box.hessian[i * self.n], self.at_point.gradient[i]
            term = add(
                multiply(slope, self.offsets[i]),
                multiply(row[i], scale(0.5, square(self.offsets[i]))),
            )
            if row[i].lo > 0:
                # The vertex of the parabola.
                term.lo = max(term.lo, divide(square(slope), scale(-2, row[i])).lo)
            mixed = exactly(0)
            for j in range(i):
                if not is_zero(row[j]):
                    mixed = add_product(mixed, row[j], self.offsets[j])
            change = add(change, add(term, multiply(mixed, self.offsets[i])))
        self.on_box.narrow(add(self.at_point.core_value, change))
        self.range = self.on_box.value

    cdef double variation(self, const Interval* box, Py_ssize_t i) noexcept nogil:
        """How much the function may change along a side."""
        if box[i].lo == box[i].hi:
            return 0
        if self.on_box.regularity_in[i] < CONTINUOUS:
            return INFINITY
        return magnitude(self.on_box.gradient[i]) * (box[i].hi - box[i].lo)

    cdef double total_variation(self, const Interval* box) noexcept nogil:
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(self.n):
            total += self.variation(box, i)
        return total

    cdef double share(self, const Interval* box, Py_ssize_t i) noexcept nogil:
        if self.variation(box, i) == 0:
            return 0
        return (box[i].hi - box[i].lo) / (self.domain[i].hi - self.domain[i].lo)

    cdef double size(self, const Interval* box) noexcept nogil:
        cdef double largest = 0
        cdef Py_ssize_t i
        for i in range(self.n):
            largest = max(largest, self.share(box, i))
        return largest

    cdef Py_ssize_t choose_side(self, const Interval* box) noexcept nogil:
        cdef Py_ssize_t i, chosen = -1
        cdef double score, best = -1
        # A side with an unbounded slope would win for ever, and starve the others.
        cdef bint by_variation = self.total_variation(box) < INFINITY
        for i in range(self.n):
            if box[i].lo < cut_of(box[i]) < box[i].hi and self.variation(box, i) > 0:
                score = self.variation(box, i) if by_variation else self.share(box, i)
                if score > best:
                    chosen, best = i, score
        return chosen
