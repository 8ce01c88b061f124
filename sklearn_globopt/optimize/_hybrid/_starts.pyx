"""Chooses the next descent after a round of samples."""

cimport cython
from libc.math cimport INFINITY

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._schedule cimport BASINS
from sklearn_globopt.optimize._local._vectors cimport squared_distance

cdef double RADIUS_IN_SPACINGS = 0.12
# Of the allowance, each descent under way keeps this much for each variable.
cdef Py_ssize_t PLEDGE = 2


@cython.final
cdef class BasinStarts:
    def __init__(self, BasinSampler sampler not None, Lanes lanes not None):
        self._sampler, self._lanes = sampler, lanes
        self._last_bottom.assign(sampler.n_variables, 0.5)

    cdef double radius(self) noexcept nogil:
        return RADIUS_IN_SPACINGS * self._sampler.spacing()

    cdef int end_round(self) except -1 nogil:
        # Descents that outlast their round are paid for by the next.
        if self.allowance > 0 or not self._lanes.n_descents(BASINS):
            self.allowance = 0
        self.allowance += self._sampler.end_round()
        return 0

    cdef bint assign(self, Lane lane, bint is_first) except -1 nogil:
        cdef Py_ssize_t sample, n = self._sampler.n_variables
        if self.allowance <= PLEDGE * n * self._lanes.n_descents(BASINS):
            return False
        cdef double radius = self.radius()
        cdef const double* point
        cdef Score score
        if is_first and self._probe_trend(lane, radius):
            return True
        while True:
            sample = self._sampler.next_start(False)
            # The least violation is no guide to the best piece of the feasible set.
            if sample < 0 and self.has_constraints and is_first:
                sample = self._sampler.next_start(True)
            if sample < 0:
                return False
            point = &self._sampler.points[sample * n]
            score = self._sampler.scores[sample]
            if self._lanes.minima.covering(point, score, radius) < 0 and (
                not self._lanes.covers(point, score, radius)
            ):
                lane.descend(point, score, radius)
                return True

    cdef bint _probe_trend(self, Lane lane, double radius) except -1 nogil:
        """Start from the bottom of the trend, if that place is new."""
        if self.has_constraints or not self._sampler.trend.exists:
            return False
        cdef Py_ssize_t n = self._sampler.n_variables
        cdef const double* bottom = self._sampler.trend.bottom.data()
        if (
            squared_distance(bottom, self._last_bottom.data(), n) <= radius * radius
            or self._lanes.minima.covering(bottom, Score(INFINITY, 0), radius) >= 0
        ):
            return False
        self._last_bottom.assign(bottom, bottom + n)
        lane.begin_probe(bottom, radius)
        return True
