"""Figures 3 and 4 of Madsen and Žertchaninov: a round examines one box."""

cimport cython
from libc.math cimport sqrt
from libcpp.vector cimport vector

from sklearn_globopt._core._random cimport random_uniform
from sklearn_globopt.optimize._branch_and_bound._boxes cimport Box, Boxes
from sklearn_globopt.optimize._branch_and_bound._differences cimport Site
from sklearn_globopt.optimize._branch_and_bound._multistart cimport (
    ESCAPED,
    LOST,
    Multistart,
)
from sklearn_globopt.optimize._local._vectors cimport squared_distance

# These three are shares of the box's side. The distance of the regular samples from
# the centre:
cdef double SAMPLE_OFFSET = 0.3
# How far they are shifted at random. From a plane of symmetry a descent would never
# leave it, and could end at a saddle point.
cdef double JITTER = 0.01
# How far outside a descent may go.
cdef double MARGIN = 0.1
# Estimate (8) takes a time quadratic in the samples, so only the lowest pair with all.
cdef size_t MAX_PAIRED_SAMPLES = 256


@cython.final
cdef class BranchAndBound(Multistart):
    cdef Boxes boxes
    cdef Py_ssize_t box  # whose region, or a face of it, is examined; -1 if none
    cdef vector[Py_ssize_t] axes  # along which the region extends
    # For each of those, the sign that the slope has at every sample so far; or 0.
    cdef vector[int] signs
    cdef bint is_settled  # whether the descents so far fit case 1 or 2
    cdef Py_ssize_t n_filed  # of the minimizers, in the boxes

    def __init__(self, plan):
        super().__init__(plan)
        self.boxes, self.box = Boxes(self.minimizers), -1

    cdef bint open_round(self) except -1 nogil:
        cdef Py_ssize_t i
        if self.box < 0:
            self.box = self.boxes.remove_best()
            if self.box < 0:
                self.passes_left -= 1
                if self.passes_left == 0:
                    return False
                self.boxes.recycle()
                self.box = self.boxes.remove_best()
            self.lower = self.boxes.boxes[self.box].lower
            self.upper = self.boxes.boxes[self.box].upper
        self.axes.clear()
        for i in range(self.n_variables):
            if self.lower[i] < self.upper[i]:
                self.axes.push_back(i)
        self.signs.resize(self.axes.size())
        self.is_settled = True
        # A face needs no samples along the axes that it has lost; a corner needs one.
        cdef Py_ssize_t n_regular = 2 * self.axes.size() + 1
        cdef Py_ssize_t n_random = max(self.n_samples - 2 * self.n_variables - 1, 0)
        self.quota = min(self.n_samples, n_regular + n_random) if n_regular > 1 else 1
        return True

    cdef void draw(self, Py_ssize_t number, double* point) noexcept nogil:
        if number > 2 * <Py_ssize_t>self.axes.size():
            Multistart.draw(self, number, point)
            return
        cdef Py_ssize_t i, axis = self.axes[(number - 1) // 2] if number else -1
        cdef double share
        for i in range(self.n_variables):
            share = 0.5 + JITTER * (2 * random_uniform(&self.random_state) - 1)
            if i == axis:
                share += SAMPLE_OFFSET if number % 2 else -SAMPLE_OFFSET
            point[i] = self.lower[i] + share * (self.upper[i] - self.lower[i])

    cdef bint may_dismiss(self, Py_ssize_t count) noexcept nogil:
        """The monotonicity test."""
        if count == 0:
            return (
                self.boxes.boxes[self.box].minimizers.empty()
                and <Py_ssize_t>self.samples.size() == self.quota > 1
            )
        cdef bint is_monotone = False
        cdef double slope
        cdef int sign
        cdef size_t i
        for i in range(self.axes.size()):
            slope = self.samples[count - 1].gradient[self.axes[i]]
            sign = (slope > 0) - (slope < 0)
            self.signs[i] = sign if count == 1 or sign == self.signs[i] else 0
            is_monotone |= self.signs[i] != 0
        return is_monotone

    cdef bint has_escaped(self, const double* point) noexcept nogil:
        return self.is_outside(point, MARGIN)

    cdef bint note_ending(self, Py_ssize_t ending, const Site* end) except -1 nogil:
        """Cases 1 and 2 hold while each descent leaves or finds the sole minimizer.

        Once they fail, further descents are better spent on the parts of the box.
        """
        if ending < 0:
            self.boxes.add_sample(end.point.data(), end.value)
        elif ending == self.n_filed:
            self.boxes.add_minimizer(ending)
            self.n_filed += 1
        if self.box < 0 or ending == ESCAPED:
            return False
        if ending == LOST:
            self.is_settled = False
        elif not self.is_outside(&self.minimizers.points[ending * self.n_variables], 0):
            self.is_settled = self.boxes.boxes[self.box].minimizers.size() < 2
        return not self.is_settled

    cdef int close_round(self, bint is_dismissed) except -1 nogil:
        cdef size_t i
        for i in range(self.samples.size()):
            self.boxes.add_sample(self.samples[i].point.data(), self.samples[i].value)
        if is_dismissed and self.reduce_to_face():
            return 0
        if is_dismissed or self.is_settled or self.is_bounded() or self.is_tiny():
            self.boxes.discard(self.box)
        else:
            self.boxes.subdivide(self.box)
        self.box = -1
        return 0

    cdef bint reduce_to_face(self) noexcept nogil:
        """Keep the face towards which the function falls, if it lies on the cube's."""
        cdef size_t i
        cdef Py_ssize_t axis
        for i in range(self.axes.size()):
            axis = self.axes[i]
            if self.signs[i] > 0:
                if self.lower[axis] > 0:
                    return False
                self.upper[axis] = 0
            elif self.signs[i] < 0:
                if self.upper[axis] < 1:
                    return False
                self.lower[axis] = 1
        return True

    cdef bint is_bounded(self) noexcept nogil:
        """Case 3: several minimizers, and the estimate (8) is above the record."""
        if self.boxes.boxes[self.box].minimizers.size() < 2:
            return False
        cdef double bound = self.boxes.lowest_value(self.box), distance
        cdef size_t i, j
        for i in range(self.samples.size()):
            for j in range(min(i, MAX_PAIRED_SAMPLES)):
                distance = sqrt(squared_distance(
                    self.samples[i].point.data(),
                    self.samples[j].point.data(),
                    self.n_variables,
                ))
                bound = min(bound, 0.5 * (
                    self.samples[i].value + self.samples[j].value
                    - self.steepest * distance
                ))
                if bound <= self.record:
                    return False
        return bound > self.record

    cdef bint is_tiny(self) noexcept nogil:
        """Whether the box fits in a cluster. This ends a pass at kinks and on noise."""
        cdef const Box* box = &self.boxes.boxes[self.box]
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            if box.upper[i] - box.lower[i] > self.minimizers.radii[i]:
                return False
        return True

    cdef bint is_outside(self, const double* point, double margin) noexcept nogil:
        cdef const Box* box = &self.boxes.boxes[self.box]
        cdef double slack
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            slack = margin * (box.upper[i] - box.lower[i])
            if not box.lower[i] - slack <= point[i] <= box.upper[i] + slack:
                return True
        return False
