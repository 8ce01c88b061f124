"""The turns of a portfolio that are under way at once."""

cimport cython

from sklearn_globopt._core._search cimport precedes
from sklearn_globopt.optimize._hybrid._schedule cimport BASINS
from sklearn_globopt.optimize._local._local_search cimport LARGEST_RADIUS
from sklearn_globopt.optimize._local._vectors cimport squared_distance

cdef Py_ssize_t MAX_LANES = 64
# Each descent holds a matrix; all of them together, no more than so many numbers.
cdef Py_ssize_t MAX_MATRIX_ENTRIES = 2**23


@cython.final
cdef class Lane(Source):
    def __init__(self, WatchedDescent descent not None):
        self.descent = descent
        self.probe.resize(descent.n_variables)

    cdef int begin_probe(self, const double* point, double radius) except -1 nogil:
        self.probe.assign(point, point + self.descent.n_variables)
        self.job, self.probe_is_due, self.probe_radius = PROBE, True, radius
        return 0

    cdef int descend(
        self, const double* point, Score score, double radius
    ) except -1 nogil:
        self.job = DESCEND
        radius = min(max(radius, self.descent.tol), LARGEST_RADIUS)
        return self.descent.start(point, score, radius)

    cdef bint leads(self, Score score) noexcept nogil:
        return self.job == DESCEND and not precedes(score, self.descent.best)


@cython.final
cdef class Lanes:
    """``make_descent(is_first)`` returns a new LocalSearch."""

    def __init__(self, Py_ssize_t n_variables, make_descent):
        self.minima, self._make_descent = Minima(n_variables), make_descent
        self._capacity = min(MAX_LANES, 1 + MAX_MATRIX_ENTRIES // n_variables**2)
        self._references = []
        self._open()
        self.tol = (<Lane>self.opened[0]).descent.tol

    cdef void set_record(self, Score score) noexcept nogil:
        cdef PyObject* lane
        self._record = score
        for lane in self.opened:
            (<Lane>lane).descent.rival = score

    cdef PyObject* vacant(self) except? NULL nogil:
        cdef size_t i = 0
        while i < self.opened.size() and (<Lane>self.opened[i]).job != IDLE:
            i += 1
        if i == self._capacity:
            return NULL
        if i == self.opened.size():
            with gil:
                self._open()
        self._n_turns += 1
        clear_turn(<Lane>self.opened[i], self._n_turns)
        return self.opened[i]

    cdef PyObject* foremost(self, Py_ssize_t time) noexcept nogil:
        cdef PyObject* lane
        cdef PyObject* first = NULL
        cdef int rank, first_rank = 0
        for lane in self.opened:
            if (<Lane>lane).job == IDLE or (<Lane>lane).stalled_at == time:
                continue
            rank = self._rank(<Lane>lane)
            if first == NULL or rank < first_rank or (
                rank == first_rank and (<Lane>lane).turn < (<Lane>first).turn
            ):
                first, first_rank = lane, rank
        return first

    cdef bint is_doing(self, Job job) noexcept nogil:
        cdef PyObject* lane
        for lane in self.opened:
            if (<Lane>lane).job == job:
                return True
        return False

    cdef Py_ssize_t n_descents(self, Part part) noexcept nogil:
        cdef PyObject* lane
        cdef Py_ssize_t count = 0
        for lane in self.opened:
            count += (
                ((<Lane>lane).job == PROBE or (<Lane>lane).job == DESCEND)
                and (<Lane>lane).part == part
                and not (<Lane>lane).is_polishing
            )
        return count

    cdef bint any_leads(self, Score score) noexcept nogil:
        cdef PyObject* lane
        for lane in self.opened:
            if (<Lane>lane).leads(score):
                return True
        return False

    cdef bint covers(
        self, const double* point, Score score, double distance
    ) noexcept nogil:
        cdef PyObject* lane
        for lane in self.opened:
            if (
                (<Lane>lane).job == DESCEND
                and precedes((<Lane>lane).descent.best, score)
                and squared_distance(
                    point, (<Lane>lane).descent.best_point.data(), self.minima.n
                ) <= distance * distance
            ):
                return True
        return False

    cdef int _open(self) except -1:
        search = self._make_descent(self.opened.empty())
        cdef Lane lane = Lane(WatchedDescent(search, self.minima))
        lane.descent.rival = self._record
        self._references.append(lane)
        self.opened.push_back(<PyObject*>lane)
        return 0

    cdef int _rank(self, Lane lane) noexcept nogil:
        """Samples can take any number of trials, so they get what others leave."""
        if lane.job == SIMPLEX or lane.leads(self._record):
            return 0
        return 2 if lane.job == SAMPLE else 1


cdef inline void clear_turn(Lane lane, Py_ssize_t turn) noexcept nogil:
    lane.turn, lane.stalled_at = turn, -1
    lane.part, lane.n_trials, lane.n_billed = BASINS, 0, 0
    lane.is_polishing = lane.has_gained = False
