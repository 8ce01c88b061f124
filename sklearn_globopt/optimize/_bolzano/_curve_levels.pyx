"""Algorithms 1 and 2 of the multivariable paper: a sweep of a curve for each level."""

cimport cython
from libc.math cimport INFINITY

from sklearn_globopt.optimize._bolzano._levels cimport Levels
from sklearn_globopt.optimize._bolzano._slope cimport SlopeBound
from sklearn_globopt.optimize._curves._walks cimport Walk

# The share of a level's depth that may be lost between the curve and the box. Where a
# finer curve is a longer one, half is about the cheapest.
cdef double LOSS_IF_SPACE_FILLING = 1.0 / 32
cdef double LOSS_OTHERWISE = 0.5
# Algorithm 2 starts at d = 1; this share of the greatest possible range has no unit.
cdef double FIRST_DEPTH = 0.5


@cython.final
cdef class CurveLevels(Levels):
    """A round ends at a root of f = level, or with the proof that f >= goal."""

    cdef Walk walk
    cdef double goal, level
    # (13) only tends to a root, so any value up to this counts as one.
    cdef double root_value
    # The d of Algorithm 2, for as long as there is no bound.
    cdef double trial_depth
    # Whether the walk stands at a root, with f >= level on all that it has passed.
    cdef bint is_midway

    def __init__(self, SlopeBound slope not None, Walk walk not None):
        super().__init__(slope)
        self.walk = walk

    cdef int restart(self, double bound) except -1 nogil:
        self.bound, self.trial_depth, self.is_midway = bound, 0, False
        return 0

    cdef bint begin(self, double depth) except -1 nogil:
        cdef double record = self.slope.record, constant = self.slope.constant
        cdef double greatest_range = constant * self.slope.diagonal
        cdef double wanted = record / 2 - self.bound / 2
        if self.bound == -INFINITY:
            wanted = max(2 * self.trial_depth, FIRST_DEPTH * greatest_range)
            self.trial_depth = min(wanted, greatest_range)
        wanted = min(wanted, greatest_range)
        # A level just short of the last would cost as much as the last does.
        if wanted >= 2 * depth:
            depth = wanted
        depth = max(depth, constant * self.walk.least_miss / LOSS_OTHERWISE)
        self.goal = record - depth
        if self.goal <= self.bound:
            return False
        cdef double loss = (
            LOSS_IF_SPACE_FILLING if self.walk.fills_space else LOSS_OTHERWISE
        )
        self.walk.choose(loss * depth / constant)
        cdef double level = (
            self.goal + constant * self.walk.miss + self.slope.noise(record)
        )
        if not (self.is_midway and level <= self.level):
            self.walk.rewind()
        self.level, self.root_value = level, level / 2 + record / 2
        return True

    cdef int place(self, double* point) except -1 nogil:
        self.walk.locate(point)
        return 0

    cdef bint take(self, double value) except -1 nogil:
        cdef bint is_past_end
        self.is_midway = value <= self.root_value
        if self.is_midway:
            return True
        if value == INFINITY:
            is_past_end = self.walk.skip()
        else:
            # Equation (13).
            is_past_end = self.walk.advance((value - self.level) / self.slope.constant)
        if is_past_end:
            self.bound = self.goal
        return is_past_end
