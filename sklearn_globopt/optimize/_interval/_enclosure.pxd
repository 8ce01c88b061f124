from libcpp.vector cimport vector

from sklearn_globopt._trace._operations cimport Operation
from sklearn_globopt.optimize._interval._arithmetic cimport Interval
from sklearn_globopt.optimize._interval._elementary cimport Expansion, Regularity


cdef struct Node:
    Operation operation
    int left, right  # a missing operand is the spare constant at the end
    int start, end  # of its entries in `variables` and `slopes`; none if constant
    Regularity regularity
    Interval adjoint  # the derivative of the core by this node
    Expansion expansion


cdef class Enclosure:
    # Evaluates a tape of one output on boxes. evaluate, find_gradient and find_hessian
    # each use what the one before left.
    cdef readonly Py_ssize_t n_variables
    cdef vector[Node] nodes
    cdef int output
    # The derivatives are those of this node. The output depends on the variables only
    # through it, and rises strictly with it.
    cdef int core
    cdef bint has_undefined_constant

    # For each node, the variables that it depends on, ascending, and its slope in each.
    cdef vector[int] variables
    cdef vector[Interval] slopes

    cdef Interval value, core_value
    cdef Regularity regularity  # the least of any node

    # For each variable, the least of the nodes that depend on it. It tells what holds
    # along that variable, at any values of the others at which the function is defined.
    cdef vector[Regularity] regularity_in
    cdef vector[Interval] gradient

    # Row by row. An entry is valid if both its variables are SMOOTH.
    cdef vector[Interval] hessian

    # Sets the two values and regularity. With order 0, the two below may not follow.
    cdef void evaluate(self, const Interval* box, int order) noexcept nogil

    # Sets regularity_in and gradient; regularity must not be UNDEFINED.
    cdef void find_gradient(self) noexcept nogil

    cdef void find_hessian(self) noexcept nogil

    # Narrows the two values, given another enclosure of the core on the same box.
    cdef void narrow(self, Interval core_value) noexcept nogil

    cdef void evaluate_from(self, Py_ssize_t first, int order) noexcept nogil
    cdef int append_variables(self, const Node* u, const Node* v) except -1
    cdef int evaluate_pairs(self, sides, int order) except -1
    cdef void add_slopes(
        self, const Node* node, const Node* operand, Interval factor
    ) noexcept nogil
    cdef void add_square(self, const Node* u, Interval weight) noexcept nogil
    cdef void add_cross(
        self, const Node* u, const Node* v, Interval weight
    ) noexcept nogil
