"""The one loop that evaluates what a search proposes."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, floor, isnan
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._batch cimport Batch, Row
from sklearn_globopt._core._clock cimport steady_seconds
from sklearn_globopt._core._objective cimport Gradient, Objective
from sklearn_globopt._core._search cimport (
    NOTHING,
    VALUE_AND_GRADIENT,
    Search,
    Trial,
)

import numpy as np

from sklearn_globopt._core._result import Status

cdef int RUNNING = -2
cdef int FINISHED = Status.FINISHED
cdef int MAXFEV = Status.MAXFEV
cdef int MAXITER = Status.MAXITER
cdef int MAXTIME = Status.MAXTIME
cdef int F_TARGET = Status.F_TARGET
cdef int UNBOUNDED = Status.UNBOUNDED
cdef int CALLBACK = Status.CALLBACK

cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.05
# Reading the clock costs as much as a cheap trial, so fast runs skip most readings.
cdef double SECONDS_BETWEEN_CLOCK_READINGS = 1e-4
cdef int MAX_CLOCK_STRIDE = 32


cdef object to_array(const vector[double]& numbers):
    array = np.empty(numbers.size())
    cdef double[::1] view = array
    if numbers.size():
        memcpy(&view[0], numbers.const_data(), numbers.size() * sizeof(double))
    return array


@cython.final
cdef class Driver:
    """Runs a search once: scales its points, evaluates them, and decides to stop."""

    cdef Search search
    cdef Batch batch
    cdef Gradient gradient
    cdef object listener

    cdef vector[double] lower, upper, start
    cdef vector[Py_ssize_t] free, integers
    cdef Py_ssize_t n_features, n_free
    cdef bint scalar

    cdef Py_ssize_t maxfev, maxiter, batch_size
    cdef double maxtime, f_target
    cdef bint keeps_history

    cdef vector[double] unit_points  # of the batch, row by row
    cdef vector[double] full_gradient, unit_gradient

    cdef double deadline, last_reading, last_signal_check
    cdef int clock_stride, batches_to_reading
    cdef Py_ssize_t reported_iterations

    cdef vector[double] best_point, point_history, value_history
    cdef Row best
    cdef readonly Py_ssize_t nfev, njev

    def __init__(
        self,
        Search search not None,
        Objective objective not None,
        Gradient gradient,
        constraints,
        listener,
        box,
        settings,
        Py_ssize_t maxfev,
    ):
        self.search, self.gradient = search, gradient
        self.batch = Batch(objective, constraints)
        self.listener = listener
        self.lower, self.upper = box.lower.tolist(), box.upper.tolist()
        if box.start is not None:
            self.start = box.start.tolist()
        self.free = np.flatnonzero(box.upper > box.lower).tolist()
        self.integers = np.flatnonzero(box.is_integer).tolist()
        self.n_features, self.n_free = self.lower.size(), self.free.size()
        self.scalar = box.is_scalar
        if search.n_variables != self.n_free or objective.n_features != self.n_features:
            raise ValueError("The search and the objective must fit the box.")
        self.maxfev, self.maxiter = maxfev, settings.maxiter
        self.maxtime, self.f_target = settings.maxtime, settings.f_target
        self.batch_size, self.keeps_history = settings.batch_size, settings.history
        self.full_gradient.resize(self.n_features)
        self.unit_gradient.resize(self.n_free)

    def run(self):
        """Run to the end, and return the Status that says why it ended."""
        cdef int stop
        self.last_reading = self.last_signal_check = steady_seconds()
        self.deadline = self.last_reading + self.maxtime
        self.clock_stride = self.batches_to_reading = 1
        if self.batch.needs_gil or (
            self.gradient is not None and self.gradient.needs_gil
        ):
            stop = self.loop()
        else:
            with nogil:
                stop = self.loop()
        return Status(stop)

    @property
    def best_value(self):
        return self.best.value

    @property
    def best_maxcv(self):
        return self.best.maxcv

    @property
    def is_feasible(self):
        return self.best.violation == 0

    def to_box(self, vector[double] unit_point):
        """Return the user's point that a point of the unit cube stands for."""
        cdef vector[double] point = self.lower
        if <Py_ssize_t>unit_point.size() != self.n_free:
            raise ValueError("unit_point must have a number for each free variable.")
        self.scale(unit_point.data(), point.data())
        return point[0] if self.scalar else to_array(point)

    def best_x(self):
        """Return a new copy of the best point, in the user's convention."""
        return self.best_point[0] if self.scalar else to_array(self.best_point)

    def history(self):
        """Return all trial points and their values."""
        points = to_array(self.point_history)
        if not self.scalar:
            points = points.reshape(-1, self.n_features)
        return points, to_array(self.value_history)

    cdef int loop(self) except -1 nogil:
        cdef int stop = RUNNING
        cdef Py_ssize_t count
        if not self.start.empty():
            self.load_start()
            self.evaluate_batch(1, True)
            stop = self.reason_to_stop()
        while stop == RUNNING:
            # Asked even with no budget left: a search may finish on its last trial.
            count = self.fill_batch(
                max(1, min(self.batch_size, self.maxfev - self.nfev))
            )
            if count == 0:
                return FINISHED
            if self.nfev == self.maxfev:
                return MAXFEV
            if self.search.iterations >= self.maxiter:
                return MAXITER
            self.evaluate_batch(count, False)
            stop = self.reason_to_stop()
        return stop

    cdef int add_row(self) except -1 nogil:
        # One spare number keeps the rows addressable when no variable is free.
        self.unit_points.resize((self.batch.rows.size() + 1) * self.n_free + 1)
        return self.batch.add_row(self.lower.data())

    cdef int load_start(self) except -1 nogil:
        """Make x0 the first row, exactly as the user gave it."""
        cdef Py_ssize_t i, j
        self.add_row()
        for i in range(self.n_free):
            j = self.free[i]
            self.batch.points[j] = self.start[j]
            self.unit_points[i] = (
                (self.start[j] - self.lower[j]) / (self.upper[j] - self.lower[j])
            )
        if self.gradient is not None:
            self.batch.rows[0].request = VALUE_AND_GRADIENT
        return 0

    cdef Py_ssize_t fill_batch(self, Py_ssize_t room) except -1 nogil:
        cdef Py_ssize_t row
        cdef double* unit_point
        for row in range(room):
            if row == <Py_ssize_t>self.batch.rows.size():
                self.add_row()
            unit_point = &self.unit_points[row * self.n_free]
            self.batch.rows[row].request = self.search.propose(unit_point)
            if self.batch.rows[row].request == NOTHING:
                return row
            self.scale(unit_point, &self.batch.points[row * self.n_features])
        return room

    cdef void scale(self, const double* unit_point, double* point) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double x
        for i in range(self.n_free):
            j = self.free[i]
            x = self.lower[j] + unit_point[i] * (self.upper[j] - self.lower[j])
            # In floating point, lower + side may fall on either side of upper.
            if unit_point[i] >= 1 or x > self.upper[j]:
                x = self.upper[j]
            point[j] = x if x >= self.lower[j] else self.lower[j]
        for j in self.integers:
            point[j] = floor(point[j] + 0.5)

    cdef int evaluate_batch(self, Py_ssize_t count, bint adopted) except -1 nogil:
        cdef Py_ssize_t row
        cdef const double* point
        cdef Trial trial
        self.batch.evaluate(count)
        for row in range(count):
            point = &self.batch.points[row * self.n_features]
            trial = self.batch.trial(row)
            trial.point = &self.unit_points[row * self.n_free]
            self.record(point, &self.batch.rows[row])
            if (
                self.batch.rows[row].request == VALUE_AND_GRADIENT
                and trial.score.value < INFINITY
            ):
                self.evaluate_gradient(point)
                trial.gradient = self.unit_gradient.data()
            if adopted:
                self.search.adopt(&trial)
            else:
                self.search.observe(&trial)
        return 0

    cdef int evaluate_gradient(self, const double* point) except -1 nogil:
        cdef Py_ssize_t i, j
        self.gradient.evaluate(point, self.full_gradient.data())
        self.njev += 1
        for i in range(self.n_free):
            j = self.free[i]
            self.unit_gradient[i] = (
                self.full_gradient[j] * (self.upper[j] - self.lower[j])
            )
        return 0

    cdef int record(self, const double* point, const Row* row) except -1 nogil:
        cdef Py_ssize_t j
        if self.nfev == 0 or row.violation < self.best.violation or (
            row.violation == self.best.violation
            and (
                row.value < self.best.value
                or (isnan(self.best.value) and not isnan(row.value))
            )
        ):
            self.best = row[0]
            self.best_point.assign(point, point + self.n_features)
        self.nfev += 1
        if self.keeps_history:
            self.value_history.push_back(row.value)
            for j in range(self.n_features):
                self.point_history.push_back(point[j])
        return 0

    cdef int reason_to_stop(self) except -1 nogil:
        cdef bint interrupted = False
        if (
            self.listener is not None
            and self.search.iterations > self.reported_iterations
        ):
            interrupted = self.notify()
        cdef double value = self.best.value if self.best.violation == 0 else INFINITY
        if value == -INFINITY:
            return UNBOUNDED
        if interrupted:
            return CALLBACK
        if value <= self.f_target:
            return F_TARGET
        self.batches_to_reading -= 1
        if self.batches_to_reading == 0:
            return self.read_clock()
        return RUNNING

    cdef bint notify(self) except -1 with gil:
        """Call the user's callback, and return whether it asks to stop."""
        self.reported_iterations = self.search.iterations
        try:
            self.listener(
                self.best_x(), self.best_value, self.nfev, self.search.iterations
            )
        except StopIteration:
            return True
        return False

    cdef int read_clock(self) except -1 nogil:
        cdef double now = steady_seconds()
        if (
            self.maxtime < INFINITY
            or now - self.last_reading > SECONDS_BETWEEN_CLOCK_READINGS
        ):
            self.clock_stride = 1
        else:
            self.clock_stride = min(2 * self.clock_stride, MAX_CLOCK_STRIDE)
        self.batches_to_reading = self.clock_stride
        self.last_reading = now
        if now - self.last_signal_check > SECONDS_BETWEEN_SIGNAL_CHECKS:
            self.last_signal_check = now
            check_signals()
        return MAXTIME if now >= self.deadline else RUNNING


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()
