"""What all searches on a partition of [0, 1] share."""

from libc.math cimport INFINITY, isfinite

from sklearn_globopt._core._search cimport NOTHING, VALUE, VALUE_AND_GRADIENT, Trial
from sklearn_globopt.optimize._univariate._partition cimport LEFT_END, RIGHT_END, SMOOTH

from sklearn_globopt._core._result import Conclusion
from sklearn_globopt.optimize._univariate import _messages


cdef inline Knot make_knot(const Trial* trial) noexcept nogil:
    cdef Knot knot = Knot(trial.point[0], trial.score.value, 0.0, 0.0, -1, -1)
    if trial.gradient != NULL:
        if isfinite(trial.gradient[0]):
            knot.dz = trial.gradient[0]
        else:
            knot.z = INFINITY
    return knot


cdef class LineSearch(Search):
    def __init__(
        self, Partition partition not None, Certificate certificate, double tol
    ):
        self.n_variables = 1
        self.partition, self.certificate, self.tol = partition, certificate, tol

    def conclude(self):
        if self.certificate is None:
            return Conclusion(_messages.UNPROVEN_RULE)
        return Conclusion(
            _messages.PROVEN_RULE,
            lower_bound=self.certificate.lower_bound(self.partition),
            contradiction=self.certificate.contradiction(),
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self._is_waiting:
            return NOTHING
        if self.partition.knots.empty():
            point[0] = 0.0 if self._early_knot_at(0.0) < 0 else 1.0
        else:
            self.choose(&self._pending)
            if self._pending.interval < 0:
                return NOTHING
            point[0] = self._pending.x
        self._is_waiting = True
        if self.partition.rules.characteristic == SMOOTH:
            return VALUE_AND_GRADIENT
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self._is_waiting = False
        self.iterations += 1
        if self.partition.knots.empty():
            return self._add_early(make_knot(trial))
        return self._add(self._pending.interval, make_knot(trial))

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        return self._add_early(make_knot(trial))

    cdef int restart(self) except -1 nogil:
        self._is_waiting = False
        self._early.clear()
        return self.partition.clear()

    cdef int choose(self, Step* step) except -1 nogil:
        raise NotImplementedError

    cdef Step step_into(self, int interval) noexcept nogil:
        cdef double offset = self.partition.dip(interval).offset
        return Step(interval, self.partition.knots[interval].x + offset)

    cdef int _early_knot_at(self, double x) noexcept nogil:
        cdef int i
        for i in range(<int>self._early.size()):
            if self._early[i].x == x:
                return i
        return -1

    cdef int _add_early(self, Knot knot) except -1 nogil:
        self._early.push_back(knot)
        # To look for the ends after every knot would take quadratic time.
        if self.partition.knots.empty() and 0 < knot.x < 1:
            return 0
        cdef int left = self._early_knot_at(0.0), right = self._early_knot_at(1.0)
        if left < 0 or right < 0:
            return 0
        self.partition.start(self._early[left], self._early[right])
        self._check(LEFT_END)
        cdef int interval
        for knot in self._early:
            interval = RIGHT_END
            while self.partition.knots[interval].x > knot.x:
                interval = self.partition.knots[interval].left
            if self.partition.knots[interval].x < knot.x:
                self._add(interval, knot)
        return 0

    cdef int _add(self, int interval, Knot knot) except -1 nogil:
        cdef int new = self.partition.insert(interval, knot)
        self._check(interval)
        return self._check(new)

    cdef int _check(self, int interval) except -1 nogil:
        if self.certificate is None:
            return 0
        cdef const Knot* knot = &self.partition.knots[interval]
        self.certificate.check(knot, &self.partition.knots[knot.right])
        if self.certificate.is_refuted:
            self.partition.drop_constant()
        return 0
