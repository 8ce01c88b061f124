"""The queue that leads each trial back to the search that proposed it."""

cimport cython
from libc.string cimport memcpy

from sklearn_globopt._core._random cimport random_bits
from sklearn_globopt._core._search cimport NOTHING


cdef inline uint64_t key_of(const double* point, Py_ssize_t n) noexcept nogil:
    """A collision only delays a point."""
    cdef uint64_t key = 0, bits = 0
    cdef Py_ssize_t i
    for i in range(n):
        memcpy(&bits, &point[i], sizeof(double))
        bits ^= key
        key = random_bits(&bits)
    return key


cdef class Source:
    pass


cdef inline void count_down(Source source) noexcept nogil:
    source.n_pending -= 1


@cython.final
cdef class Proposals:
    def __init__(self, Py_ssize_t n_variables):
        self._n = n_variables

    cdef Py_ssize_t size(self) noexcept nogil:
        return self._queue.size()

    cdef int admit(self, Source source, int request, double* point) except -1 nogil:
        if request == NOTHING:
            return NOTHING
        cdef uint64_t key = key_of(point, self._n)
        source.n_pending += 1
        if not self._queue.empty() and (
            key == self._queue.front().key or not self._keys.insert(key).second
        ):
            source.held_request = request
            source.held_point.assign(point, point + self._n)
            return NOTHING
        self._queue.push_back(Proposal(<PyObject*>source, key))
        return request

    cdef int readmit(self, Source source, double* point) except -1 nogil:
        cdef int request = source.held_request
        memcpy(point, source.held_point.data(), self._n * sizeof(double))
        source.held_request = NOTHING
        source.n_pending -= 1
        return self.admit(source, request, point)

    cdef int add_filler(self) except -1 nogil:
        self._queue.push_back(Proposal(NULL, 0))
        return 0

    cdef PyObject* newest(self) noexcept nogil:
        return self._queue.back().source

    cdef PyObject* pop_newest(self) noexcept nogil:
        cdef Proposal proposal = self._queue.back()
        self._queue.pop_back()
        return self._release(proposal)

    cdef PyObject* pop_oldest(self) noexcept nogil:
        cdef Proposal proposal = self._queue.front()
        self._queue.pop_front()
        return self._release(proposal)

    cdef PyObject* _release(self, Proposal proposal) noexcept nogil:
        if proposal.source != NULL:
            count_down(<Source>proposal.source)
            if not self._keys.empty():
                self._keys.erase(proposal.key)
        return proposal.source
