from sklearn_globopt._core._arithmetic._number cimport Elementary, Number
from sklearn_globopt.grossone._series cimport Series


cdef class Gross(Number):
    # Settled, and never changed once the number has been handed out.
    cdef Series series

    cdef object apply(self, Elementary function)
