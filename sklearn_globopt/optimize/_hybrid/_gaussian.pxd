cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sklearn_globopt.optimize._hybrid._ordering cimport Ranked


@cython.final
cdef class AdaptiveGaussian:
    # The distribution mean + sigma * factor * N(0, I), and a generation drawn from it.
    cdef Py_ssize_t n, population
    cdef vector[double] mean, factor
    cdef double sigma
    cdef vector[double] points  # folded into the unit cube, row by row

    cdef uint64_t _random_state
    cdef vector[double] _covariance  # packed, as `factor` is
    cdef vector[double] _normals, _steps, _sigma_path, _covariance_path, _mean_step
    cdef vector[double] _weights
    cdef double _mu_eff, _c_sigma, _d_sigma, _c_c, _c_1, _c_mu, _weight_sum
    cdef Py_ssize_t _generation

    cdef int reset(
        self, const double* mean, double sigma, Py_ssize_t population
    ) except -1 nogil
    cdef void draw(self) noexcept nogil

    # `order` holds the points of the generation, best first.
    cdef void adapt(self, const Ranked* order) noexcept nogil

    # The largest standard deviation along an axis.
    cdef double width(self) noexcept nogil

    cdef int _set_rates(self) except -1 nogil
    cdef void _add_outer(self, double weight, const double* vector) noexcept nogil
