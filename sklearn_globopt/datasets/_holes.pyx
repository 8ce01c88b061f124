"""The holes of an Emmental problem, and a function that is undefined in them."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport sqrt
from libc.string cimport memset
from libcpp.vector cimport vector

from sklearn_globopt._core._function cimport CompiledConstraint, CompiledFunction


@cython.final
cdef class Holes(CompiledConstraint):
    """``radius - |x - centre| <= 0`` for each ball: the thesis' (2.16)."""

    cdef vector[double] centres, radii

    def __init__(self, centres, radii):
        if not (0 < len(radii) <= len(centres) and len(centres) % len(radii) == 0):
            raise ValueError("Each centre needs one radius.")
        self.centres, self.radii = centres, radii
        self.n_outputs = len(radii)
        self.n_features = len(centres) // len(radii)

    def __reduce__(self):
        return type(self), (self.centres, self.radii)

    cdef double output(self, const double* x, Py_ssize_t index) noexcept nogil:
        return self.radii[index] - self.distance(x, index)

    cdef void gradient(
        self, const double* x, Py_ssize_t index, double* out
    ) noexcept nogil:
        cdef const double* centre = &self.centres[index * self.n_features]
        cdef double distance = self.distance(x, index)
        cdef Py_ssize_t j
        for j in range(self.n_features):
            # The centre is the tip of a cone, where 0 is a generalized gradient.
            out[j] = 0 if distance == 0 else (centre[j] - x[j]) / distance

    cdef double distance(self, const double* x, Py_ssize_t index) noexcept nogil:
        cdef const double* centre = &self.centres[index * self.n_features]
        cdef double total = 0
        cdef Py_ssize_t j
        for j in range(self.n_features):
            total += (x[j] - centre[j]) * (x[j] - centre[j])
        return sqrt(total)


@cython.final
cdef class RestrictedFunction(CompiledFunction):
    """`function` where `constraint` holds, and elsewhere the thesis' 1 / epsilon."""

    cdef CompiledFunction function
    cdef CompiledConstraint constraint

    def __init__(
        self, CompiledFunction function not None, CompiledConstraint constraint not None
    ):
        if function.n_features != constraint.n_features:
            raise ValueError("function and constraint must have the same variables.")
        self.function, self.constraint = function, constraint
        self.n_features = function.n_features
        self.has_gradient = function.has_gradient
        self.has_hessian = function.has_hessian

    def __reduce__(self):
        return type(self), (self.function, self.constraint)

    cdef double value(self, const double* x) noexcept nogil:
        if self.constraint.excludes(x):
            return 1 / DBL_EPSILON
        return self.function.value(x)

    cdef void gradient(self, const double* x, double* out) noexcept nogil:
        if self.constraint.excludes(x):
            memset(out, 0, self.n_features * sizeof(double))
        else:
            self.function.gradient(x, out)

    cdef void hessian(self, const double* x, double* out) noexcept nogil:
        if self.constraint.excludes(x):
            memset(out, 0, self.n_features * self.n_features * sizeof(double))
        else:
            self.function.hessian(x, out)
