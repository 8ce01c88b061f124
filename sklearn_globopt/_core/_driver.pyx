"""The one loop that evaluates what a search proposes."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sklearn_globopt._core._clock cimport steady_seconds
from sklearn_globopt._core._exchange cimport Exchange
from sklearn_globopt._core._status cimport CALLBACK, MAXTIME, RUNNING, UNBOUNDED

from sklearn_globopt._core._result import Status

cdef double SECONDS_BETWEEN_SIGNAL_CHECKS = 0.05
# Reading the clock costs as much as a cheap trial, so fast runs skip most readings.
cdef double SECONDS_BETWEEN_CLOCK_READINGS = 1e-4
cdef int MAX_CLOCK_STRIDE = 32


@cython.final
cdef class Driver:
    """Runs a search once: fills batches, evaluates them, and decides to stop.

    A `relay` evaluates in the driver's place. It is called with the proposals, hands
    their outcomes to the exchange, and returns a Status.
    """

    cdef Exchange exchange
    cdef object relay, listener, progress

    cdef vector[double] start
    cdef Py_ssize_t batch_size
    cdef double maxtime

    cdef double deadline, last_reading, last_signal_check
    cdef int clock_stride, batches_to_reading
    cdef Py_ssize_t reported_iterations

    def __init__(
        self,
        Exchange exchange not None,
        start,
        settings,
        *,
        relay,
        listener,
        progress,
    ):
        self.exchange, self.relay = exchange, relay
        self.listener, self.progress = listener, progress
        if start is not None:
            self.start = start.tolist()
        self.batch_size, self.maxtime = settings.batch_size, settings.maxtime

    def run(self):
        """Run to the end, and return the Status that says why it ended."""
        cdef int stop
        self.last_reading = self.last_signal_check = steady_seconds()
        self.deadline = self.last_reading + self.maxtime
        self.clock_stride = self.batches_to_reading = 1
        if self.exchange.batch.needs_gil or self.relay is not None:
            stop = self.loop()
        else:
            with nogil:
                stop = self.loop()
        return Status(stop)

    cdef int loop(self) except -1 nogil:
        cdef int stop = RUNNING
        cdef Py_ssize_t count, n_left
        if not self.start.empty():
            self.exchange.place_start(self.start.data())
            stop = self.evaluate(1, True)
        while stop == RUNNING:
            n_left = self.exchange.tally.n_left()
            # Asked even with no budget left: a search may finish on its last trial.
            count = self.exchange.fill(max(1, min(self.batch_size, n_left)))
            stop = self.exchange.tally.reason_to_stop(
                count == 0, self.exchange.search.iterations
            )
            if stop == RUNNING:
                stop = self.evaluate(count, False)
        return stop

    cdef int evaluate(self, Py_ssize_t count, bint is_start) except -1 nogil:
        cdef Py_ssize_t row
        cdef int stop = RUNNING
        if self.relay is not None:
            with gil:
                stop = self.relay(self.exchange.proposals(count, is_start))
        else:
            self.exchange.batch.evaluate(count)
            for row in range(count):
                self.exchange.count_row(row)
                self.exchange.show_row(row, is_start)
        return self.end_batch() if stop == RUNNING else stop

    cdef int end_batch(self) except -1 nogil:
        """Return the Status by the best trial, the callback and the clock."""
        cdef int stop = self.exchange.tally.judge_best()
        if (
            self.listener is not None
            and self.exchange.search.iterations > self.reported_iterations
            and self.notify()
            and stop != UNBOUNDED
        ):
            return CALLBACK
        if stop != RUNNING:
            return stop
        self.batches_to_reading -= 1
        if self.batches_to_reading == 0:
            return self.read_clock()
        return RUNNING

    cdef bint notify(self) except -1 with gil:
        """Call the user's callback, and return whether it asks to stop."""
        tally = self.exchange.tally
        self.reported_iterations = self.exchange.search.iterations
        try:
            self.listener(
                tally.best_x(), tally.best.value, tally.nfev, self.reported_iterations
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
            self.attend_to_user()
        return MAXTIME if now >= self.deadline else RUNNING

    cdef int attend_to_user(self) except -1 with gil:
        if self.progress is not None:
            self.progress()
        return PyErr_CheckSignals()
