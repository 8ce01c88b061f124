"""The user's constraints, evaluated in one standard form."""

cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, isnan

from sklearn_globopt._core._function cimport CompiledConstraint
from sklearn_globopt._core._objective cimport PythonObjective

from sklearn_globopt._core._returns import as_numbers


cdef class Limits:
    def __init__(self, lower, upper):
        if len(lower) != len(upper) or not lower:
            raise ValueError("lower and upper must have the same, positive length.")
        self.lower, self.upper = lower, upper

    def describe(self):
        return {"lb": self.lower, "ub": self.upper}

    cdef int evaluate(self, const double* point) except -1 nogil:
        raise NotImplementedError

    cdef int append_to(
        self,
        const double* point,
        vector[double]* equalities,
        vector[double]* inequalities,
    ) except -1 nogil:
        cdef size_t i, j
        self.evaluate(point)
        for i in range(self.outputs.size()):
            j = i if self.lower.size() > 1 else 0
            if self.lower[j] == self.upper[j]:
                equalities.push_back(self.outputs[i] - self.lower[j])
                continue
            if self.lower[j] > -INFINITY:
                inequalities.push_back(self.lower[j] - self.outputs[i])
            if self.upper[j] < INFINITY:
                inequalities.push_back(self.outputs[i] - self.upper[j])
        return 0


cdef class LinearLimits(Limits):
    """`matrix` is flat, with a row for each of the limits."""

    cdef vector[double] matrix

    def __init__(self, matrix, lower, upper):
        super().__init__(lower, upper)
        self.matrix = matrix
        self.outputs.resize(self.lower.size())

    def describe(self):
        return {**super().describe(), "A": self.matrix}

    cdef int evaluate(self, const double* point) except -1 nogil:
        cdef size_t i, j, n = self.matrix.size() // self.outputs.size()
        for i in range(self.outputs.size()):
            self.outputs[i] = 0
            for j in range(n):
                self.outputs[i] += self.matrix[i * n + j] * point[j]
        return 0


cdef class CompiledLimits(Limits):
    cdef CompiledConstraint function

    def __init__(self, CompiledConstraint function not None, lower, upper):
        super().__init__(lower, upper)
        if len(lower) not in (1, function.n_outputs):
            raise ValueError("There must be one limit, or one for each output.")
        self.function = function
        self.outputs.resize(function.n_outputs)

    cdef int evaluate(self, const double* point) except -1 nogil:
        cdef Py_ssize_t i
        for i in range(self.function.n_outputs):
            self.outputs[i] = self.function.output(point, i)
        return 0


cdef class PythonLimits(Limits):
    cdef PythonObjective function
    cdef str name
    cdef object size  # None until the limits or the first call tell it

    def __init__(self, PythonObjective function not None, str name, lower, upper):
        super().__init__(lower, upper)
        self.function, self.name, self.needs_gil = function, name, True
        self.size = len(lower) if len(lower) > 1 else None

    cdef int evaluate(self, const double* point) except -1 nogil:
        return self.call(point)

    cdef int call(self, const double* point) except -1 with gil:
        returned = self.function.call(point)
        if self.size == 1 and PyFloat_Check(returned):
            self.outputs[0] = PyFloat_AS_DOUBLE(returned)
        else:
            self.outputs = as_numbers(self.name, returned, self.size).tolist()
            self.size = self.outputs.size()
        return 0


@cython.final
cdef class Constraints:
    def __init__(self, limits, bint in_order=False):
        cdef Limits one
        cdef size_t i
        self._owners = tuple(limits)
        self.n_given, self.in_order = len(self._owners), in_order
        for one in self._owners:
            self._limits.push_back(<void*>one)
            self.needs_gil |= one.needs_gil
            for i in range(one.lower.size()):
                self.has_equalities |= one.lower[i] == one.upper[i]

    def describe(self):
        """Return what is known of each constraint without calling it."""
        return [one.describe() for one in self._owners]

    def read(self, vector[double] point):
        """Evaluate at a point, and return the Readings."""
        self.evaluate(point.data())
        cdef list values = self.values
        if self.in_order:
            return {"ordered": values[:self.n_given - self.n_skipped]}
        return {"eq": values[:self.n_equalities], "ineq": values[self.n_equalities:]}

    cdef int restore(self, readings) except -1:
        if self.in_order:
            self.n_skipped = self.n_given - len(readings["ordered"])
            self.values = readings["ordered"] + [0.0] * self.n_skipped
        else:
            self.n_equalities = len(readings["eq"])
            self.values = readings["eq"] + readings["ineq"]
        return 0

    cdef int evaluate(self, const double* point) except -1 nogil:
        cdef size_t i
        if self.in_order:
            return self._evaluate_in_order(point)
        self.values.clear()
        self._inequalities.clear()
        for i in range(self._limits.size()):
            (<Limits>self._limits[i]).append_to(
                point, &self.values, &self._inequalities
            )
        self.n_equalities = self.values.size()
        self.values.insert(
            self.values.end(), self._inequalities.begin(), self._inequalities.end()
        )
        return 0

    cdef int _evaluate_in_order(self, const double* point) except -1 nogil:
        cdef Py_ssize_t i
        cdef double excess, largest
        self.values.assign(self.n_given, 0.0)
        for i in range(self.n_given):
            self._inequalities.clear()
            (<Limits>self._limits[i]).append_to(
                point, &self._inequalities, &self._inequalities
            )
            largest = -DBL_MAX
            for excess in self._inequalities:
                if excess > largest or isnan(excess):
                    largest = excess
            self.values[i], self.n_skipped = largest, self.n_given - 1 - i
            if not largest <= 0:
                break
        return 0
