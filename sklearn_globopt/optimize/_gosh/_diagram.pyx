"""The diagram of section 2 of the GOSH paper: value against Hölder width."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from sklearn_globopt.optimize._curves._position cimport from_numerator, minus, plus

cdef enum:
    # Half the height of a binary heap means half its cache misses.
    ARITY = 4


cdef inline bint precedes(Dot a, Dot b) noexcept nogil:
    return (a.value < b.value) | ((a.value == b.value) & (a.interval < b.interval))


cdef inline void sift_up(Dot* heap, size_t hole, Dot dot) noexcept nogil:
    while hole > 0 and precedes(dot, heap[(hole - 1) // ARITY]):
        heap[hole] = heap[(hole - 1) // ARITY]
        hole = (hole - 1) // ARITY
    heap[hole] = dot


cdef inline int push(vector[Dot]* heap, Dot dot) except -1 nogil:
    heap.push_back(dot)
    sift_up(heap.data(), heap.size() - 1, dot)
    return 0


cdef inline void pop(vector[Dot]* heap) noexcept nogil:
    cdef Dot* dots = heap.data()
    cdef size_t size = heap.size() - 1, hole = 0, first = 1, least, other
    while first + ARITY <= size:
        # Arithmetic in place of branches, whose outcomes no processor could predict.
        least = first + precedes(dots[first + 1], dots[first])
        other = first + 2 + precedes(dots[first + 3], dots[first + 2])
        least += (other - least) * precedes(dots[other], dots[least])
        dots[hole] = dots[least]
        hole, first = least, ARITY * least + 1
    if first < size:
        least = first
        for other in range(first + 1, size):
            if precedes(dots[other], dots[least]):
                least = other
        dots[hole] = dots[least]
        hole = least
    sift_up(dots, hole, dots[size])
    heap.pop_back()


@cython.final
cdef class Diagram:
    def __init__(self, int n_variables):
        width, whole = 1, 1 << 128
        cdef int depth
        for depth in range(1, MAX_DEPTH + 1):
            width *= 3
            self._widths[depth] = from_numerator(whole // width)
            self._abscissas[depth] = (0.5 / width) ** (1.0 / n_variables)  # (2.6)
        self._groups.resize(MAX_DEPTH + 1)
        self.intervals.push_back(
            Interval(from_numerator(whole // 2), INFINITY, -1, -1, 0)
        )

    cdef int trisect(self, int interval) except -1 nogil:
        if self.intervals.size() >= <size_t>INT_MAX - 1:
            raise MemoryError("GOSH holds at most 2**31 - 1 trials.")
        cdef int left = self.intervals.size(), right = left + 1
        cdef Interval old = self.intervals[interval]
        cdef int depth = old.depth + 1
        cdef Position width = self._widths[depth]
        self.intervals.push_back(
            Interval(minus(old.centre, width), INFINITY, old.left, interval, depth)
        )
        self.intervals.push_back(
            Interval(plus(old.centre, width), INFINITY, interval, old.right, depth)
        )
        self.intervals[interval] = Interval(old.centre, old.value, left, right, depth)
        if old.left >= 0:
            self.intervals[old.left].right = left
        if old.right >= 0:
            self.intervals[old.right].left = right
        # The whole curve is trisected before its centre has a value.
        if old.depth > 0:
            push(&self._groups[depth], Dot(old.value, interval))
        return 0

    cdef int set_value(self, int interval, double value) except -1 nogil:
        if value < self.intervals[self.record].value:
            self.record = interval
        self.intervals[interval].value = value
        return push(&self._groups[self.intervals[interval].depth], Dot(value, interval))

    cdef int enter_unvalued(self, int interval) except -1 nogil:
        cdef int depth = self.intervals[interval].depth
        return push(&self._groups[depth], Dot(INFINITY, interval))

    cdef int shallowest(self) except -1 nogil:
        while self._lowest(self._shallowest) == NULL:
            self._groups[self._shallowest].shrink_to_fit()
            self._shallowest += 1
        return self._shallowest

    cdef int nondominated(
        self, int last_depth, double threshold, int* out
    ) except -1 nogil:
        # The lower convex hull, from the widest group to the lowest dot. Each vertex
        # has the largest Hölder constant for which it is nondominated.
        cdef double widths[MAX_DEPTH + 1]
        cdef double values[MAX_DEPTH + 1]
        cdef double constants[MAX_DEPTH + 1]
        cdef int size = 0, depth, i
        cdef const Dot* dot
        cdef double constant
        for depth in range(self.shallowest(), last_depth + 1):
            dot = self._lowest(depth)
            if dot == NULL or (size > 0 and dot.value >= values[size - 1]):
                continue
            constant = INFINITY
            while size > 0:
                constant = (
                    (values[size - 1] - dot.value)
                    / (widths[size - 1] - self._abscissas[depth])
                )
                if constant <= constants[size - 1]:
                    break
                size -= 1
            out[size], values[size] = dot.interval, dot.value
            widths[size], constants[size] = self._abscissas[depth], constant
            size += 1
        # The widest interval passes (3.1) for a large enough constant.
        cdef int count = 1
        for i in range(1, size):
            if values[i] - constants[i] * widths[i] <= threshold:
                out[count] = out[i]
                count += 1
        return count

    cdef const Dot* _lowest(self, int depth) noexcept nogil:
        cdef vector[Dot]* heap = &self._groups[depth]
        while not heap.empty():
            if self.intervals[heap.front().interval].depth == depth:
                return heap.data()
            pop(heap)
        return NULL
