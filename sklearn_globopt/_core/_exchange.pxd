cimport cython
from libcpp.vector cimport vector

from sklearn_globopt._core._batch cimport Batch
from sklearn_globopt._core._scaling cimport Scaling
from sklearn_globopt._core._search cimport Score, Search
from sklearn_globopt._core._tally cimport Tally


@cython.final
cdef class Exchange:
    # The driver's loop passes rows of the batch. The Python methods pass plain data,
    # and use the first row as their scratch space.
    cdef readonly Search search
    cdef readonly Batch batch
    cdef readonly Scaling scaling
    cdef readonly Tally tally

    cdef vector[double] _unit_points  # of the batch, row by row
    cdef vector[double] _unit_gradient
    cdef Score _best_shown
    # The points that were counted, and that a search with one start has not seen.
    cdef readonly set unseen

    # Write up to `room` proposals into the first rows, and return how many.
    cdef Py_ssize_t fill(self, Py_ssize_t room) except -1 nogil

    # Make x0 the first row, exactly as the user gave it.
    cdef int place_start(self, const double* point) except -1 nogil

    cdef list proposals(self, Py_ssize_t count, bint is_start)

    # For an evaluated row: enter it in the tally; let the search observe or adopt it.
    cdef int count_row(self, Py_ssize_t row) except -1 nogil
    cdef int show_row(self, Py_ssize_t row, bint adopted) except -1 nogil

    cdef int _add_row(self) except -1 nogil
