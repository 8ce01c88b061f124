"""The compiled test functions of one variable."""

cimport cython
from libc.math cimport M_PI, NAN, cbrt, copysign, cos, exp, fabs, log, sin
from libcpp.vector cimport vector

from sklearn_globopt._core._function cimport CompiledConstraint, CompiledFunction


cdef class UnivariateFunction(CompiledFunction):
    def __cinit__(self):
        self.n_features = 1
        self.has_gradient = True


cdef inline double shubert_sum(double x, double phase, bint derive) noexcept nogil:
    """The sum of -k sin((k + 1) x + k + phase) over k = 1..5, or its derivative."""
    cdef double total = 0, angle
    cdef int k
    for k in range(1, 6):
        angle = (k + 1) * x + k + phase
        total -= k * (k + 1) * cos(angle) if derive else k * sin(angle)
    return total


@cython.final
cdef class NumberedFunction(UnivariateFunction):
    """Problems 1-20 of the thesis' Appendix A, then 1 and 2 of its Table 1.13."""

    cdef int number

    def __init__(self, int number):
        self.number = number
        self.has_gradient = number <= 20

    def __reduce__(self):
        return type(self), (self.number,)

    cdef double value(self, const double* point) noexcept nogil:
        cdef double x = point[0]
        cdef int number = self.number
        if number == 1:
            return (
                ((((x / 6 - 2.08) * x + 0.4875) * x + 7.1) * x - 3.95) * x - 1
            ) * x + 0.1
        elif number == 2:
            return sin(x) + sin(10 * x / 3)
        elif number == 3:
            return shubert_sum(x, 0, False)
        elif number == 4:
            return -(16 * x * x - 24 * x + 5) * exp(-x)
        elif number == 5:
            return (3 * x - 1.4) * sin(18 * x)
        elif number == 6:
            return -(x + sin(x)) * exp(-x * x)
        elif number == 7:
            return sin(x) + sin(10 * x / 3) + log(x) - 0.84 * x + 3
        elif number == 8:
            return shubert_sum(x, M_PI / 2, False)
        elif number == 9:
            return sin(x) + sin(2 * x / 3)
        elif number == 10:
            return -x * sin(x)
        elif number == 11:
            return 2 * cos(x) + cos(2 * x)
        elif number == 12:
            return sin(x) ** 3 + cos(x) ** 3
        elif number == 13:
            return -cbrt(x * x) - cbrt(1 - x * x)
        elif number == 14:
            return -exp(-x) * sin(2 * M_PI * x)
        elif number == 15:
            return (x * x - 5 * x + 6) / (x * x + 1)
        elif number == 16:
            return 2 * (x - 3) ** 2 + exp(x * x / 2)
        elif number == 17:
            return ((x * x - 15) * x * x + 27) * x * x + 250
        elif number == 18:
            return (x - 2) ** 2 if x <= 3 else 2 * log(x - 2) + 1
        elif number == 19:
            return -x + sin(3 * x) - 1
        elif number == 20:
            return (sin(x) - x) * exp(-x * x)
        elif number == 21:
            return fabs(sin(x) ** 3 + cos(x) ** 3) + 0.1
        elif number == 22:
            return x * fabs(sin(x)) + 6
        return NAN

    cdef void gradient(self, const double* point, double* out) noexcept nogil:
        out[0] = self.derivative(point[0])

    cdef double derivative(self, double x) noexcept nogil:
        cdef int number = self.number
        if number == 1:
            return ((((x - 10.4) * x + 1.95) * x + 21.3) * x - 7.9) * x - 1
        elif number == 2:
            return cos(x) + 10 * cos(10 * x / 3) / 3
        elif number == 3:
            return shubert_sum(x, 0, True)
        elif number == 4:
            return (16 * x * x - 56 * x + 29) * exp(-x)
        elif number == 5:
            return 3 * sin(18 * x) + 18 * (3 * x - 1.4) * cos(18 * x)
        elif number == 6:
            return (2 * x * (x + sin(x)) - 1 - cos(x)) * exp(-x * x)
        elif number == 7:
            return cos(x) + 10 * cos(10 * x / 3) / 3 + 1 / x - 0.84
        elif number == 8:
            return shubert_sum(x, M_PI / 2, True)
        elif number == 9:
            return cos(x) + 2 * cos(2 * x / 3) / 3
        elif number == 10:
            return -sin(x) - x * cos(x)
        elif number == 11:
            return -2 * sin(x) - 2 * sin(2 * x)
        elif number == 12:
            return 3 * sin(x) * cos(x) * (sin(x) - cos(x))
        elif number == 13:
            return 2 * (x / cbrt(1 - x * x) ** 2 - 1 / cbrt(x)) / 3
        elif number == 14:
            return exp(-x) * (sin(2 * M_PI * x) - 2 * M_PI * cos(2 * M_PI * x))
        elif number == 15:
            return 5 * (x * x - 2 * x - 1) / (x * x + 1) ** 2
        elif number == 16:
            return 4 * (x - 3) + x * exp(x * x / 2)
        elif number == 17:
            return ((6 * x * x - 60) * x * x + 54) * x
        elif number == 18:
            return 2 * (x - 2) if x <= 3 else 2 / (x - 2)
        elif number == 19:
            return 3 * cos(3 * x) - 1
        elif number == 20:
            return (cos(x) - 1 - 2 * x * (sin(x) - x)) * exp(-x * x)
        return NAN


@cython.final
cdef class AddedFunction(UnivariateFunction):
    """Problems 21, 22 and 24 of the univariate bisection paper."""

    cdef int number

    def __init__(self, int number):
        self.number = number

    def __reduce__(self):
        return type(self), (self.number,)

    cdef double value(self, const double* point) noexcept nogil:
        cdef double x = point[0]
        if self.number == 21:
            return exp(-x) * sin(1 / x)
        elif self.number == 22:
            return sin(x)
        return 1 + x * x / 4000 - cos(x)

    cdef void gradient(self, const double* point, double* out) noexcept nogil:
        cdef double x = point[0]
        if self.number == 21:
            out[0] = -exp(-x) * (sin(1 / x) + cos(1 / x) / (x * x))
        elif self.number == 22:
            out[0] = cos(x)
        else:
            out[0] = x / 2000 + sin(x)


@cython.final
cdef class NinthObjective(UnivariateFunction):
    """The objective of the thesis' (2.4): problem 9 of its Table 2.6."""

    def __cinit__(self):
        self.has_gradient = False

    def __reduce__(self):
        return type(self), ()

    cdef double value(self, const double* x) noexcept nogil:
        return 3 - 2 * exp((x[0] - 4.4) / 2) * fabs(sin(M_PI * (4.4 - x[0])))


@cython.final
cdef class NinthConstraint(CompiledConstraint):
    """g_1, g_2 or g_3 of (2.4). At a kink the derivative is that of one side."""

    cdef int number

    def __init__(self, int number):
        self.number = number
        self.n_features = self.n_outputs = 1

    def __reduce__(self):
        return type(self), (self.number,)

    cdef double output(self, const double* point, Py_ssize_t index) noexcept nogil:
        cdef double x = point[0]
        if self.number == 1:
            return 0.8 - (fabs(sin(4.8 - x)) + 0.24 - x / 20)
        elif self.number == 2:
            return 6 * (x - 0.5) ** 2 - 0.5 if x <= 0.5 else (x - 2.5) / 4
        return 3 * (exp(-fabs(sin(2.5 * sin(2.2 * x)))) + x * x / 100 - 0.5)

    cdef void gradient(
        self, const double* point, Py_ssize_t index, double* out
    ) noexcept nogil:
        cdef double angle, slope, x = point[0]
        if self.number == 1:
            out[0] = copysign(1, sin(4.8 - x)) * cos(4.8 - x) + 0.05
        elif self.number == 2:
            out[0] = 12 * (x - 0.5) if x <= 0.5 else 0.25
        else:
            angle = 2.5 * sin(2.2 * x)
            slope = copysign(5.5, sin(angle)) * cos(angle) * cos(2.2 * x)
            out[0] = 3 * (x / 50 - slope * exp(-fabs(sin(angle))))


@cython.final
cdef class SineFitError(UnivariateFunction):
    """The error of fitting sin(2 pi x i) to observations y_1, y_2, ...: (1.21)."""

    cdef vector[double] observations

    def __init__(self, observations):
        self.observations = observations

    def __reduce__(self):
        return type(self), (self.observations,)

    cdef double value(self, const double* x) noexcept nogil:
        cdef double total = 0
        cdef size_t i
        for i in range(self.observations.size()):
            total += (self.observations[i] - sin(2 * M_PI * x[0] * (i + 1))) ** 2
        return total

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double rate, angle
        cdef size_t i
        out[0] = 0
        for i in range(self.observations.size()):
            rate = 2 * M_PI * (i + 1)
            angle = rate * x[0]
            out[0] -= 2 * (self.observations[i] - sin(angle)) * rate * cos(angle)


@cython.final
cdef class PinterFunction(UnivariateFunction):
    cdef double minimizer

    def __init__(self, double minimizer):
        self.minimizer = minimizer

    def __reduce__(self):
        return type(self), (self.minimizer,)

    cdef double value(self, const double* x) noexcept nogil:
        cdef double d = x[0] - self.minimizer
        return 0.025 * d * d + sin(d + d * d) ** 2 + sin(d) ** 2

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double d = x[0] - self.minimizer
        out[0] = 0.05 * d + (1 + 2 * d) * sin(2 * (d + d * d)) + sin(2 * d)


@cython.final
cdef class ShekelFunction(UnivariateFunction):
    cdef vector[double] k, a, c

    def __init__(self, k, a, c):
        if not len(k) == len(a) == len(c):
            raise ValueError("k, a and c must have the same length.")
        self.k, self.a, self.c = k, a, c

    def __reduce__(self):
        return type(self), (self.k, self.a, self.c)

    cdef double value(self, const double* x) noexcept nogil:
        cdef double total = 0
        cdef size_t i
        for i in range(self.a.size()):
            total -= 1 / (self.k[i] * (x[0] - self.a[i]) ** 2 + self.c[i])
        return total

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        cdef double d
        cdef size_t i
        out[0] = 0
        for i in range(self.a.size()):
            d = x[0] - self.a[i]
            out[0] += 2 * self.k[i] * d / (self.k[i] * d * d + self.c[i]) ** 2
