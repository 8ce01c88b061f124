"""A recorded function on a box: its range, gradient and Hessian."""

cimport cython
from libc.math cimport isfinite
from libc.string cimport memset

from sklearn_globopt.optimize._interval._arithmetic cimport (
    add,
    add_product,
    between,
    everything,
    exactly,
    is_zero,
    meet,
    multiply,
    square,
)
from sklearn_globopt.optimize._interval._elementary cimport (
    CONTINUOUS,
    SMOOTH,
    UNDEFINED,
    expand,
)

cdef extern from *:
    """
    #include <cfenv>
    #include <cfloat>
    static bool arithmetic_is_standard() {
    #if defined(__FAST_MATH__) || defined(_M_FP_FAST) || FLT_EVAL_METHOD == 2
        return false;
    #else
        volatile double least = DBL_MIN;
        volatile double half = least / 2;
        return std::fegetround() == FE_TONEAREST && half + half == least;
    #endif
    }
    """
    bint arithmetic_is_standard()

cdef Interval ZERO = exactly(0)


@cython.final
cdef class Enclosure:
    """Slopes go forward through the tape, each node keeping only its own variables.

    The Hessian is the sum, over the nodes, of a node's adjoint times its own second
    derivatives taken along the slopes of its operands; so sums cost nothing.
    """

    def __init__(self, tape, core=None):
        cdef Node node
        if not arithmetic_is_standard():
            raise RuntimeError(
                "Interval arithmetic needs IEEE doubles that round to nearest and "
                "underflow gradually. Code built with -ffast-math, or a change of the "
                "rounding mode, has turned that off in this thread."
            )
        (self.output,) = tape.outputs
        self.core = self.output if core is None else core
        self.n_variables = tape.n_inputs
        spare = len(tape.steps)
        memset(&node, 0, sizeof(Node))
        self.nodes.assign(spare + 1, node)
        for index, (operation, left, right, constant) in enumerate(tape.steps):
            node.operation, node.regularity = operation, SMOOTH
            node.left = spare if left < 0 else left
            node.right = spare if right < 0 else right
            node.expansion.value = exactly(constant)
            self.has_undefined_constant |= not isfinite(constant)
            node.start = self.variables.size()
            if index < self.n_variables:
                self.variables.push_back(index)
            self.append_variables(&self.nodes[node.left], &self.nodes[node.right])
            node.end = self.variables.size()
            self.nodes[index] = node
        # Those of the variables themselves stay at one.
        self.slopes.assign(self.variables.size(), exactly(1))
        self.regularity_in.resize(self.n_variables)
        self.gradient.resize(self.n_variables)
        self.hessian.resize(self.n_variables * self.n_variables)

    cdef int append_variables(self, const Node* u, const Node* v) except -1:
        """Merge the two ascending lists."""
        cdef int p = u.start, q = v.start, first, second
        while p < u.end or q < v.end:
            first = self.variables[p] if p < u.end else self.n_variables
            second = self.variables[q] if q < v.end else self.n_variables
            self.variables.push_back(min(first, second))
            p += first <= second
            q += second <= first
        return 0

    def enclose(self, sides):
        """Return regularity, value, gradient and Hessian; an interval is a pair."""
        self.evaluate_pairs(sides, 2)
        if self.regularity == UNDEFINED:
            return self.regularity, None, [], []
        self.find_gradient()
        self.find_hessian()
        return (
            self.regularity,
            (self.value.lo, self.value.hi),
            [(entry.lo, entry.hi) for entry in self.gradient],
            [(entry.lo, entry.hi) for entry in self.hessian],
        )

    def lower_bounds(self, sides):
        """Return a bound below each step; none if the function is nowhere defined."""
        self.evaluate_pairs(sides, 0)
        if self.regularity == UNDEFINED:
            return []
        cdef size_t k
        return [self.nodes[k].expansion.value.lo for k in range(self.nodes.size() - 1)]

    cdef int evaluate_pairs(self, sides, int order) except -1:
        cdef vector[Interval] box
        for lo, hi in sides:
            box.push_back(between(lo, hi))
        if <Py_ssize_t>box.size() != self.n_variables:
            raise ValueError("sides must have a pair for each variable.")
        self.evaluate(box.data(), order)
        return 0

    cdef void evaluate(self, const Interval* box, int order) noexcept nogil:
        cdef Py_ssize_t k
        self.regularity = UNDEFINED if self.has_undefined_constant else SMOOTH
        for k in range(self.n_variables):
            self.nodes[k].expansion.value = box[k]
        self.evaluate_from(self.n_variables, order)

    cdef void narrow(self, Interval core_value) noexcept nogil:
        self.nodes[self.core].expansion.value = meet(self.core_value, core_value)
        self.evaluate_from(max(self.core + 1, self.n_variables), 0)

    cdef void evaluate_from(self, Py_ssize_t first, int order) noexcept nogil:
        cdef Node* nodes = self.nodes.data()
        cdef Node* node
        cdef Py_ssize_t k
        for k in range(first, <Py_ssize_t>self.nodes.size() - 1):
            node = &nodes[k]
            if self.regularity == UNDEFINED:
                return
            if node.operation == Operation.CONSTANT:
                continue
            node.regularity = expand(
                node.operation,
                nodes[node.left].expansion.value,
                nodes[node.right].expansion.value,
                nodes[node.right].start == nodes[node.right].end,
                order,
                &node.expansion,
            )
            if node.regularity < self.regularity:
                self.regularity = node.regularity
        self.value = nodes[self.output].expansion.value
        self.core_value = nodes[self.core].expansion.value

    cdef void find_gradient(self) noexcept nogil:
        cdef Node* nodes = self.nodes.data()
        cdef Node* node
        cdef Py_ssize_t k, entry
        for k in range(self.n_variables):
            self.regularity_in[k], self.gradient[k] = SMOOTH, ZERO
        for k in range(self.n_variables, self.core + 1):
            node = &nodes[k]
            for entry in range(node.start, node.end):
                self.slopes[entry] = ZERO
                if node.regularity < self.regularity_in[self.variables[entry]]:
                    self.regularity_in[self.variables[entry]] = node.regularity
            if node.regularity < CONTINUOUS:
                node.expansion.da = node.expansion.db = everything()
            self.add_slopes(node, &nodes[node.left], node.expansion.da)
            self.add_slopes(node, &nodes[node.right], node.expansion.db)
        for entry in range(nodes[self.core].start, nodes[self.core].end):
            self.gradient[self.variables[entry]] = self.slopes[entry]

    cdef void add_slopes(
        self, const Node* node, const Node* operand, Interval factor
    ) noexcept nogil:
        cdef Py_ssize_t source, target = node.start
        cdef Interval* slopes = self.slopes.data()
        cdef bint is_one = factor.lo == 1 and factor.hi == 1
        if is_zero(factor):
            return
        for source in range(operand.start, operand.end):
            while self.variables[target] != self.variables[source]:
                target += 1
            if is_one and is_zero(slopes[target]):
                slopes[target] = slopes[source]
            elif not is_zero(slopes[source]):
                slopes[target] = add_product(slopes[target], factor, slopes[source])

    cdef void find_hessian(self) noexcept nogil:
        cdef Node* nodes = self.nodes.data()
        cdef Node* left
        cdef Node* right
        cdef Expansion* own
        cdef Interval adjoint
        cdef Py_ssize_t i, j, k, n = self.n_variables
        for k in range(n * n):
            self.hessian[k] = ZERO
        for k in range(<Py_ssize_t>self.nodes.size()):
            nodes[k].adjoint = ZERO
        nodes[self.core].adjoint = exactly(1)
        for k in range(self.core, n - 1, -1):
            own, adjoint = &nodes[k].expansion, nodes[k].adjoint
            left, right = &nodes[nodes[k].left], &nodes[nodes[k].right]
            if is_zero(adjoint):
                continue
            if left.start < left.end:
                left.adjoint = add_product(left.adjoint, adjoint, own.da)
                if not is_zero(own.daa):
                    self.add_square(left, multiply(adjoint, own.daa))
            if right.start < right.end:
                right.adjoint = add_product(right.adjoint, adjoint, own.db)
                if not is_zero(own.dbb):
                    self.add_square(right, multiply(adjoint, own.dbb))
                if left.start < left.end and not is_zero(own.dab):
                    self.add_cross(left, right, multiply(adjoint, own.dab))
        for i in range(n):
            for j in range(i):
                self.hessian[j * n + i] = self.hessian[i * n + j]

    cdef void add_square(self, const Node* u, Interval weight) noexcept nogil:
        """Add weight * u' u'^T to the lower triangle."""
        cdef Py_ssize_t p, q
        cdef Interval factor
        cdef Interval* row
        for p in range(u.start, u.end):
            row = &self.hessian[self.variables[p] * self.n_variables]
            factor = add_product(ZERO, weight, self.slopes[p])
            for q in range(u.start, p):
                row[self.variables[q]] = add_product(
                    row[self.variables[q]], factor, self.slopes[q]
                )
            row[self.variables[p]] = add_product(
                row[self.variables[p]], weight, square(self.slopes[p])
            )

    cdef void add_cross(
        self, const Node* u, const Node* v, Interval weight
    ) noexcept nogil:
        """Add weight * (u' v'^T + v' u'^T) to the lower triangle."""
        cdef Py_ssize_t p, q, i, j
        cdef Interval factor
        cdef Interval* entry
        for p in range(u.start, u.end):
            factor = add_product(ZERO, weight, self.slopes[p])
            for q in range(v.start, v.end):
                i, j = self.variables[p], self.variables[q]
                entry = &self.hessian[max(i, j) * self.n_variables + min(i, j)]
                entry[0] = add_product(
                    entry[0], add(factor, factor) if i == j else factor, self.slopes[q]
                )
