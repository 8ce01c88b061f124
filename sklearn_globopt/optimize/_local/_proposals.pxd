cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint64_t
from libcpp.deque cimport deque
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

cdef enum:
    # No more points are made just to fill a batch, so that any size is safe to ask for.
    MAX_PENDING = 131072


cdef class Source:
    # One of several searches whose proposals share a queue.
    cdef Py_ssize_t n_pending  # a point that is held back counts too
    # NOTHING, unless a point is held back. If so, `readmit` it before asking for more.
    cdef int held_request
    cdef vector[double] held_point


cdef struct Proposal:
    PyObject* source  # NULL for a filler
    uint64_t key


@cython.final
cdef class Proposals:
    # The pending proposals, oldest first. A point is never pending twice: searches
    # that run side by side meet in the corners of the box. The caller keeps the
    # sources alive.
    cdef Py_ssize_t _n
    cdef deque[Proposal] _queue
    # All keys but perhaps the oldest, so that a batch of one allocates nothing.
    cdef unordered_set[uint64_t] _keys

    cdef Py_ssize_t size(self) noexcept nogil

    # Both return the request; or NOTHING, if the point is held back.
    cdef int admit(self, Source source, int request, double* point) except -1 nogil
    cdef int readmit(self, Source source, double* point) except -1 nogil

    # A point of a sequence that never repeats itself, and belongs to no source.
    cdef int add_filler(self) except -1 nogil

    # Each returns a source, or NULL for a filler. A proposal must be pending.
    cdef PyObject* newest(self) noexcept nogil
    cdef PyObject* pop_newest(self) noexcept nogil
    cdef PyObject* pop_oldest(self) noexcept nogil

    cdef PyObject* _release(self, Proposal proposal) noexcept nogil
