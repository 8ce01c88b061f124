"""Steps 4 to 6 of the General Scheme: selection, stopping and the new trial."""

cimport cython

from sklearn_globopt.optimize._univariate._line_search cimport LineSearch, Step
from sklearn_globopt.optimize._univariate._partition cimport (
    LEFT_END,
    RIGHT_END,
    Partition,
)

from sklearn_globopt.optimize._univariate._variants import Improvement


@cython.final
cdef class GeneralScheme(LineSearch):
    cdef bint improves, is_optimistic
    cdef bint local_turn

    def __init__(self, rules, certificate, double tol, improvement):
        super().__init__(Partition(rules), certificate, tol)
        self.improves = improvement is not Improvement.NONE
        self.is_optimistic = improvement is Improvement.OPTIMISTIC

    cdef int choose(self, Step* step) except -1 nogil:
        cdef int interval = self.beside_record() if self.local_turn else -1
        self.local_turn = self.improves and not self.local_turn
        if interval < 0 or (self.is_resolved(interval) and not self.is_optimistic):
            interval = self.partition.best()
        if interval < 0 or self.is_resolved(interval):
            step.interval = -1
        else:
            step[0] = self.step_into(interval)
        return 0

    cdef bint is_resolved(self, int interval) noexcept nogil:
        return self.partition.length(interval) <= self.tol  # (1.13) and (1.14)

    cdef int beside_record(self) noexcept nogil:
        """Of the record's two intervals, the one with the smaller characteristic.

        The thesis prints a rule that alternates sides, but its tables follow this one.
        """
        if not self.partition.has_record():
            return -1
        cdef int right = self.partition.record
        cdef int left = self.partition.knots[right].left
        if right == LEFT_END:
            return right
        if right == RIGHT_END:
            return left
        cdef double on_left = self.partition.dip(left).characteristic
        cdef double on_right = self.partition.dip(right).characteristic
        if on_right <= self.partition.tied_with(on_left):
            return right
        return left
