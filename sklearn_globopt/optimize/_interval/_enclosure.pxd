from libcpp.vector cimport vector

from sklearn_globopt._trace._operations cimport Operation
from sklearn_globopt.optimize._interval._arithmetic cimport Interval
from sklearn_globopt.optimize._interval._elementary cimport Expansion, Regularity


cdef struct Node:
    Operation operation
    int left, right  # a missing operand is the spare constant at the end
    int start, end  # of its entries in `variables` and `slopes`; none if constant
    Regularity regularity
    Interval adjoint  # the derivative of the output by this node
    Expansion expansion


cdef class Enclosure:
    # Evaluates a tape of one output on boxes. The three methods must be called in
    # order, as each uses what the one before it left.
    cdef readonly Py_ssize_t n_variables
    cdef vector[Node] nodes
    cdef int output
    cdef bint has_undefined_constant

    # For each node, the variables that it depends on, ascending, and its slope in each.
    cdef vector[int] variables
    cdef vector[Interval] slopes

    cdef Interval value
    cdef Regularity regularity  # the least of any node

    # For each variable, the least of the nodes that depend on it. It tells what holds
    # along that variable, at any values of the others at which the function is defined.
    cdef vector[Regularity] regularity_in
    cdef vector[Interval] gradient

    # Row by row. An entry is valid if both its variables are SMOOTH.
    cdef vector[Interval] hessian

    # Sets value and regularity. With order 0, the two below may not follow.
    cdef void evaluate(self, const Interval* box, int order) noexcept nogil

    # Sets regularity_in and gradient; regularity must not be UNDEFINED.
    cdef void find_gradient(self) noexcept nogil

    cdef void find_hessian(self) noexcept nogil

    cdef void add_slopes(
        self, const Node* node, const Node* operand, Interval factor
    ) noexcept nogil
    cdef void add_square(self, const Node* u, Interval weight) noexcept nogil
    cdef void add_cross(
        self, const Node* u, const Node* v, Interval weight
    ) noexcept nogil
