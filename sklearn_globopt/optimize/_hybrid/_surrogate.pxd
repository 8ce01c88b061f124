cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._hybrid._ordering cimport Ranked
from sklearn_globopt.optimize._hybrid._regression cimport QuadraticRegression


@cython.final
cdef class Surrogate:
    # A quadratic through the latest trials of CMA-ES, and how well it has ranked.
    cdef bint exists
    cdef double agreement  # a running Kendall's tau, on points that it had not seen

    cdef QuadraticRegression _regression
    cdef Py_ssize_t _n, _capacity, _n_added
    cdef vector[double] _points, _values  # a ring
    cdef vector[double] _mean, _factor, _whitened, _predictions, _weights
    cdef vector[Ranked] _order

    cdef void clear(self) noexcept nogil

    # Judge the present fit on a generation, and then keep the generation.
    cdef int learn(
        self, const double* points, const double* values, Py_ssize_t count
    ) except -1 nogil

    # Fit in the coordinates in which the distribution is round; `factor` is packed.
    cdef int fit(
        self, const double* mean, const double* factor, double sigma
    ) except -1 nogil
    cdef double predict(self, const double* point) noexcept nogil

    cdef const double* _whiten(self, const double* point) noexcept nogil
