from sklearn_globopt.optimize._bolzano._slope cimport SlopeBound


cdef class Levels:
    # Narrows the gap between `bound` and the record in rounds, each of which tries to
    # solve f(x) = c for levels c between them. Within a round, calls of `place` and
    # `take` alternate. The record is finite throughout.
    cdef SlopeBound slope
    # No value in the box is lower, if the constant and the first bound are valid.
    cdef double bound

    # Forget every proof, and start from a bound that may be -inf.
    cdef int restart(self, double bound) except -1 nogil

    # Start a round. Levels are never nearer to the record than `depth`, which is less
    # than the gap and far above the noise. Return false if `bound` can rise no more.
    cdef bint begin(self, double depth) except -1 nogil

    cdef int place(self, double* point) except -1 nogil

    # Take the value, which `slope` has noted. Return whether the round is over.
    cdef bint take(self, double value) except -1 nogil
