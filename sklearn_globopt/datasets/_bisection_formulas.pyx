"""The compiled test functions of Abaffy and Galántai's bisection paper."""

cimport cython
from libc.math cimport (
    M_PI,
    NAN,
    cos,
    exp,
    fabs,
    fmax,
    hypot,
    isfinite,
    log,
    log1p,
    sin,
    sqrt,
)

from sklearn_globopt._core._function cimport CompiledFunction


cdef inline double bukin(double x, double y) noexcept nogil:
    cdef double rho = hypot(x + 5, y + 5)
    return 1000 * (fabs(x + 5 - rho * cos(rho)) + fabs(y + 5 - rho * sin(rho))) + rho


cdef inline double chichinadze(double x, double y) noexcept nogil:
    cdef double waves = 10 * cos(M_PI * x / 2) + 8 * sin(M_PI * x)
    return x * x - 12 * x + 11 + waves - exp(-(y - 0.5) ** 2 / 2) / sqrt(2 * M_PI)


cdef inline double cross_in_tray(double x, double y) noexcept nogil:
    cdef double growth = exp(fabs(100 - hypot(x, y) / M_PI))
    cdef double base = fabs(sin(x) * sin(y)) * growth + 1
    # Cython takes this power in complex numbers, and fails on NaN and inf. The real
    # `pow` would change the last bits of the values.
    if not isfinite(base):
        return -base
    return -1e-4 * base ** 0.1


cdef inline double levy(double x, double y) noexcept nogil:
    cdef double u = 1 + (x - 1) / 4, v = 1 + (y - 1) / 4
    return (
        sin(M_PI * u) ** 2
        + (u - 1) ** 2 * (1 + 10 * sin(M_PI * u + 1) ** 2)
        + (v - 1) ** 2 * (1 + 10 * sin(2 * M_PI * v) ** 2)
    )


cdef inline double pathological(double x, double y) noexcept nogil:
    return 0.5 + (sin(hypot(10 * x, y)) ** 2 - 0.5) / (1 + 0.001 * (x - y) ** 4)


cdef inline double pinter_term(int i, double x, double neighbour) noexcept nogil:
    """Term i of the cyclic sum, where both neighbours are the other variable."""
    cdef double a = neighbour * sin(x) - x + sin(neighbour)
    cdef double b = neighbour * neighbour - 2 * x + 3 * neighbour - cos(x) + 1
    return i * (x * x + sin(a) ** 2 + log1p(i * b * b))


cdef inline double trigonometric(double x, double y) noexcept nogil:
    cdef double shared = 2 - cos(x) - cos(y)
    cdef double first = shared + 1 - cos(x) - sin(x)
    cdef double second = shared + 2 * (1 - cos(y)) - sin(y)
    return first * first + second * second


cdef inline double ursem_3(double x, double y) noexcept nogil:
    cdef double along_x = cos(2.2 * M_PI * x) * (3 - fabs(x))
    cdef double along_y = cos(M_PI * y * y / 2) * (2 - fabs(x))
    return -(along_x + along_y) * (2 - fabs(y)) / 4


cdef inline double yang(double x, double y) noexcept nogil:
    cdef double plateau = exp(-(x / 15) ** 10 - (y / 15) ** 10)
    cdef double well = exp(-(x - M_PI) ** 2 - (y - M_PI) ** 2)
    return (plateau - 2 * well) * (cos(x) * cos(y)) ** 2


@cython.final
cdef class BisectionFunction(CompiledFunction):
    """Problems 1-40 of the paper's appendix, in the two variables of its tests."""

    cdef int number

    def __init__(self, int number):
        self.number = number
        self.n_features = 2

    def __reduce__(self):
        return type(self), (self.number,)

    cdef double value(self, const double* point) noexcept nogil:
        cdef double x = point[0], y = point[1], t
        cdef int number = self.number
        if number == 1:
            return cos(x) * sin(y) - x / (y * y + 1)
        elif number == 2:
            return fabs(x * (sin(x) + 0.1)) + fabs(y * (sin(y) + 0.1))
        elif number == 3:
            return sqrt(x) * sin(x) * sqrt(y) * sin(y)
        elif number == 4:
            t = 0.3 * cos(3 * M_PI * x) + 0.4 * cos(4 * M_PI * y)
            return x * x + 2 * y * y - t + 0.7
        elif number == 5:
            return x * x + 2 * y * y - 0.3 * cos(3 * M_PI * x) * cos(4 * M_PI * y) + 0.3
        elif number == 6:
            return x * x + 2 * y * y - 0.3 * cos(3 * M_PI * x + 4 * M_PI * y) + 0.3
        elif number == 7:
            return (x + 2 * y - 7) ** 2 + (2 * x + y - 5) ** 2
        elif number == 8:
            t = y - 5.1 * x * x / (4 * M_PI * M_PI) + 5 * x / M_PI - 6
            return t * t + 10 * (1 - 1 / (8 * M_PI)) * cos(x) + 10
        elif number == 9:
            return (2 * x + y - 3) ** 2 + (x * y - 1) ** 2
        elif number == 10:
            return bukin(x, y)
        elif number == 11 or number == 12:
            return y + fabs(x * x + (y - 1) ** 2 - 1)
        elif number == 13:
            return -x - y + fmax(0, x * x + y * y - 1)
        elif number == 14:
            t = x * x + y * y - 1
            return -x + 2 * t + 1.75 * fabs(t)
        elif number == 15:
            return chichinadze(x, y)
        elif number == 16:
            return x * x + y * y - 0.1 * (cos(5 * M_PI * x) + cos(5 * M_PI * y))
        elif number == 17:
            return cross_in_tray(x, y)
        elif number == 18:
            return -(sin(5 * M_PI * x) ** 6 + sin(5 * M_PI * y) ** 6) / 2
        elif number == 19:
            return x * x + y * y + 25 * (sin(x) ** 2 + sin(y) ** 2)
        elif number == 20:
            return fabs(x * x + y - 10) + fabs(x + y * y - 7) + fabs(x * x - y ** 3 - 1)
        elif number == 21:
            return ((((x / 4 - 7.0 / 3) * x + 7) * x - 8) * x + 1) * y * y * exp(-y)
        elif number == 22:
            return levy(x, y)
        elif number == 23:
            return fmax(fabs(x + y / 2), fabs(x / 2 + y / 3))
        elif number == 24:
            return sin(x + y) + (x - y) ** 2 - 1.5 * x + 2.5 * y + 1
        elif number == 25:
            t = sin(x) * sin(x * x / M_PI) ** 20
            return -t - sin(y) * sin(2 * y * y / M_PI) ** 20
        elif number == 26:
            t = 2 - (x + y) / 2
            return (1 + t) ** t
        elif number == 27:
            return (fabs(x) + fabs(y)) * fabs(x * y)
        elif number == 28:
            return (x - 1) ** 2 / 4 + fabs(y - 2 * x * x + 1)
        elif number == 29:
            return fabs(x - 1) / 4 + fabs(y - 2 * fabs(x) + 1)
        elif number == 30:
            return cos(x) ** 2 + sin(y) ** 2
        elif number == 31:
            return pathological(x, y)
        elif number == 32:
            return pinter_term(1, x, y) + pinter_term(2, y, x)
        elif number == 33:
            return x * x + fabs(y) ** 3
        elif number == 34:
            return trigonometric(x, y)
        elif number == 35:
            return cos(2 * x) - 3 * cos(y) - x / 2
        elif number == 36:
            return ursem_3(x, y)
        elif number == 37:
            return -3 * cos(M_PI * x / 2) * (2 - hypot(x, y)) / 4
        elif number == 38:
            return -sin(10 * log(x)) - sin(10 * log(y))
        elif number == 39:
            t = cos(10 * x) * exp(-x * x / 2) + cos(10 * y) * exp(-y * y / 2)
            return 1 - t / 2
        elif number == 40:
            return yang(x, y)
        return NAN
