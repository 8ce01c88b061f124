cimport cython
from cpython.object cimport PyObject
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._descents cimport WatchedDescent
from sklearn_globopt.optimize._hybrid._minima cimport Minima
from sklearn_globopt.optimize._hybrid._schedule cimport Part
from sklearn_globopt.optimize._local._proposals cimport Source


cdef enum Job:
    IDLE
    PROBE  # one trial, from which a descent starts
    SAMPLE
    DESCEND
    SWEEP
    EVOLVE
    SIMPLEX  # checks a descent, which also stops at a kink or the domain's edge


@cython.final
cdef class Lane(Source):
    # Runs one turn at a time. A turn is a chain of jobs, and a job ends only when
    # none of its proposals is pending.
    cdef Job job
    cdef WatchedDescent descent
    cdef Py_ssize_t deadline  # the simplex's last trial of the turn, or the generation
    cdef vector[double] probe
    cdef double probe_radius
    cdef bint probe_is_due

    cdef Part part
    cdef bint is_polishing  # if so, the turn belongs to no part
    cdef Py_ssize_t turn, n_trials, n_billed
    cdef Score first_record  # when the turn began
    cdef bint has_gained  # whether a trial of the turn improved the record in earnest
    cdef Py_ssize_t stalled_at  # the last time at which it had nothing to propose

    cdef int begin_probe(self, const double* point, double radius) except -1 nogil
    cdef int descend(
        self, const double* point, Score score, double radius
    ) except -1 nogil

    # Whether it is descending, from a point that is no worse than the score.
    cdef bint leads(self, Score score) noexcept nogil


@cython.final
cdef class Lanes:
    # A lane is opened when all others are busy, which takes the GIL for a moment.
    # Results are borrowed references to a Lane, or NULL.
    cdef vector[PyObject*] opened
    cdef Minima minima
    cdef double tol  # of the descents

    cdef list _references
    cdef object _make_descent
    cdef size_t _capacity
    cdef Py_ssize_t _n_turns
    cdef Score _record

    cdef void set_record(self, Score score) noexcept nogil

    # An idle lane, made ready for a new turn.
    cdef PyObject* vacant(self) except? NULL nogil

    # The busy lane that has the first claim on a trial, of those not stalled at `time`.
    cdef PyObject* foremost(self, Py_ssize_t time) noexcept nogil

    cdef bint is_doing(self, Job job) noexcept nogil
    cdef Py_ssize_t n_descents(self, Part part) noexcept nogil
    cdef bint any_leads(self, Score score) noexcept nogil

    # Whether a descent under way is within `distance`, and precedes `score`.
    cdef bint covers(
        self, const double* point, Score score, double distance
    ) noexcept nogil

    cdef int _open(self) except -1
    cdef int _rank(self, Lane lane) noexcept nogil
