# Cholesky factors, packed by rows: row i starts at i * (i + 1) / 2. A matrix can grow
# by one row at a time, which LAPACK does not offer.

from libc.math cimport sqrt

from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot


cdef inline Py_ssize_t row_start(Py_ssize_t i) noexcept nogil:
    return i * (i + 1) // 2


cdef inline void solve_lower(
    const double* factor, double* x, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        x[i] = (x[i] - dot(factor + row_start(i), x, i)) / factor[row_start(i) + i]


cdef inline void solve_both(
    const double* factor, double* x, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    solve_lower(factor, x, n)
    for i in range(n - 1, -1, -1):
        x[i] /= factor[row_start(i) + i]
        add_multiple(x, -x[i], factor + row_start(i), i)


cdef inline void factor_row(double* factor, Py_ssize_t i, double ridge) noexcept nogil:
    """Turn row i of the matrix into that of the factor; rows before it are done.

    The pivot is at least `ridge` times the diagonal entry, so the factor always exists.
    """
    cdef double* row = factor + row_start(i)
    solve_lower(factor, row, i)
    row[i] = sqrt(max(row[i] - dot(row, row, i), 0.0) + ridge * row[i] + 1e-300)
