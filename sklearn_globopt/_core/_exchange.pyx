"""Passes a search's proposals out in the user's units, and their outcomes back."""

cimport cython
from libc.math cimport INFINITY, isfinite

from sklearn_globopt._core._search cimport (
    NOTHING,
    VALUE,
    VALUE_AND_GRADIENT,
    Trial,
    precedes,
)

from sklearn_globopt._core._outcome import Proposal

PLAIN_REQUEST = <int>VALUE


@cython.final
cdef class Exchange:
    def __init__(
        self,
        Search search not None,
        Batch batch not None,
        Scaling scaling not None,
        Tally tally not None,
    ):
        if (
            search.n_variables != scaling.n_free
            or batch._objective.n_features != scaling.n_features
        ):
            raise ValueError("The search and the objective must fit the box.")
        self.search, self.batch = search, batch
        self.scaling, self.tally = scaling, tally
        self._unit_gradient.resize(scaling.n_free)
        self._best_shown = Score(INFINITY, INFINITY)
        self.unseen = set()
        self._add_row()

    @property
    def search_knows_best(self):
        """Whether the search has seen the best trial, so that its claims cover it."""
        cdef double value = self.tally.best.value
        return not precedes(
            Score(self.tally.best.violation, value if isfinite(value) else INFINITY),
            self._best_shown,
        )

    def propose(self):
        """Return the search's next Proposal, or None."""
        return self.proposals(1, False)[0] if self.fill(1) else None

    def count(self, outcome):
        self.batch.load(outcome)
        self.count_row(0)
        if not self.search.adopts_late:
            self.unseen.add(outcome.point)

    def show(self, outcome, unit_point=None):
        """Answer the oldest proposal or, without its `unit_point`, offer the trial."""
        cdef Py_ssize_t i
        self.batch.load(outcome)
        if unit_point is None:
            self.scaling.to_unit(self.batch.points.data(), self._unit_points.data())
        else:
            for i in range(self.scaling.n_free):
                self._unit_points[i] = unit_point[i]
        self.unseen.discard(outcome.point)
        self.show_row(0, unit_point is None)

    cdef Py_ssize_t fill(self, Py_ssize_t room) except -1 nogil:
        cdef Py_ssize_t row
        cdef double* unit_point
        for row in range(room):
            if row == <Py_ssize_t>self.batch.rows.size():
                self._add_row()
            unit_point = &self._unit_points[row * self.scaling.n_free]
            self.batch.rows[row].request = self.search.propose(unit_point)
            if self.batch.rows[row].request == NOTHING:
                return row
            self.scaling.to_box(
                unit_point, &self.batch.points[row * self.scaling.n_features]
            )
        return room

    cdef int place_start(self, const double* point) except -1 nogil:
        cdef Py_ssize_t j
        for j in range(self.scaling.n_features):
            self.batch.points[j] = point[j]
        self.scaling.to_unit(point, self._unit_points.data())
        self.batch.rows[0].request = (
            VALUE if self.batch._gradient is None else VALUE_AND_GRADIENT
        )
        return 0

    cdef list proposals(self, Py_ssize_t count, bint is_start):
        cdef Py_ssize_t row, i, n = self.scaling.n_features, k = self.scaling.n_free
        return [
            Proposal(
                tuple([self.batch.points[row * n + i] for i in range(n)]),
                self.batch.rows[row].request,
                self.batch.rows[row].request == VALUE_AND_GRADIENT,
                None
                if is_start
                else [self._unit_points[row * k + i] for i in range(k)],
            )
            for row in range(count)
        ]

    cdef int count_row(self, Py_ssize_t row) except -1 nogil:
        return self.tally.count(
            &self.batch.points[row * self.scaling.n_features], &self.batch.rows[row]
        )

    cdef int show_row(self, Py_ssize_t row, bint adopted) except -1 nogil:
        cdef Trial trial = self.batch.trial(row)
        trial.point = &self._unit_points[row * self.scaling.n_free]
        if self.batch.rows[row].has_gradient:
            self.scaling.gradient_to_unit(
                &self.batch.gradients[row * self.scaling.n_features],
                self._unit_gradient.data(),
            )
            trial.gradient = self._unit_gradient.data()
        if precedes(trial.score, self._best_shown):
            self._best_shown = trial.score
        return self.search.adopt(&trial) if adopted else self.search.observe(&trial)

    cdef int _add_row(self) except -1 nogil:
        # One spare number keeps the rows addressable when no variable is free.
        self._unit_points.resize((self.batch.rows.size() + 1) * self.scaling.n_free + 1)
        return self.batch.add_row(self.scaling.lower.data())
