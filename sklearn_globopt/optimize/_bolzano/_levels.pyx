"""What the bisections in one and in several variables have in common."""


cdef class Levels:
    def __init__(self, SlopeBound slope not None):
        self.slope = slope

    cdef int restart(self, double bound) except -1 nogil:
        raise NotImplementedError

    cdef bint begin(self, double depth) except -1 nogil:
        raise NotImplementedError

    cdef int place(self, double* point) except -1 nogil:
        raise NotImplementedError

    cdef bint take(self, double value) except -1 nogil:
        raise NotImplementedError
