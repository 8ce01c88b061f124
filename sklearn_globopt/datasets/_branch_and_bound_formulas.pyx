"""The compiled test functions of the branch-and-bound paper, with their gradients."""

cimport cython
from libc.math cimport M_PI, cos, exp, log, sin, sqrt

from sklearn_globopt._core._function cimport CompiledFunction

cdef double[10][4] SHEKEL_CENTRES = [
    [4, 4, 4, 4],
    [1, 1, 1, 1],
    [8, 8, 8, 8],
    [6, 6, 6, 6],
    [3, 7, 3, 7],
    [2, 9, 2, 9],
    [5, 5, 3, 3],
    [8, 1, 8, 1],
    [6, 2, 6, 2],
    [7, 3.6, 7, 3.6],
]
cdef double[10] SHEKEL_OFFSETS = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5]


cdef class SmoothFunction(CompiledFunction):
    """A formula with a gradient; a subclass sets `n_features` when allocated."""

    def __cinit__(self):
        self.has_gradient = True

    def __reduce__(self):
        return type(self), ()


@cython.final
cdef class Rosenbrock(SmoothFunction):
    def __cinit__(self):
        self.n_features = 2

    cdef double value(self, const double* x) noexcept nogil:
        return 100 * (x[1] - x[0] * x[0]) ** 2 + (1 - x[0]) ** 2

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        out[1] = 200 * (x[1] - x[0] * x[0])
        out[0] = -2 * x[0] * out[1] - 2 * (1 - x[0])


@cython.final
cdef class McCormick(SmoothFunction):
    def __cinit__(self):
        self.n_features = 2

    cdef double value(self, const double* x) noexcept nogil:
        return sin(x[0] + x[1]) + (x[0] - x[1]) ** 2 - 1.5 * x[0] + 2.5 * x[1] + 1

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        out[0] = cos(x[0] + x[1]) + 2 * (x[0] - x[1]) - 1.5
        out[1] = cos(x[0] + x[1]) - 2 * (x[0] - x[1]) + 2.5


cdef inline double box_betts_residual(const double* x, double t) noexcept nogil:
    return exp(-t * x[0]) - exp(-t * x[1]) - (exp(-t) - exp(-10 * t)) * x[2]


@cython.final
cdef class BoxBetts(SmoothFunction):
    def __cinit__(self):
        self.n_features = 3

    cdef double value(self, const double* x) noexcept nogil:
        cdef double total = 0
        cdef int i
        for i in range(1, 11):
            total += box_betts_residual(x, 0.1 * i) ** 2
        return total

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double t, weight
        cdef int i
        out[0] = out[1] = out[2] = 0
        for i in range(1, 11):
            t = 0.1 * i
            weight = 2 * box_betts_residual(x, t)
            out[0] -= weight * t * exp(-t * x[0])
            out[1] += weight * t * exp(-t * x[1])
            out[2] -= weight * (exp(-t) - exp(-10 * t))


@cython.final
cdef class Paviani(SmoothFunction):
    def __cinit__(self):
        self.n_features = 10

    cdef double root_of_product(self, const double* x) noexcept nogil:
        cdef double product = 1
        cdef Py_ssize_t i
        for i in range(self.n_features):
            product *= x[i]
        return product ** 0.2

    cdef double value(self, const double* x) noexcept nogil:
        cdef double total = 0
        cdef Py_ssize_t i
        for i in range(self.n_features):
            total += log(x[i] - 2) ** 2 + log(10 - x[i]) ** 2
        return total - self.root_of_product(x)

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double root = self.root_of_product(x), left, right
        cdef Py_ssize_t i
        for i in range(self.n_features):
            left, right = x[i] - 2, 10 - x[i]
            out[i] = 2 * (log(left) / left - log(right) / right) - 0.2 * root / x[i]


cdef inline double shekel_denominator(const double* x, int well) noexcept nogil:
    cdef double total = SHEKEL_OFFSETS[well]
    cdef int i
    for i in range(4):
        total += (x[i] - SHEKEL_CENTRES[well][i]) ** 2
    return total


@cython.final
cdef class Shekel(SmoothFunction):
    def __cinit__(self):
        self.n_features = 4

    cdef double value(self, const double* x) noexcept nogil:
        cdef double total = 0
        cdef int well
        for well in range(10):
            total -= 1 / shekel_denominator(x, well)
        return total

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double weight
        cdef int well, i
        out[0] = out[1] = out[2] = out[3] = 0
        for well in range(10):
            weight = 2 / shekel_denominator(x, well) ** 2
            for i in range(4):
                out[i] += weight * (x[i] - SHEKEL_CENTRES[well][i])


@cython.final
cdef class Levy(SmoothFunction):
    def __cinit__(self, Py_ssize_t n_features):
        if n_features < 1:
            raise ValueError(f"n_features must be at least 1; got {n_features}.")
        self.n_features = n_features

    def __reduce__(self):
        return type(self), (self.n_features,)

    cdef double value(self, const double* x) noexcept nogil:
        cdef Py_ssize_t i, last = self.n_features - 1
        cdef double total = sin(3 * M_PI * x[0]) ** 2
        for i in range(last):
            total += (x[i] - 1) ** 2 * (1 + sin(3 * M_PI * x[i + 1]) ** 2)
        return total + (x[last] - 1) * (1 + sin(2 * M_PI * x[last]) ** 2)

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef Py_ssize_t i, last = self.n_features - 1
        out[0] = 3 * M_PI * sin(6 * M_PI * x[0])
        for i in range(last):
            out[i] += 2 * (x[i] - 1) * (1 + sin(3 * M_PI * x[i + 1]) ** 2)
            out[i + 1] = (x[i] - 1) ** 2 * 3 * M_PI * sin(6 * M_PI * x[i + 1])
        out[last] += 1 + sin(2 * M_PI * x[last]) ** 2
        out[last] += (x[last] - 1) * 2 * M_PI * sin(4 * M_PI * x[last])


@cython.final
cdef class Griewank(SmoothFunction):
    def __cinit__(self):
        self.n_features = 10

    cdef double value(self, const double* x) noexcept nogil:
        cdef double squares = 0, product = 1
        cdef Py_ssize_t i
        for i in range(self.n_features):
            squares += x[i] * x[i]
            product *= cos(x[i] / sqrt(i + 1))
        return squares / 4000 - product + 1

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        # Products from both ends leave a cosine out without dividing by it.
        cdef double before = 1, after = 1, scale
        cdef Py_ssize_t i
        for i in range(self.n_features):
            out[i] = before
            before *= cos(x[i] / sqrt(i + 1))
        for i in reversed(range(self.n_features)):
            scale = sqrt(i + 1)
            out[i] = x[i] / 2000 + out[i] * after * sin(x[i] / scale) / scale
            after *= cos(x[i] / scale)


cdef inline double waves(double x, int shift, double phase) noexcept nogil:
    """The sum of k cos((k + shift) x + k + phase) over k = 1..5."""
    cdef double total = 0
    cdef int k
    for k in range(1, 6):
        total += k * cos((k + shift) * x + k + phase)
    return total


cdef inline double waves_slope(double x, int shift, double phase) noexcept nogil:
    cdef double total = 0
    cdef int k
    for k in range(1, 6):
        total -= k * (k + shift) * sin((k + shift) * x + k + phase)
    return total


@cython.final
cdef class Shubert(SmoothFunction):
    def __cinit__(self):
        self.n_features = 2

    cdef double value(self, const double* x) noexcept nogil:
        return waves(x[0], 1, M_PI / 2) + waves(x[1], 1, M_PI / 2)

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        out[0] = waves_slope(x[0], 1, M_PI / 2)
        out[1] = waves_slope(x[1], 1, M_PI / 2)


@cython.final
cdef class Hansen(SmoothFunction):
    def __cinit__(self):
        self.n_features = 2

    cdef double value(self, const double* x) noexcept nogil:
        return waves(x[0], -1, 0) * waves(x[1], 1, 0)

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        out[0] = waves_slope(x[0], -1, 0) * waves(x[1], 1, 0)
        out[1] = waves(x[0], -1, 0) * waves_slope(x[1], 1, 0)
