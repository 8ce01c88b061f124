from sklearn_globopt._trace._operations cimport Operation
from sklearn_globopt.optimize._interval._arithmetic cimport Interval


# What is proven of an operation on a box of operands; each implies those before it
# from PARTIAL on. The last two hold a little beyond the box too, so that a kink on
# the face between two boxes belongs to both.
cpdef enum Regularity:
    UNDEFINED  # at every point
    PARTIAL  # nothing: it may be undefined at some points
    CONTINUOUS
    LIPSCHITZ
    SMOOTH


# An operation on operands a and b. `value` holds its values wherever it is defined.
# From CONTINUOUS on, the difference of any two values is in da * (the difference in
# a) + db * (that in b). With SMOOTH, all five hold the partial derivatives.
cdef struct Expansion:
    Interval value
    Interval da, db
    Interval daa, dab, dbb


# Sets the derivatives up to `order` that the operation has; the caller zeroes the
# others once. Those by b are not set for a power whose exponent is a constant.
cdef Regularity expand(
    Operation operation,
    Interval a,
    Interval b,
    bint b_is_constant,
    int order,
    Expansion* out,
) noexcept nogil
