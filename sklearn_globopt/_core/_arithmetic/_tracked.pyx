"""Numbers that note each step on a tape, from which one sweep gives a gradient.

They compute as NumPy's floats do: outside a domain the result is NaN, not an error.

Each also carries its slope along one direction, which decides comparisons between
equal values. At a kink, all branches are thus taken as at a point just beside it, and
the gradient is that of one adjoining piece, never a mixture of several.

The chain rule gives 0 * inf at some smooth points. Two things avoid that without
guessing. A result that is the same all around the point, as x - x or x / inf, is a
constant and stays off the tape. And one that provably changes by o(h) at a distance h,
as norm(x)**2 at 0, ends the sweep.
"""

cimport cython
from libc cimport math
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, M_LN2, M_LN10, M_PI, NAN, isfinite, isinf, isnan
from libcpp.vector cimport vector

from sklearn_globopt._core._arithmetic cimport _number as f
from sklearn_globopt._core._arithmetic._number cimport (
    Elementary,
    Number,
    sinc_derivatives,
    value_of,
)

import numpy as np

from sklearn_globopt._core._arithmetic import _stand_ins
from sklearn_globopt._core._arithmetic._array import NumberArray

cdef tuple REALS = _stand_ins.REALS

cdef enum:
    CONSTANT = -1


cdef struct Operand:
    double value
    double slope
    Py_ssize_t position  # on the tape, or CONSTANT
    double growth  # At a distance h, the value changes by O(h^growth); 0 if unknown.


cdef struct Step:
    Py_ssize_t left, right
    double by_left, by_right  # the partial derivatives
    bint is_flat  # whether its growth is above 1


@cython.final
cdef class Tape:
    """The steps of one call. The first ones are the variables."""

    cdef vector[Step] steps
    cdef Py_ssize_t n_variables
    # Why a number refused to become a float, if one did.
    cdef readonly str refusal
    # Whether the direction decided a comparison.
    cdef readonly bint met_kink

    def start(self, const double[::1] point, const double[::1] direction):
        """Return the variables, as an array."""
        if not self.steps.empty() or direction.shape[0] != point.shape[0]:
            raise ValueError("A tape starts once, with a direction for each variable.")
        self.n_variables = point.shape[0]
        variables = np.empty(self.n_variables, object)
        cdef Py_ssize_t i
        for i in range(self.n_variables):
            self.steps.push_back(Step(CONSTANT, CONSTANT, 0, 0, False))
            variables[i] = self.number(Operand(point[i], direction[i], i, 1))
        return variables.view(NumberArray)

    def gradient(self, Tracked result not None):
        """Return the partial derivatives of `result`; NaN where they are undefined."""
        cdef Operand last
        self.read(result, &last)
        cdef vector[double] weights = vector[double](self.steps.size(), 0)
        # A step that the result does not use may be undefined. A weight of zero is
        # no such excuse: sqrt(x)**2 has it at 0, where its derivative is 1.
        cdef vector[char] is_used = vector[char](self.steps.size(), 0)
        cdef Py_ssize_t i
        cdef Step step
        if last.position != CONSTANT:
            weights[last.position] = NAN if isnan(last.value) else 1
            is_used[last.position] = True
        elif not isfinite(last.value):
            return np.full(self.n_variables, NAN)
        for i in range(last.position, self.n_variables - 1, -1):
            if not is_used[i]:
                continue
            step = self.steps[i]
            if step.is_flat and isfinite(weights[i]):
                continue
            if step.left != CONSTANT:
                weights[step.left] += weights[i] * step.by_left
                is_used[step.left] = True
            if step.right != CONSTANT:
                weights[step.right] += weights[i] * step.by_right
                is_used[step.right] = True
        gradient = np.empty(self.n_variables)
        cdef double[::1] view = gradient
        for i in range(self.n_variables):
            view[i] = weights[i]
        return gradient

    cdef Tracked number(self, Operand operand):
        cdef Tracked number = Tracked.__new__(Tracked)
        number.tape, number.operand = self, operand
        return number

    cdef Tracked constant(self, double value):
        return self.number(Operand(value, 0, CONSTANT, INFINITY))

    cdef bint read(self, value, Operand* operand) except -1:
        """Return whether `value` is a number that this arithmetic takes."""
        if type(value) is Tracked:
            if (<Tracked>value).tape is not self:
                raise TypeError("fun used a number that it kept from another call.")
            operand[0] = (<Tracked>value).operand
        elif isinstance(value, float) or isinstance(value, REALS):
            operand[0] = Operand(value, 0, CONSTANT, INFINITY)
        else:
            return False
        return True

    cdef Tracked write(
        self, double value, Operand a, double by_a, Operand b, double by_b
    ):
        """Note a step that is smooth wherever its partial derivatives are finite."""
        cdef double growth = 0
        if isfinite(value):
            # The terms of second order, and then those of first order.
            growth = 2 * min(a.growth, b.growth)
            growth = min(growth, linear_growth(a, by_a), linear_growth(b, by_b))
        return self.write_with(growth, value, a, by_a, b, by_b)

    cdef Tracked write_with(
        self, double growth, double value,
        Operand a, double by_a, Operand b, double by_b,
    ):
        if a.position == CONSTANT and b.position == CONSTANT:
            return self.constant(value)
        # The margin is for rounding, as in the growth of cbrt(x)**3.
        self.steps.push_back(
            Step(a.position, b.position, by_a, by_b, growth > 1 + 1e-9)
        )
        cdef double slope = (by_a * a.slope if a.position != CONSTANT else 0) + (
            by_b * b.slope if b.position != CONSTANT else 0
        )
        return self.number(Operand(value, slope, self.steps.size() - 1, growth))

    cdef double order(self, Operand a, Operand b) noexcept:
        """Return a number with the sign of a - b, just beside the point."""
        if a.value != b.value:
            return a.value - b.value
        if a.slope < b.slope or a.slope > b.slope:
            self.met_kink = True
            return a.slope - b.slope
        return 0


cdef Operand ZERO = Operand(0, 0, CONSTANT, INFINITY)


cdef inline Tape read_pair(left, right, Operand* a, Operand* b):
    """Return the tape of two operands, or None if one is of a foreign type."""
    cdef Tape tape = (<Tracked>(left if type(left) is Tracked else right)).tape
    return tape if tape.read(left, a) and tape.read(right, b) else None


@cython.final
@cython.no_gc
@cython.c_api_binop_methods(True)
cdef class Tracked(Number):
    cdef Tape tape
    cdef Operand operand

    def __init__(self):
        raise TypeError("Tracked numbers come from Tape.start.")

    def _standard_part(self):
        return self.operand.value

    def __repr__(self):
        return f"Tracked({self.operand.value!r})"

    def __format__(self, spec):
        return format(self.operand.value, spec)

    def __float__(self):
        self.tape.refusal = "it turns a value that depends on x into a float"
        raise TypeError(self.tape.refusal)

    def __bool__(self):
        return self.tape.order(self.operand, ZERO) != 0

    def __floor__(self):
        below = int(math.floor(self.operand.value))
        return below - (self < below)

    def __richcmp__(self, other, int operation):
        cdef Operand b
        if not self.tape.read(other, &b):
            return NotImplemented
        cdef double order = self.tape.order(self.operand, b)
        return (
            order < 0, order <= 0, order == 0, order != 0, order > 0, order >= 0
        )[operation]

    def __neg__(self):
        return self.tape.write(-self.operand.value, self.operand, -1, ZERO, 0)

    def __abs__(self):
        return -self if self.tape.order(self.operand, ZERO) < 0 else self

    def __add__(left, right):
        cdef Operand a, b
        cdef Tape tape = read_pair(left, right, &a, &b)
        if tape is None:
            return NotImplemented
        if swamps(a, b) or swamps(b, a):
            return tape.constant(a.value + b.value)
        return tape.write(a.value + b.value, a, 1, b, 1)

    def __sub__(left, right):
        cdef Operand a, b
        cdef Tape tape = read_pair(left, right, &a, &b)
        if tape is None:
            return NotImplemented
        if a.position == b.position or swamps(a, b) or swamps(b, a):
            return tape.constant(a.value - b.value)
        return tape.write(a.value - b.value, a, 1, b, -1)

    def __mul__(left, right):
        cdef Operand a, b
        cdef Tape tape = read_pair(left, right, &a, &b)
        if tape is None:
            return NotImplemented
        if is_zero(a) or is_zero(b) or absorbs(a, b) or absorbs(b, a):
            # A mask, as in x * (x > 0), which stays flat under a square root.
            return tape.constant(a.value * b.value)
        return tape.write(a.value * b.value, a, b.value, b, a.value)

    def __truediv__(left, right):
        cdef Operand a, b
        cdef Tape tape = read_pair(left, right, &a, &b)
        if tape is None:
            return NotImplemented
        cdef double ratio = a.value / b.value
        if absorbs(a, b) or absorbs(b, a) or (is_infinite(b) and is_steady(a)):
            return tape.constant(ratio)
        if a.position == b.position and has_steady_sign(a):
            return tape.constant(ratio)
        cdef double by_b = -ratio / b.value
        if math.fabs(by_b) < DBL_MIN and ratio != 0 and b.position != CONSTANT:
            # It underflows, though its product with a weight need not, as in the
            # logarithm of a logistic. So its two factors get a step each.
            a = tape.write(a.value, a, 1, b, -ratio).operand
            return tape.write(ratio, a, 1 / b.value, ZERO, 0)
        return tape.write(ratio, a, 1 / b.value, b, by_b)

    def __pow__(left, right, modulus):
        cdef Operand a, b
        cdef Tape tape = read_pair(left, right, &a, &b)
        if tape is None or modulus is not None:
            return NotImplemented
        if b.value == 2 and b.position == CONSTANT:
            return tape.write(a.value * a.value, a, 2 * a.value, b, 0)
        cdef double power = math.pow(a.value, b.value), by_a = 0, by_b = 0
        if is_constant_power(a, b, power):
            return tape.constant(power)
        if a.position != CONSTANT and b.value != 0:
            by_a = b.value * math.pow(a.value, b.value - 1)
        if b.position != CONSTANT and power != 0:
            by_b = power * math.log(a.value)
        if a.value == 0:
            return tape.write_with(
                a.growth * b.value if b.value > 0 and is_steady(b) else 0,
                power, a, by_a, b, by_b,
            )
        return tape.write(power, a, by_a, b, by_b)

    cdef object apply(self, Elementary function):
        cdef double x = self.operand.value, y = value_of(function, x)
        cdef double slope = NAN if isnan(y) else slope_of(function, x, y)
        if is_steady(self.operand) and is_out_of_range(function, y):
            return self.tape.constant(y)
        if isinf(slope) and isfinite(y) and is_root(function):
            return self.tape.write_with(
                self.operand.growth / (3 if function == f.CBRT else 2),
                y, self.operand, slope, ZERO, 0,
            )
        return self.tape.write(y, self.operand, slope, ZERO, 0)


cdef inline bint is_zero(Operand a) noexcept:
    return a.position == CONSTANT and a.value == 0


cdef inline bint is_infinite(Operand a) noexcept:
    return a.position == CONSTANT and isinf(a.value)


cdef inline bint is_steady(Operand a) noexcept:
    """Whether it is finite and continuous, which a value got through a pole is not."""
    return isfinite(a.value) and a.growth > 0


cdef inline bint has_steady_sign(Operand a) noexcept:
    return is_steady(a) and a.value != 0


cdef inline bint swamps(Operand a, Operand b) noexcept:
    """Whether `a` alone decides a sum with `b`, all around the point."""
    return is_infinite(a) and is_steady(b)


cdef inline bint absorbs(Operand a, Operand b) noexcept:
    """Whether `a` alone decides a product or ratio with `b`, all around the point."""
    return (is_zero(a) or is_infinite(a)) and has_steady_sign(b)


cdef bint is_constant_power(Operand a, Operand b, double power) noexcept:
    if is_zero(b) or (a.position == CONSTANT and a.value == 1) or absorbs(a, b):
        return True
    if is_infinite(b):
        return is_steady(a) and math.fabs(a.value) != 1
    # An overflow. With a small base it would be the edge of a pole.
    return isinf(power) and math.fabs(a.value) > 1 and is_steady(a) and is_steady(b)


cdef inline bint is_out_of_range(Elementary function, double y) noexcept:
    """Whether `y` has overflowed or underflowed, and so is the same nearby."""
    if y == 0:
        return function in (f.EXP, f.EXP2, f.ERFC, f.EXPIT)
    return isinf(y) and function in (f.EXP, f.EXP2, f.EXPM1, f.SINH, f.COSH)


cdef inline bint is_root(Elementary function) noexcept:
    """Whether it behaves as a root where its slope is infinite."""
    return function in (f.SQRT, f.CBRT, f.ARCSIN, f.ARCCOS, f.ARCCOSH)


cdef inline double linear_growth(Operand a, double by_a) noexcept:
    if a.position == CONSTANT or by_a == 0:
        return INFINITY
    return a.growth if isfinite(by_a) else 0


cdef double slope_of(Elementary function, double x, double y) noexcept:
    """The derivative at `x`, where the function's value is `y`."""
    cdef double[2] orders
    if function == f.EXP:
        return y
    elif function == f.EXPM1:
        return math.exp(x)
    elif function == f.EXP2:
        return y * M_LN2
    elif function == f.LOG:
        return 1 / x
    elif function == f.LOG1P:
        return 1 / (1 + x)
    elif function == f.LOG2:
        return 1 / (x * M_LN2)
    elif function == f.LOG10:
        return 1 / (x * M_LN10)
    elif function == f.SQRT:
        return 0.5 / math.fabs(y)
    elif function == f.CBRT:
        return 1 / (3 * y * y)
    elif function == f.SIN:
        return math.cos(x)
    elif function == f.COS:
        return -math.sin(x)
    elif function == f.TAN:
        return 1 + y * y
    elif function == f.ARCSIN:
        return 1 / math.sqrt((1 - x) * (1 + x))
    elif function == f.ARCCOS:
        return -1 / math.sqrt((1 - x) * (1 + x))
    elif function == f.ARCTAN:
        return 1 / (1 + x * x)
    elif function == f.SINH:
        return math.cosh(x)
    elif function == f.COSH:
        return math.sinh(x)
    elif function == f.TANH:
        return math.pow(math.cosh(x), -2)
    elif function == f.ARCSINH:
        return 1 / math.hypot(1, x)
    elif function == f.ARCCOSH:
        return 1 / (math.sqrt(x - 1) * math.sqrt(x + 1))
    elif function == f.ARCTANH:
        return 1 / ((1 - x) * (1 + x))
    elif function == f.ERF:
        return math.exp(-x * x) * 2 / math.sqrt(M_PI)
    elif function == f.ERFC:
        return math.exp(-x * x) * -2 / math.sqrt(M_PI)
    elif function == f.SINC:
        sinc_derivatives(M_PI * x, 2, orders)
        return M_PI * orders[1]
    return y * value_of(f.EXPIT, -x)
