"""Algorithm GOSH of Lera and Sergeyev, section 4; CORE is its global phase alone."""

cimport cython
from libc.math cimport INFINITY, fabs

from sklearn_globopt._core._search cimport NOTHING, VALUE, Search, Trial
from sklearn_globopt.optimize._curves._hilbert cimport HilbertCurve
from sklearn_globopt.optimize._gosh._diagram cimport MAX_DEPTH, Diagram
from sklearn_globopt.optimize._local._proposals cimport MAX_PENDING

from sklearn_globopt._core._result import Conclusion

# xi of (3.1), and the gain that starts a local phase, as shares of |record|.
cdef double XI_SHARE = 1e-4
cdef double SWITCH_SHARE = 0.01
cdef int MIN_DEPTH_RANGE = 4


@cython.final
cdef class CurveSearch(Search):
    """Each iteration trisects a set of intervals.

    While its trials are pending, the global phase goes on among the other intervals.
    """

    fills_batches = adopts_late = True

    cdef HilbertCurve curve
    cdef Diagram diagram
    # Intervals of this depth are no wider than delta, so (3.5) forbids a split.
    cdef int final_depth
    # If so, delta falls as the widest intervals near it.
    cdef bint deepens
    cdef Py_ssize_t max_local_iter, max_global_iter
    cdef bint has_local_phase

    cdef bint is_local
    cdef Py_ssize_t local_count, global_count
    cdef double previous_record  # f_prec
    # The depth of the narrowest new interval of this iteration; 0 if there is none.
    cdef int newest_depth
    # Intervals from these numbers on have not been proposed, or observed.
    cdef size_t next_proposed, next_observed
    cdef size_t next_entered  # nor entered in the diagram without a value
    cdef size_t iteration_end  # the number after this iteration's last interval

    def __init__(
        self,
        HilbertCurve curve not None,
        double delta,
        bint deepens,
        Py_ssize_t max_local_iter,
        Py_ssize_t max_global_iter,
        bint local_phase,
    ):
        self.curve, self.n_variables = curve, curve.n_variables
        self.max_local_iter, self.max_global_iter = max_local_iter, max_global_iter
        self.is_local = self.has_local_phase = local_phase
        self.final_depth, self.deepens = 1, deepens
        while self.final_depth < MAX_DEPTH and 3.0 ** -self.final_depth > delta:
            self.final_depth += 1
        self.diagram = Diagram(curve.n_variables)
        self.diagram.trisect(0)
        self.iteration_end = self.diagram.intervals.size()

    def conclude(self):
        return Conclusion(
            "No interval of the curve is wider than delta.", locally_converged=False
        )

    cdef int propose(self, double* point) except -1 nogil:
        while self.next_proposed == self.diagram.intervals.size():
            self.enter_pending()
            if self.is_exhausted():
                return NOTHING
            if self.next_observed >= self.iteration_end:
                self.begin_iteration()
            elif self.next_proposed - self.next_observed < MAX_PENDING:
                self.fill()
            else:
                return NOTHING
        self.curve.locate(self.diagram.intervals[self.next_proposed].centre, point)
        self.next_proposed += 1
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.diagram.set_value(self.next_observed, trial.score.value)
        self.next_observed += 1
        if self.next_observed == self.iteration_end:
            if self.iterations == 0:
                self.previous_record = self.record_value()
            else:
                self.switch_phase()
            self.iterations += 1
        return 0

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        # A point off the curve has no place in the diagram.
        return 0

    cdef bint is_exhausted(self) except -1 nogil:
        cdef int shallowest = self.diagram.shallowest()
        if self.deepens:
            self.final_depth = min(
                max(self.final_depth, shallowest + MIN_DEPTH_RANGE), <int>MAX_DEPTH
            )
        return shallowest >= self.final_depth

    cdef double record_value(self) noexcept nogil:
        return self.diagram.intervals[self.diagram.record].value

    cdef int enter_pending(self) except -1 nogil:
        self.next_entered = max(self.next_entered, self.next_observed)
        while self.next_entered < self.next_proposed:
            self.diagram.enter_unvalued(self.next_entered)
            self.next_entered += 1
        return 0

    cdef int begin_iteration(self) except -1 nogil:
        cdef int selected[MAX_DEPTH + 1]
        self.newest_depth = self.subdivide(selected, self.select(selected))
        if self.newest_depth == 0:
            self.switch_phase()
        else:
            self.iteration_end = self.diagram.intervals.size()
        return 0

    cdef int fill(self) except -1 nogil:
        cdef int selected[MAX_DEPTH + 1]
        self.subdivide(selected, self.nondominated(self.middle_depth(), selected))
        return 0

    cdef int subdivide(self, const int* selected, int count) except -1 nogil:
        """Step 2. Return the depth of the narrowest new interval, or 0."""
        cdef int i, depth, newest_depth = 0
        for i in range(count):
            depth = self.diagram.intervals[selected[i]].depth
            if depth < self.final_depth:
                self.diagram.trisect(selected[i])
                newest_depth = max(newest_depth, depth + 1)
        return newest_depth

    cdef int select(self, int* selected) except -1 nogil:
        """Step 1. After enough iterations of one phase comes a security iteration."""
        if self.is_local:
            if self.local_count < self.max_local_iter:
                self.local_count += 1
                return self.around_record(selected)
            self.local_count = 0
        elif self.global_count < self.max_global_iter:
            self.global_count += 1
            return self.nondominated(self.middle_depth(), selected)
        else:
            self.global_count = 0
        return self.nondominated(self.record_depth(), selected)

    cdef int record_depth(self) noexcept nogil:
        return self.diagram.intervals[self.diagram.record].depth

    cdef int middle_depth(self) except -1 nogil:
        return (self.record_depth() + self.diagram.shallowest()) // 2

    cdef int nondominated(self, int last_depth, int* selected) except -1 nogil:
        cdef double record = self.record_value()
        return self.diagram.nondominated(
            last_depth, record - XI_SHARE * fabs(record), selected
        )

    cdef int around_record(self, int* selected) noexcept nogil:
        cdef int record = self.diagram.record, count = 1
        cdef int left = self.diagram.intervals[record].left
        cdef int right = self.diagram.intervals[record].right
        selected[0] = record
        if left >= 0:
            selected[count] = left
            count += 1
        if right >= 0:
            selected[count] = right
            count += 1
        return count

    cdef void switch_phase(self) noexcept nogil:
        """Step 3."""
        if not self.has_local_phase:
            return
        cdef double record = self.record_value(), previous = self.previous_record
        # As printed, a record of 0 would count as a gain on itself for ever.
        if record < previous and (
            previous == INFINITY or record <= previous - SWITCH_SHARE * fabs(previous)
        ):
            self.previous_record = record
            if not self.is_local:
                self.local_count = 0
            self.is_local = True
        elif self.is_local and not (
            0 < self.newest_depth < self.final_depth and record < INFINITY
        ):
            self.global_count = 0
            self.is_local = False
