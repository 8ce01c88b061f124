cimport cython
from libcpp.vector cimport vector

cdef enum:
    FANOUT = 16


cdef struct Branch:
    # The least key under each child; +inf in unused slots.
    double keys[FANOUT]
    # Branches, or items if this is a leaf.
    int children[FANOUT]
    int size
    int parent  # -1 at the root
    int slot  # the place of this branch among its parent's children
    bint is_leaf


@cython.final
cdef class KeySequence:
    # Starts with item 0, whose key is +inf. Keys are never NaN.
    cdef vector[Branch] branches
    cdef vector[int] leaf_of
    cdef int root

    cdef int clear(self) except -1 nogil

    cdef double least(self) noexcept nogil

    # The first item whose key is at most `threshold`; requires threshold >= least().
    cdef int first_at_most(self, double threshold) noexcept nogil

    cdef void set_key(self, int item, double key) noexcept nogil

    # Give `item` a new key, and put `new_item` straight after it.
    cdef int split(
        self, int item, double key, int new_item, double new_key
    ) except -1 nogil

    # Replace every key with keys[item], in linear time.
    cdef void set_all(self, const double* keys) noexcept nogil

    cdef int _add_branch(self, bint is_leaf) except -1 nogil
    cdef int _halve(self, int branch) except -1 nogil
    cdef void _insert(self, int branch, int slot, int child, double key) noexcept nogil
    cdef void _link(self, int branch, int slot) noexcept nogil
    cdef void _propagate(self, int branch) noexcept nogil
    cdef double _reload(self, int branch, const double* keys) noexcept nogil
