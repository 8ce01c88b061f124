"""The kinds of objective and gradient, behind one compiled interface."""

from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.pycapsule cimport (
    PyCapsule_GetContext,
    PyCapsule_GetName,
    PyCapsule_GetPointer,
)
from libc.string cimport memcpy
from libcpp.vector cimport vector

from sklearn_globopt._core._function cimport CompiledFunction

import numpy as np

from sklearn_globopt._core._returns import as_numbers


cdef class Objective:
    def map_value(self, value):
        """Return what `evaluate` writes where the user's function gives `value`."""
        return value

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        raise NotImplementedError

    cdef const double* residuals(self, Py_ssize_t row) noexcept nogil:
        return NULL


cdef class Gradient:
    cdef int evaluate(self, const double* point, double* gradient) except -1 nogil:
        raise NotImplementedError


cdef int copy_returned(str name, returned, Py_ssize_t size, double* out) except -1:
    cdef const double[::1] numbers = as_numbers(name, returned, size)
    memcpy(out, &numbers[0], size * sizeof(double))
    return 0


cdef class PythonObjective(Objective):
    """``fun(x, *args)``, where x is a new array or, if `scalar`, a float."""

    def __init__(self, fun, tuple args, Py_ssize_t n_features, bint scalar):
        self.fun, self.args, self.scalar = fun, args, scalar
        self.n_features = n_features
        self.needs_gil = True
        buffer = np.empty(n_features)
        self.buffer, self.copy_buffer = buffer, buffer.copy

    cdef object call(self, const double* point):
        if self.scalar:
            x = point[0]
        else:
            memcpy(&self.buffer[0], point, self.n_features * sizeof(double))
            # The function may keep or overwrite its argument.
            x = self.copy_buffer()
        return self.fun(x, *self.args) if self.args else self.fun(x)

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        return self.evaluate_each(points, count, values)

    cdef int evaluate_each(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 with gil:
        cdef Py_ssize_t i
        for i in range(count):
            returned = self.call(points + i * self.n_features)
            if PyFloat_Check(returned):
                values[i] = PyFloat_AS_DOUBLE(returned)
            else:
                copy_returned("fun", returned, 1, values + i)
        return 0


cdef class VectorizedObjective(PythonObjective):
    """One call for a batch, with x of shape (n_features, count), or (count,)."""

    cdef int evaluate_each(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 with gil:
        batch = np.empty((count, self.n_features))
        cdef double[:, ::1] rows = batch
        memcpy(&rows[0, 0], points, count * self.n_features * sizeof(double))
        returned = self.fun(batch[:, 0] if self.scalar else batch.T, *self.args)
        return copy_returned("With vectorized=True, fun", returned, count, values)


cdef class ResidualObjective(PythonObjective):
    """The sum of squares of the `n_residuals` numbers that ``fun(x)`` returns."""

    cdef vector[double] rows

    def __init__(self, fun, Py_ssize_t n_features, Py_ssize_t n_residuals):
        super().__init__(fun, (), n_features, False)
        self.n_residuals = n_residuals

    cdef int evaluate_each(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 with gil:
        cdef Py_ssize_t i, j, size = self.n_residuals
        self.rows.resize(count * size)
        for i in range(count):
            returned = self.call(points + i * self.n_features)
            copy_returned("fun", returned, size, &self.rows[i * size])
            values[i] = 0
            for j in range(i * size, (i + 1) * size):
                values[i] += self.rows[j] * self.rows[j]
        return 0

    cdef const double* residuals(self, Py_ssize_t row) noexcept nogil:
        return &self.rows[row * self.n_residuals]


cdef class PythonGradient(Gradient):
    cdef PythonObjective jac

    def __init__(self, jac, tuple args, Py_ssize_t n_features, bint scalar):
        self.jac = PythonObjective(jac, args, n_features, scalar)
        self.needs_gil = True

    cdef int evaluate(self, const double* point, double* gradient) except -1 nogil:
        with gil:
            copy_returned("jac", self.jac.call(point), self.jac.n_features, gradient)
        return 0


ctypedef double (*OfNumber)(double) noexcept nogil
ctypedef double (*OfNumberWithData)(double, void*) noexcept nogil
ctypedef double (*OfArray)(int, double*) noexcept nogil
ctypedef double (*OfArrayWithData)(int, double*, void*) noexcept nogil


cdef class LowLevelObjective(Objective):
    """A ``scipy.LowLevelCallable`` with one of the signatures that quad takes."""

    cdef object owner
    cdef void* function
    cdef void* user_data
    cdef bint takes_array
    cdef bint takes_data
    cdef vector[double] args
    cdef vector[double] argument

    def __init__(
        self, fun, args, Py_ssize_t n_features, bint takes_array, bint takes_data
    ):
        capsule = tuple.__getitem__(fun, 0)
        self.owner = fun
        self.function = PyCapsule_GetPointer(capsule, PyCapsule_GetName(capsule))
        self.user_data = PyCapsule_GetContext(capsule)
        self.n_features = n_features
        self.takes_array, self.takes_data = takes_array, takes_data
        self.args = args
        self.argument.resize(n_features + self.args.size())

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(count):
            values[i] = self.call(points + i * self.n_features)
        return 0

    cdef double call(self, const double* point) noexcept nogil:
        if not self.takes_array:
            if self.takes_data:
                return (<OfNumberWithData>self.function)(point[0], self.user_data)
            return (<OfNumber>self.function)(point[0])
        # Filled anew for each call, as the function may overwrite it.
        cdef double* argument = self.argument.data()
        cdef int size = self.argument.size()
        cdef Py_ssize_t i
        for i in range(self.n_features):
            argument[i] = point[i]
        for i in range(self.n_features, size):
            argument[i] = self.args[i - self.n_features]
        if self.takes_data:
            return (<OfArrayWithData>self.function)(size, argument, self.user_data)
        return (<OfArray>self.function)(size, argument)


cdef class Derivative(Gradient):
    """The gradient in one variable, given as a function like the objective."""

    cdef Objective function

    def __init__(self, Objective function not None):
        self.function = function
        self.needs_gil = function.needs_gil

    cdef int evaluate(self, const double* point, double* gradient) except -1 nogil:
        return self.function.evaluate(point, 1, gradient)


cdef class CompiledObjective(Objective):
    cdef CompiledFunction function

    def __init__(self, CompiledFunction function not None):
        self.function = function
        self.n_features = function.n_features

    cdef int evaluate(
        self, const double* points, Py_ssize_t count, double* values
    ) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(count):
            values[i] = self.function.value(points + i * self.n_features)
        return 0


cdef class CompiledGradient(Gradient):
    cdef CompiledFunction function

    def __init__(self, CompiledFunction function not None):
        self.function = function

    cdef int evaluate(self, const double* point, double* gradient) except -1 nogil:
        self.function.gradient(point, gradient)
        return 0
