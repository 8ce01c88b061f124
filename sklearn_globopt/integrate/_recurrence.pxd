cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._trace._operations cimport Operation


cdef struct Node:
    Operation operation
    # A constant factor is on the right. For g(u) with a transcendental g, `right` is
    # the node g'(u), which may come later.
    Py_ssize_t left, right
    bint by_constant
    # The exponent of a power or a root.
    double exponent
    # At a kink, the sign of left - right (or of left) just after the start; 0 until a
    # coefficient has shown it.
    double side
    # How many factors that vary are multiplied in it: 100 for sin(t)**100.
    double factors


@cython.final
cdef class Recurrence:
    # The nodes start with t and the components of y.
    cdef vector[Node] nodes
    cdef vector[Py_ssize_t] outputs
    # Nodes that are not polynomials in their operands.
    cdef vector[Py_ssize_t] curved, kinks
    # Products and powers of so many factors that they may form a pulse.
    cdef vector[Py_ssize_t] products
    # The latest evaluation, a number for each node.
    cdef vector[double] values
    # The latest expansion, in x = (time - t) / scale: `order` numbers for each node.
    cdef vector[double] series
    cdef vector[double] scratch
    cdef Py_ssize_t order
    cdef unsigned long long noise_state

    # Returns whether the whole slope is finite.
    cdef bint evaluate(self, double t, const double* y, double* slope) noexcept

    # These two read the latest expansion, and return a value of x.
    cdef double resolved_until(self, double x, double least, double accuracy) noexcept
    cdef double first_kink(self, double x) noexcept

    # The most factors in a product whose latest series does not hold up to x, or 0.
    cdef double unresolved_factors(self, double x) noexcept

    cdef double _count_factors(self, const Node* node) noexcept
    cdef void _run(self, double t, const double* y, double noise) noexcept
    cdef double _random(self) noexcept
    cdef inline double _coefficient(self, Py_ssize_t position, Py_ssize_t k) noexcept
    cdef inline double* _row(self, Py_ssize_t position) noexcept
