cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class QuadraticProgram:
    # Minimize gradient . d + d . B . d / 2, such that origin + d is in the unit cube
    # and normals[i] . d is equal to limits[i] (the first rows) or at most that.
    cdef Py_ssize_t n, n_equalities
    cdef vector[double] inverse_hessian  # of B, which is positive definite
    cdef vector[double] normals  # row by row, of length 1 or 0
    cdef vector[double] limits

    # The solution, B times it, and a multiplier for each row.
    cdef vector[double] step, curved_step, multipliers

    # The working set. Rows from limits.size() on are the lower and upper bounds.
    cdef vector[Py_ssize_t] _rows
    cdef vector[char] _is_working
    cdef vector[double] _weights, _changes, _images, _factor
    cdef const double* _origin

    # If the rows conflict, they are met in the sense of least squares.
    cdef int solve(self, const double* origin, const double* gradient) except -1 nogil

    cdef double _along(self, Py_ssize_t row, const double* direction) noexcept nogil
    cdef double _excess(self, Py_ssize_t row, const double* step) noexcept nogil
    cdef Py_ssize_t _most_violated(self) noexcept nogil
    cdef int _add(self, Py_ssize_t row) except -1 nogil
    cdef void _factor_row(self, Py_ssize_t place) noexcept nogil
    cdef void _drop(self, Py_ssize_t place) noexcept nogil
    cdef Py_ssize_t _move_weights(self) noexcept nogil
