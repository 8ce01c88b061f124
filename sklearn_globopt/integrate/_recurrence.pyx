"""Taylor coefficients of a solution, by recurrences on the record of its equation."""

cimport cython
from libc cimport math
from libc.math cimport INFINITY, NAN, fabs, fmax, fmin, isfinite, isinf, isnan

from ._series cimport first_zero, has_converged, starts_late, variation

import numpy as np

# A tail this small beside the head puts the step inside the disc of convergence.
cdef double CONVERGING = 0.1
# Beyond this argument tanh is constant in floating point, and later exp is 0.
cdef double SATURATED = 16
cdef double SHRINK = 0.8
# Two evaluations agree if errors of this size in each operation can part them.
cdef double ROUNDING = 1e-13
# A product of this many factors is about as wide as they are.
cdef double FEW_FACTORS = 4


cdef inline double apply(const Node* node, double a, double b) noexcept:
    cdef Operation operation = node.operation
    if operation == Operation.ADD:
        return a + b
    elif operation == Operation.SUBTRACT:
        return a - b
    elif operation == Operation.MULTIPLY:
        return a * b
    elif operation == Operation.DIVIDE:
        return a / b
    elif operation == Operation.POWER:
        return math.pow(a, b)
    elif operation == Operation.MINIMUM:
        return a if a <= b or isnan(a) else b
    elif operation == Operation.MAXIMUM:
        return a if a >= b or isnan(a) else b
    elif operation == Operation.NEGATIVE:
        return -a
    elif operation == Operation.ABSOLUTE:
        return fabs(a)
    elif operation == Operation.SQUARE:
        return a * a
    elif operation == Operation.SQRT:
        return math.sqrt(a)
    elif operation == Operation.CBRT:
        return math.cbrt(a)
    elif operation == Operation.EXP:
        return math.exp(a)
    elif operation == Operation.EXPM1:
        return math.expm1(a)
    elif operation == Operation.LOG:
        return math.log(a)
    elif operation == Operation.LOG1P:
        return math.log1p(a)
    elif operation == Operation.SIN:
        return math.sin(a)
    elif operation == Operation.COS:
        return math.cos(a)
    elif operation == Operation.TAN:
        return math.tan(a)
    elif operation == Operation.ARCSIN:
        return math.asin(a)
    elif operation == Operation.ARCCOS:
        return math.acos(a)
    elif operation == Operation.ARCTAN:
        return math.atan(a)
    elif operation == Operation.SINH:
        return math.sinh(a)
    elif operation == Operation.COSH:
        return math.cosh(a)
    elif operation == Operation.TANH:
        return math.tanh(a)
    elif operation == Operation.ARCSINH:
        return math.asinh(a)
    elif operation == Operation.ARCCOSH:
        return math.acosh(a)
    elif operation == Operation.ARCTANH:
        return math.atanh(a)
    return NAN


cdef inline bint is_kink(Operation operation) noexcept:
    return operation in (Operation.ABSOLUTE, Operation.MINIMUM, Operation.MAXIMUM)


cdef inline bint is_power(Operation operation) noexcept:
    return operation in (Operation.POWER, Operation.SQRT, Operation.CBRT)


cdef inline bint saturates(Operation operation) noexcept:
    return operation in (Operation.EXP, Operation.COSH, Operation.TANH)


cdef inline double convolve(
    const double* a, const double* b, Py_ssize_t first, Py_ssize_t k
) noexcept:
    cdef double total = 0
    cdef Py_ssize_t j
    for j in range(first, k + 1):
        total += a[j] * b[k - j]
    return total


cdef inline Py_ssize_t first_change(const double* u, Py_ssize_t k) noexcept:
    """Return the least j in 1..k with a nonzero u[j], or else k + 1."""
    cdef Py_ssize_t j = 1
    while j <= k and u[j] == 0:
        j += 1
    return j


cdef inline double power_coefficient(
    const double* u, const double* v, double exponent, Py_ssize_t k
) noexcept:
    """For v = u**exponent, from u v' = exponent u' v."""
    cdef double total = 0
    cdef Py_ssize_t j
    if u[0] == 0:
        j = first_change(u, k)
        return 0 if j > k or k < exponent * j else NAN
    if isinf(u[0]) and exponent < 0:
        return 0
    for j in range(1, k + 1):
        total += (exponent * j - (k - j)) * u[j] * v[k - j]
    return total / (k * u[0])


cdef inline double chain_coefficient(
    const double* u, const double* derivative, Py_ssize_t k
) noexcept:
    """For v = g(u), from v' = g'(u) u'."""
    cdef double total = 0
    cdef Py_ssize_t j
    for j in range(1, k + 1):
        total += j * u[j] * derivative[k - j]
    if isnan(total) and first_change(u, k) > k:
        return 0
    return total / k


cdef inline double side_of(double gap) noexcept:
    return (gap > 0) - (gap < 0)


@cython.final
cdef class Recurrence:
    """Evaluates and expands the right-hand side that `program` holds."""

    def __init__(self, program):
        cdef Node node
        cdef Py_ssize_t position
        cdef double constant
        tape, derivatives = program
        self.outputs = tape.outputs
        for position, (operation, left, right, constant) in enumerate(tape.steps):
            node = Node(operation, left, right if right >= 0 else left, False, 0, 0, 0)
            if node.operation == Operation.MULTIPLY:
                if self.nodes[node.left].operation == Operation.CONSTANT:
                    node.left, node.right = node.right, node.left
            if right >= 0:
                node.by_constant = (
                    self.nodes[node.right].operation == Operation.CONSTANT
                )
            if node.operation == Operation.POWER:
                node.exponent = self.values[node.right]
            elif is_power(node.operation):
                node.exponent = 0.5 if node.operation == Operation.SQRT else 1.0 / 3
            node.factors = self._count_factors(&node)
            if node.factors > FEW_FACTORS and node.factors > fmax(
                self.nodes[node.left].factors, self.nodes[node.right].factors
            ):
                self.products.push_back(position)
            if position in derivatives:
                node.right = derivatives[position]
            if (
                position in derivatives
                or is_power(node.operation)
                or (node.operation == Operation.DIVIDE and not node.by_constant)
            ):
                self.curved.push_back(position)
            # The series of sqrt(u**2) goes on through zero, where the root turns back.
            if is_kink(node.operation) or node.exponent > 0:
                self.kinks.push_back(position)
            self.nodes.push_back(node)
            self.values.push_back(constant)

    def expand(self, double t, const double[::1] y, double scale, Py_ssize_t order):
        """Return the rows ``y^(k)(t) * scale**k / k!`` for k from 0 to `order`."""
        cdef Py_ssize_t n = self.outputs.size(), size = self.nodes.size()
        cdef Py_ssize_t i, k, position
        cdef Node* node
        coefficients = np.empty((order + 1, n))
        cdef double[:, ::1] rows = coefficients
        if order != self.order:
            self.series.assign(size * order, 0)
            self.scratch.resize(order)
            self.order = order
        self._run(t, &y[0], 0)
        for position in range(size):
            self._row(position)[0] = self.values[position]
        for position in self.kinks:
            node = &self.nodes[position]
            node.side = side_of(self.values[node.left] - self.values[node.right])
            if node.operation == Operation.ABSOLUTE:
                node.side = side_of(self.values[node.left])
        if order > 1:
            self._row(0)[1] = scale
        for i in range(n):
            rows[0, i] = y[i]
        for k in range(1, order + 1):
            for i in range(n):
                rows[k, i] = scale * self._row(self.outputs[i])[k - 1] / k
            if k < order:
                for i in range(n):
                    self._row(i + 1)[k] = rows[k, i]
                for position in range(n + 1, size):
                    self._row(position)[k] = self._coefficient(position, k)
        return coefficients

    def agrees(self, double t, const double[::1] y, const double[::1] slope):
        """Whether the record gives `slope` at this point, to rounding."""
        cdef vector[double] exact
        cdef vector[Py_ssize_t] doubtful
        cdef Py_ssize_t i, _
        cdef double value, spread
        exact.resize(self.outputs.size())
        self.evaluate(t, &y[0], exact.data())
        for i in range(slope.shape[0]):
            if not isfinite(exact[i]):
                if isfinite(slope[i]):
                    return False
            elif not fabs(exact[i] - slope[i]) <= ROUNDING * fabs(exact[i]):
                doubtful.push_back(i)
        # A sum that cancels depends on the order of its terms. Random errors show by
        # how much.
        cdef vector[Py_ssize_t] remaining
        for _ in range(8):
            if doubtful.empty():
                break
            self._run(t, &y[0], ROUNDING)
            remaining.clear()
            for i in doubtful:
                value = self.values[self.outputs[i]]
                spread = INFINITY if isnan(value) else fabs(value - exact[i])
                if not fabs(exact[i] - slope[i]) <= spread:
                    remaining.push_back(i)
            doubtful.swap(remaining)
        return doubtful.empty()

    cdef bint evaluate(self, double t, const double* y, double* slope) noexcept:
        cdef size_t i
        cdef bint is_finite = True
        self._run(t, y, 0)
        for i in range(self.outputs.size()):
            slope[i] = self.values[self.outputs[i]]
            is_finite = is_finite and isfinite(slope[i])
        return is_finite

    cdef double resolved_until(self, double x, double least, double accuracy) noexcept:
        """Shorten a step, not below `least`, until the series of each node holds.

        A node may be too small to show in the solution now, and large within the step.
        """
        cdef Py_ssize_t position, degree = self.order - 1
        cdef const Node* node
        cdef const double* u
        cdef double start = x
        for position in self.curved:
            node = &self.nodes[position]
            u = self._row(node.left)
            while x > least and not has_converged(
                self._row(position), degree, x, CONVERGING
            ):
                x *= SHRINK
            if saturates(node.operation) and fabs(u[0]) > SATURATED:
                while x > least and variation(u, degree, x) > fabs(u[0]) / 2:
                    x *= SHRINK
        for position in self.kinks:
            node = &self.nodes[position]
            # The branch not taken does not show in the solution either.
            while is_kink(node.operation) and x > least and not (
                has_converged(self._row(node.left), degree, x, accuracy)
                and has_converged(self._row(node.right), degree, x, accuracy)
            ):
                x *= SHRINK
        return fmin(start, fmax(x, least))

    cdef double first_kink(self, double x) noexcept:
        """Return the first place before `x` where a branch ends, or else infinity."""
        cdef Py_ssize_t position, k
        cdef const Node* node
        cdef double first = INFINITY
        for position in self.kinks:
            node = &self.nodes[position]
            for k in range(self.order):
                if node.operation in (Operation.MINIMUM, Operation.MAXIMUM):
                    self.scratch[k] = self._row(node.left)[k] - self._row(node.right)[k]
                else:
                    self.scratch[k] = self._row(position)[k]
            first = fmin(
                first, first_zero(self.scratch.data(), self.order - 1, fmin(first, x))
            )
        return first

    cdef double unresolved_factors(self, double x) noexcept:
        """Waiting for these to converge would never pass a zero of sin(t)**100."""
        cdef Py_ssize_t position, degree = self.order - 1
        cdef const double* u
        cdef double most = 0
        for position in self.products:
            u = self._row(position)
            if starts_late(u, degree) or not has_converged(u, degree, x, CONVERGING):
                most = fmax(most, self.nodes[position].factors)
        return most

    cdef double _count_factors(self, const Node* node) noexcept:
        if node.operation in (Operation.VARIABLE, Operation.CONSTANT):
            return node.operation == Operation.VARIABLE
        cdef double left = self.nodes[node.left].factors
        cdef double right = self.nodes[node.right].factors
        if node.operation in (Operation.MULTIPLY, Operation.SQUARE, Operation.DIVIDE):
            return left + right
        return fmax(left * fmax(fabs(node.exponent), 1), right)

    cdef void _run(self, double t, const double* y, double noise) noexcept:
        cdef size_t position, n = self.outputs.size()
        cdef double* values = self.values.data()
        cdef const Node* node
        cdef double a
        values[0] = t
        for position in range(n):
            values[position + 1] = y[position]
        for position in range(n + 1, self.nodes.size()):
            node = &self.nodes[position]
            if node.operation != Operation.CONSTANT:
                a = values[node.left]
                if noise:
                    a *= 1 + noise * self._random()
                values[position] = apply(node, a, values[node.right])

    cdef double _random(self) noexcept:
        """Draw from [-1, 1) by a linear congruence."""
        self.noise_state = self.noise_state * 6364136223846793005ULL + 1
        return math.ldexp(<double>(self.noise_state >> 11), -52) - 1

    cdef inline double _coefficient(self, Py_ssize_t position, Py_ssize_t k) noexcept:
        """Compute coefficient k > 0 of a node, after those of the nodes before it."""
        cdef Node* node = &self.nodes[position]
        cdef Operation operation = node.operation
        if operation == Operation.CONSTANT:
            return 0
        cdef const double* a = self._row(node.left)
        cdef const double* b = self._row(node.right)
        cdef const double* own = self._row(position)
        if operation == Operation.ADD:
            return a[k] + b[k]
        if operation == Operation.SUBTRACT:
            return a[k] - b[k]
        if operation == Operation.NEGATIVE:
            return -a[k]
        if operation == Operation.MULTIPLY:
            return a[k] * b[0] if node.by_constant else convolve(a, b, 0, k)
        if operation == Operation.SQUARE:
            return convolve(a, a, 0, k)
        if operation == Operation.DIVIDE:
            if isinf(b[0]):
                return 0
            return (a[k] if node.by_constant else a[k] - convolve(b, own, 1, k)) / b[0]
        if is_power(operation):
            return power_coefficient(a, own, node.exponent, k)
        if operation == Operation.ABSOLUTE:
            node.side = node.side or side_of(a[k])
            return node.side * a[k]
        if is_kink(operation):
            node.side = node.side or side_of(a[k] - b[k])
            if node.side == 0 and a[k] != b[k]:
                return NAN
            return a[k] if (node.side > 0) == (operation == Operation.MAXIMUM) else b[k]
        return chain_coefficient(a, b, k)

    cdef inline double* _row(self, Py_ssize_t position) noexcept:
        return self.series.data() + position * self.order
