"""The candidate set and the garbage, and the paper's rules for splitting a box."""

cimport cython
from libc.math cimport INFINITY, NAN, isnan
from libcpp.algorithm cimport pop_heap, push_heap

# A box with one minimizer is cut at this share of the way from it to the farthest face.
cdef double CUT_SHARE = 0.25


@cython.final
cdef class Boxes:
    def __init__(self, Minimizers minimizers not None):
        self._minimizers = minimizers
        self.boxes.resize(1)
        self.boxes[0].lower.assign(minimizers.n, 0.0)
        self.boxes[0].upper.assign(minimizers.n, 1.0)
        self.boxes[0].axis = -1
        self._enqueue(0, INFINITY)

    cdef Py_ssize_t remove_best(self) noexcept nogil:
        cdef Py_ssize_t box
        while not self._candidates.empty():
            box = -self._candidates.front().second
            pop_heap(self._candidates.begin(), self._candidates.end())
            self._candidates.pop_back()
            # A box whose priority has changed has left older entries behind.
            if not isnan(self.boxes[box].priority):
                self.boxes[box].priority = NAN
                return box
        return -1

    cdef int add_sample(self, const double* point, double value) except -1 nogil:
        cdef Py_ssize_t i, box = self._locate(point, value)
        self.boxes[box].samples.push_back(self._sample_values.size())
        self._sample_values.push_back(value)
        for i in range(self._minimizers.n):
            self._sample_points.push_back(point[i])
        return 0

    cdef int add_minimizer(self, Py_ssize_t number) except -1 nogil:
        cdef Py_ssize_t box = self._locate(
            &self._minimizers.points[number * self._minimizers.n],
            self._minimizers.values[number],
        )
        self.boxes[box].minimizers.push_back(number)
        return 0

    cdef Py_ssize_t _locate(self, const double* point, double value) except -1 nogil:
        """Return the point's leaf, and move it up the candidates for that value."""
        cdef Py_ssize_t box = 0
        cdef const Box* node = &self.boxes[0]
        while node.axis >= 0:
            box = node.first_child + (point[node.axis] > node.cut)
            node = &self.boxes[box]
        if value < node.priority:
            self._enqueue(box, value)
        return box

    cdef int discard(self, Py_ssize_t box) except -1 nogil:
        self._garbage.push_back(box)
        return 0

    cdef int subdivide(self, Py_ssize_t box) except -1 nogil:
        """Cut between the minimizers, where they spread most; or halve the box."""
        cdef const Box* whole = &self.boxes[box]
        cdef Py_ssize_t count = whole.minimizers.size(), i, j, axis = 0
        cdef double mean, spread, widest = 0, cut = 0
        for i in range(self._minimizers.n if count > 1 else 0):
            mean = spread = 0
            for j in range(count):
                mean += self._coordinate(whole.minimizers[j], i) / count
            for j in range(count):
                spread += (self._coordinate(whole.minimizers[j], i) - mean) ** 2
            if spread > widest and whole.lower[i] < mean < whole.upper[i]:
                widest, axis, cut = spread, i, mean
        if widest == 0:
            for i in range(self._minimizers.n):
                if whole.upper[i] - whole.lower[i] > widest:
                    widest, axis = whole.upper[i] - whole.lower[i], i
            cut = 0.5 * (whole.lower[axis] + whole.upper[axis])
        return self._split(box, axis, cut)

    cdef int recycle(self) except -1 nogil:
        cdef Py_ssize_t box
        for box in self._garbage:
            if self.boxes[box].minimizers.size() == 1:
                self._split_beside_minimizer(box)
            else:
                self.subdivide(box)
        self._garbage.clear()
        return 0

    cdef double lowest_value(self, Py_ssize_t box) noexcept nogil:
        cdef double lowest = INFINITY
        cdef Py_ssize_t number
        for number in self.boxes[box].minimizers:
            lowest = min(lowest, self._minimizers.values[number])
        for number in self.boxes[box].samples:
            lowest = min(lowest, self._sample_values[number])
        return lowest

    cdef int _split_beside_minimizer(self, Py_ssize_t box) except -1 nogil:
        cdef const Box* whole = &self.boxes[box]
        cdef Py_ssize_t i, axis = 0
        cdef double x, way, farthest = -1, cut = 0
        for i in range(self._minimizers.n):
            x = self._coordinate(whole.minimizers[0], i)
            way = whole.upper[i] - x
            if x - whole.lower[i] > way:
                way = whole.lower[i] - x
            if abs(way) > farthest:
                farthest, axis, cut = abs(way), i, x + CUT_SHARE * way
        # A minimizer can drift out of its box when a lower point of its cluster is met.
        if not whole.lower[axis] < cut < whole.upper[axis]:
            return self.subdivide(box)
        return self._split(box, axis, cut)

    cdef int _split(self, Py_ssize_t box, Py_ssize_t axis, double cut) except -1 nogil:
        cdef Py_ssize_t first = self.boxes.size(), n = self._minimizers.n, number
        cdef bint is_above
        cdef Box spent  # frees what it is swapped with
        self.boxes.resize(first + 2)
        cdef Box* whole = &self.boxes[box]
        cdef Box* parts = &self.boxes[first]
        for number in range(2):
            parts[number].lower, parts[number].upper = whole.lower, whole.upper
            parts[number].axis = -1
        parts[0].upper[axis] = parts[1].lower[axis] = cut
        for number in whole.minimizers:
            parts[self._coordinate(number, axis) > cut].minimizers.push_back(number)
        for number in whole.samples:
            is_above = self._sample_points[number * n + axis] > cut
            parts[is_above].samples.push_back(number)
        cdef double inherited = self.lowest_value(box), lowest
        whole.lower.swap(spent.lower)
        whole.upper.swap(spent.upper)
        whole.minimizers.swap(spent.minimizers)
        whole.samples.swap(spent.samples)
        whole.axis, whole.cut, whole.first_child = axis, cut, first
        for number in range(first, first + 2):
            lowest = self.lowest_value(number)
            self._enqueue(number, lowest if lowest < INFINITY else inherited)
        return 0

    cdef int _enqueue(self, Py_ssize_t box, double value) except -1 nogil:
        self.boxes[box].priority = value
        self._candidates.push_back(pair[double, Py_ssize_t](-value, -box))
        push_heap(self._candidates.begin(), self._candidates.end())
        return 0

    cdef double _coordinate(self, Py_ssize_t minimizer, Py_ssize_t axis) noexcept nogil:
        return self._minimizers.points[minimizer * self._minimizers.n + axis]
