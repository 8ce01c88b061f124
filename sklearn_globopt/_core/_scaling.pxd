cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class Scaling:
    # Between the unit cube of the free variables and the user's box.
    cdef readonly Py_ssize_t n_features, n_free
    cdef vector[double] lower

    cdef vector[double] _upper
    cdef vector[Py_ssize_t] _free, _integers
    cdef bint _is_bounded

    # `point` must hold the values of the fixed variables already.
    cdef void to_box(self, const double* unit_point, double* point) noexcept nogil
    cdef void to_unit(self, const double* point, double* unit_point) noexcept nogil
    cdef void gradient_to_unit(
        self, const double* gradient, double* unit_gradient
    ) noexcept nogil
