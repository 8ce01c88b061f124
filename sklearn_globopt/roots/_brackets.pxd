from libcpp.vector cimport vector

from sklearn_globopt.roots._chain cimport Chain


cdef struct Cluster:
    int root  # its first root
    int start, end  # the knots that enclose it


# The roots in the order of the search, each with what a constant cannot exclude beside
# it. The chain must hold both ends, and `out` must be empty.
cdef int find_brackets(
    Chain chain, double tol, double proof_tol, bint first_only, vector[Cluster]& out
) except -1 nogil
