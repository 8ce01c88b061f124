cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport Score
from sklearn_globopt.optimize._hybrid._gaussian cimport AdaptiveGaussian
from sklearn_globopt.optimize._hybrid._ordering cimport Ranked
from sklearn_globopt.optimize._hybrid._surrogate cimport Surrogate
from sklearn_globopt.optimize._local._local_search cimport LocalSearch


@cython.final
cdef class EvolutionStrategy(LocalSearch):
    # An iteration is a generation. `best` leaves out the starting point. The
    # population is at least `width`.
    cdef Py_ssize_t doublings  # of the usual population, for the next run
    # A run gives up once it is closing in on something worse than this.
    cdef Score rival
    cdef bint is_running

    cdef AdaptiveGaussian _gaussian
    cdef Surrogate _surrogate  # None with many variables
    cdef vector[Ranked] _order
    cdef vector[double] _values
    cdef Py_ssize_t _n_proposed, _idle_generations, _hopeless_generations
    cdef Ranked _best_median

    # Whether a run is under way, and no worse than the rival.
    cdef bint is_leading(self) noexcept nogil

    cdef int _end_generation(self) except -1 nogil
    cdef bint _has_stalled(self) noexcept nogil
    cdef int _run_on_surrogate(self) except -1 nogil
