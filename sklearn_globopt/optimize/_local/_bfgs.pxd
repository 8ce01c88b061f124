# The inverse Hessian of the BFGS method: n by n, row by row.

from libc.math cimport INFINITY, isfinite

from sklearn_globopt.optimize._local._vectors cimport add_multiple, dot, multiply

cdef extern from *:
    const double MAX_RESCALING "10.0"


cdef inline void set_to_diagonal(
    double* inverse, double diagonal, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n * n):
        inverse[i] = 0 if i % (n + 1) else diagonal


cdef inline void update_inverse(
    double* inverse,
    const double* s,
    const double* curved,
    double* y,
    double* scratch,
    Py_ssize_t n,
    bint is_first,
) noexcept nogil:
    """Learn from the step s, which changed the gradient by y. Overwrites y.

    `curved` is the Hessian times s. Where the two disagree, the matrix is rescaled or
    the update has Powell's damping.
    """
    cdef Py_ssize_t i
    cdef double seen = dot(s, y, n), assumed = dot(s, curved, n), blend, growth
    if is_first and 0 < seen < INFINITY:
        set_to_diagonal(inverse, dot(s, s, n) / seen, n)
    elif 0 < seen < 0.5 * assumed:
        # Past a steep wall every direction is flatter, not only that of the step.
        growth = min(assumed / seen, MAX_RESCALING)
        for i in range(n * n):
            inverse[i] *= growth
    elif seen < 0.2 * assumed:
        blend = 0.8 * assumed / (assumed - seen)
        for i in range(n):
            y[i] = blend * y[i] + (1 - blend) * curved[i]
        seen = dot(s, y, n)
    multiply(inverse, y, scratch, n)
    cdef double factor = 1 + dot(y, scratch, n) / seen
    if not (seen > 0 and isfinite(factor)):
        return
    for i in range(n):
        add_multiple(inverse + i * n, (factor * s[i] - scratch[i]) / seen, s, n)
        add_multiple(inverse + i * n, -s[i] / seen, scratch, n)
