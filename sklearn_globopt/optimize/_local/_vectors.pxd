# Products of short vectors, for which a call to BLAS costs more than the arithmetic.


cdef inline double dot(const double* a, const double* b, Py_ssize_t n) noexcept nogil:
    cdef double even = 0, odd = 0
    cdef Py_ssize_t i
    for i in range(n // 2):
        even += a[2 * i] * b[2 * i]
        odd += a[2 * i + 1] * b[2 * i + 1]
    if n % 2:
        even += a[n - 1] * b[n - 1]
    return even + odd


cdef inline double squared_distance(
    const double* a, const double* b, Py_ssize_t n
) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(n):
        total += (a[i] - b[i]) * (a[i] - b[i])
    return total


cdef inline void add_multiple(
    double* target, double factor, const double* source, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        target[i] += factor * source[i]


cdef inline void multiply(
    const double* matrix, const double* vector, double* out, Py_ssize_t n
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(n):
        out[i] = dot(matrix + i * n, vector, n)


cdef inline double clip_to_unit(double x) noexcept nogil:
    return min(max(x, 0.0), 1.0)
