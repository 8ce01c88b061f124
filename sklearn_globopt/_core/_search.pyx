"""The propose/observe protocol between a search and the driver."""

from sklearn_globopt._core._result import Conclusion


cdef class Search:
    """A state machine that proposes points and is told their values."""

    # Whether it proposes enough points at once to keep several workers busy.
    fills_batches = False
    # Whether `adopt` takes any number of trials, also after the first proposal.
    adopts_late = False

    cdef int propose(self, double* point) except -1 nogil:
        raise NotImplementedError

    cdef int observe(self, const Trial* trial) except -1 nogil:
        raise NotImplementedError

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        raise NotImplementedError

    def conclude(self):
        """Return what the search can say of its trials so far."""
        raise NotImplementedError


cdef class SinglePoint(Search):
    """The search of a box whose variables are all fixed."""

    cdef bint visited

    cdef int propose(self, double* point) except -1 nogil:
        if self.visited:
            return NOTHING
        self.visited = True
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        return self.adopt(trial)

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self.visited = True
        return 0

    def conclude(self):
        return Conclusion("The bounds fix every variable.", minima=[])
