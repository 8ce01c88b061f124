"""The loop over boxes: Figure 1 of Madsen and Zertchaninov."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_EPSILON, DBL_MAX
from libc.math cimport INFINITY, NAN, fabs, isnan
from libc.string cimport memcpy
from libcpp.algorithm cimport make_heap, pop_heap, push_heap
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from sklearn_globopt._core._arrays cimport to_array
from sklearn_globopt._core._clock cimport steady_seconds
from sklearn_globopt._core._status cimport (
    CALLBACK,
    F_TARGET,
    FINISHED,
    MAXFEV,
    MAXITER,
    MAXTIME,
    RUNNING,
    UNBOUNDED,
)
from sklearn_globopt.optimize._interval._arithmetic cimport Interval, exactly, sum_up
from sklearn_globopt.optimize._interval._reduction cimport Reduction, cut_of

import numpy as np

from sklearn_globopt._core._result import Status

ctypedef pair[double, double] Priority
ctypedef pair[Priority, Py_ssize_t] Entry

cdef struct Note:
    double bound  # below the function on the box
    double size

cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.05
# A surface of minimizers would take any number of boxes to locate.
cdef Py_ssize_t BOXES_FOR_LOCATING = 10_000


@cython.final
cdef class BoxSearch:
    """Runs once. Every global minimizer is in a box that is waiting or settled.

    It first closes the gap, taking the box with the lowest bound. The boxes left may
    still be wide, so it then locates the minimizers, taking the widest.
    """

    cdef Reduction reduction
    cdef object listener
    cdef Py_ssize_t n, maxfev, maxiter
    cdef double tol, relative_tol, maxtime, f_target, deadline, last_signal_check
    cdef bint keeps_history

    cdef vector[Entry] waiting  # a heap of slots
    cdef vector[Interval] sides  # n for each slot
    cdef vector[Note] notes
    cdef vector[Py_ssize_t] free_slots
    cdef vector[Interval] box  # the one at hand

    # A row for each: the bound, the value at the point, the point, and the sides.
    cdef vector[double] settled
    cdef double settled_bound

    cdef bint is_locating
    cdef Py_ssize_t last_nfev  # at which locating ends

    cdef vector[double] best_point, history
    cdef double ceiling  # the least value proven; inf if none
    cdef readonly double best_value
    cdef readonly Py_ssize_t nfev, nit

    def __init__(
        self,
        Reduction reduction not None,
        listener,
        settings,
        Py_ssize_t maxfev,
        double tol,
        double relative_tol,
    ):
        self.reduction, self.listener, self.n = reduction, listener, reduction.n
        self.maxfev, self.maxiter = maxfev, settings.maxiter
        self.maxtime, self.f_target = settings.maxtime, settings.f_target
        self.tol, self.relative_tol = tol, relative_tol
        self.keeps_history = settings.history
        self.ceiling = self.settled_bound = INFINITY
        self.best_value = NAN
        self.best_point.resize(self.n)
        self.box = reduction.domain
        self.push(-INFINITY, 1)

    def run(self, start):
        """Try the point `start` unless it is None, search, and return the Status."""
        cdef int stop = RUNNING
        cdef Py_ssize_t i
        self.last_signal_check = steady_seconds()
        self.deadline = self.last_signal_check + self.maxtime
        if start is not None:
            for i in range(self.n):
                self.box[i] = exactly(start[i])
            self.reduction.probe(self.box.data(), 0)
            self.record()
            stop = self.reason_to_stop()
        with nogil:
            while stop == RUNNING:
                stop = self.iterate()
        return Status(stop)

    def best_x(self):
        return to_array(self.best_point)

    def closes_gap(self, double bound):
        """Return whether `bound` is within the tolerance of the best value."""
        return self.is_close(bound)

    def trials(self):
        """Return a row for each box taken: the value at its point, and the point."""
        return to_array(self.history).reshape(-1, 1 + self.n)

    def remains(self):
        """Return the bounds, values, points and sides of the boxes that are left.

        The value is NaN unless the function is flat on the box, to the tolerance.
        """
        cdef vector[double] table = self.settled
        cdef Entry entry
        cdef Py_ssize_t i
        for entry in self.waiting:
            if self.notes[entry.second].bound > self.ceiling:
                continue
            table.push_back(self.notes[entry.second].bound)
            table.resize(table.size() + 1 + self.n, NAN)
            for i in range(entry.second * self.n, (entry.second + 1) * self.n):
                table.push_back(self.sides[i].lo)
                table.push_back(self.sides[i].hi)
        rows = to_array(table).reshape(-1, 2 + 3 * self.n)
        rows = rows[rows[:, 0] <= self.ceiling]
        bounds, values, points, sides = np.split(rows, [1, 2, 2 + self.n], axis=1)
        return bounds[:, 0], values[:, 0], points, sides.reshape(-1, self.n, 2)

    cdef double tolerance(self) noexcept nogil:
        return max(self.tol, self.relative_tol * fabs(self.ceiling))

    cdef bint is_close(self, double bound) noexcept nogil:
        return (
            self.ceiling < INFINITY and sum_up(self.ceiling, -bound) <= self.tolerance()
        )

    cdef int iterate(self) except -1 nogil:
        if not self.find_next():
            return FINISHED
        if self.nfev >= self.maxfev:
            return MAXFEV
        if self.nit >= self.maxiter:
            return MAXITER
        cdef double bound = self.pop()
        cdef bint is_kept = self.reduction.reduce(self.box.data(), self.ceiling)
        self.nit += 1
        self.record()
        if is_kept:
            self.place(max(bound, self.reduction.range.lo))
        return self.reason_to_stop()

    cdef bint find_next(self) except -1 nogil:
        """Bring the next box to the top of the heap, if the search goes on."""
        cdef double bound
        while not self.waiting.empty():
            bound = self.notes[self.waiting.front().second].bound
            if bound > self.ceiling:
                self.pop()
            elif self.is_locating:
                return self.nfev < self.last_nfev
            elif self.is_close(bound) or self.settled_bound == -INFINITY:
                self.start_locating()
            else:
                return True
        return False

    cdef void start_locating(self) noexcept nogil:
        cdef size_t k
        self.is_locating, self.last_nfev = True, 2 * self.nfev + BOXES_FOR_LOCATING
        for k in range(self.waiting.size()):
            self.waiting[k].first.first = self.notes[self.waiting[k].second].size
        make_heap(self.waiting.begin(), self.waiting.end())

    cdef int place(self, double bound) except -1 nogil:
        """Put the reduced box back, whole or in two, or settle it."""
        cdef double size = self.reduction.size(self.box.data())
        cdef bint is_flat = self.is_flat(bound)
        # While Newton's steps converge, a few more give the last digits of x.
        if self.reduction.has_shrunk and (size > DBL_EPSILON or not is_flat):
            return self.push(bound, size)
        cdef Py_ssize_t i = -1
        if not is_flat:
            i = self.reduction.choose_side(self.box.data())
        if i < 0:
            return self.settle(bound, is_flat)
        cdef Interval side = self.box[i]
        self.box[i].hi = cut_of(side)
        self.push(bound, size)
        self.box[i].lo, self.box[i].hi = cut_of(side), side.hi
        return self.push(bound, size)

    cdef bint is_flat(self, double bound) noexcept nogil:
        """Whether the values on the box differ by no more than tol, or rounding."""
        cdef double spread = self.reduction.range.hi - bound
        if self.is_close(bound) and spread <= self.tolerance():
            return True
        return self.reduction.value < INFINITY and (
            spread <= 2 * self.reduction.noise < INFINITY
        )

    cdef int push(self, double bound, double size) except -1 nogil:
        if self.free_slots.empty():
            self.free_slots.push_back(self.notes.size())
            self.notes.resize(self.notes.size() + 1)
            self.sides.resize(self.sides.size() + self.n)
        cdef Py_ssize_t slot = self.free_slots.back()
        self.free_slots.pop_back()
        memcpy(&self.sides[slot * self.n], self.box.data(), self.n * sizeof(Interval))
        self.notes[slot].bound, self.notes[slot].size = bound, size
        cdef Priority priority = Priority(
            size if self.is_locating else -bound, -self.reduction.value
        )
        # Depth first without a bound: a pole then soon shows that there is no proof.
        if bound == -INFINITY:
            priority.second = self.nfev
        elif isnan(priority.second):
            priority.second = -INFINITY
        self.waiting.push_back(Entry(priority, slot))
        push_heap(self.waiting.begin(), self.waiting.end())
        return 0

    cdef double pop(self) except? -1 nogil:
        """Move the top of the heap to `box`, and return its bound."""
        cdef Py_ssize_t slot = self.waiting.front().second
        pop_heap(self.waiting.begin(), self.waiting.end())
        self.waiting.pop_back()
        self.free_slots.push_back(slot)
        memcpy(self.box.data(), &self.sides[slot * self.n], self.n * sizeof(Interval))
        return self.notes[slot].bound

    cdef int settle(self, double bound, bint is_flat) except -1 nogil:
        cdef Py_ssize_t i
        self.settled_bound = min(self.settled_bound, bound)
        self.settled.push_back(bound)
        self.append_trial(self.settled, self.reduction.value if is_flat else NAN)
        for i in range(self.n):
            self.settled.push_back(self.box[i].lo)
            self.settled.push_back(self.box[i].hi)
        return 0

    cdef int append_trial(self, vector[double]& table, double value) except -1 nogil:
        cdef Py_ssize_t i
        table.push_back(value)
        for i in range(self.n):
            table.push_back(self.reduction.point[i].lo)
        return 0

    cdef int record(self) except -1 nogil:
        cdef Py_ssize_t i
        if self.nfev == 0 or self.reduction.value < self.ceiling:
            self.best_value = self.reduction.value
            for i in range(self.n):
                self.best_point[i] = self.reduction.point[i].lo
            if not isnan(self.best_value):
                self.ceiling = self.best_value
        self.nfev += 1
        if self.keeps_history:
            self.append_trial(self.history, self.reduction.value)
        return 0

    cdef int reason_to_stop(self) except -1 nogil:
        cdef bint interrupted = False
        if self.listener is not None and self.nit:
            interrupted = self.notify()
        # An upper bound goes no lower, and that of the math library only nearly as low.
        if self.ceiling < -DBL_MAX * (1 - 32 * DBL_EPSILON):
            return UNBOUNDED
        if interrupted:
            return CALLBACK
        if self.ceiling <= self.f_target:
            return F_TARGET
        cdef double now = steady_seconds()
        if now - self.last_signal_check > SECONDS_BETWEEN_SIGNAL_CHECKS:
            self.last_signal_check = now
            with gil:
                PyErr_CheckSignals()
        return MAXTIME if now >= self.deadline else RUNNING

    cdef bint notify(self) except -1 with gil:
        """Call the user's callback, and return whether it asks to stop."""
        try:
            self.listener(self.best_x(), self.best_value, self.nfev, self.nit)
        except StopIteration:
            return True
        return False
