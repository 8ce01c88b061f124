"""Algorithm 2 of the univariate paper, which halves both the level and the interval."""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sklearn_globopt.optimize._bolzano._levels cimport Levels

# The step over a place where f is undefined, as a share of the whole interval.
cdef double SCAN_STEP = 1.0 / 512
# (13) only tends to a root. It has arrived within this share of the least depth; with
# a share of 1 it would report roots at once, and no bound would ever rise.
cdef double ROOT_SHARE = 0.25


cdef struct Piece:
    double left, right
    double value  # at the right end
    double bound


cdef enum Want:
    RIGHT_END
    LEFT_END
    MIDDLE
    STEP


@cython.final
cdef class LineLevels(Levels):
    """A round halves every open piece, and solves f = level on each half.

    The paper's stack would finish one piece before it bounds the next. Taken in rounds,
    the pieces raise the bound together, and are dropped against a better record.
    """

    cdef vector[Piece] pieces, halves  # of this round, and of the next
    cdef double closed_bound  # the least bound of all that has been dropped or cut off
    cdef double depth
    cdef Want want
    cdef double place_wanted
    cdef Piece half, left_half
    cdef bint is_left_waiting
    cdef double goal, level  # for `half`

    cdef int restart(self, double bound) except -1 nogil:
        self.pieces.clear()
        self.halves.clear()
        self.bound, self.closed_bound, self.is_left_waiting = bound, INFINITY, False
        self.want, self.place_wanted = RIGHT_END, 1
        return 0

    cdef bint begin(self, double depth) except -1 nogil:
        self.depth = depth
        if self.want == RIGHT_END:
            return True
        self.pieces.swap(self.halves)
        return self.open_piece()

    cdef int place(self, double* point) except -1 nogil:
        point[0] = self.place_wanted
        return 0

    cdef bint take(self, double value) except -1 nogil:
        if self.want == RIGHT_END:
            self.half = Piece(0, 1, value, self.bound)
            self.want, self.place_wanted = LEFT_END, 0
            return False
        if self.want == LEFT_END:
            self.bound_whole_interval(value)
            return True
        if self.want == MIDDLE:
            self.left_half = self.half
            self.left_half.right = self.half.left = self.place_wanted
            self.left_half.value, self.is_left_waiting = value, True
            value = self.aim()
        while not self.step(value):
            self.halves.push_back(self.half)
            if not self.is_left_waiting:
                return not self.open_piece()
            self.half, self.is_left_waiting = self.left_half, False
            value = self.aim()
        return False

    cdef int bound_whole_interval(self, double left_value) except -1 nogil:
        """The paper names no first bound; this one is Piyavskii's."""
        cdef double bound = left_value / 2 + (self.half.value - self.slope.constant) / 2
        if bound == INFINITY:
            bound = self.slope.record - self.slope.constant
        self.bound = max(self.bound, bound - self.slope.noise(bound))
        self.half.bound = self.bound
        self.halves.push_back(self.half)
        return 0

    cdef bint open_piece(self) noexcept nogil:
        """Ask for the middle of the next piece, or end the round and return false."""
        while not self.pieces.empty():
            self.half = self.pieces.back()
            self.pieces.pop_back()
            if self.half.bound < self.slope.record - self.depth:
                self.want = MIDDLE
                self.place_wanted = (self.half.left + self.half.right) / 2
                return True
            self.closed_bound = min(self.closed_bound, self.half.bound)
        cdef size_t i
        self.bound = self.closed_bound
        for i in range(self.halves.size()):
            self.bound = min(self.bound, self.halves[i].bound)
        return False

    cdef double aim(self) noexcept nogil:
        """Choose the level for `half`, stand at its right end, and return f there."""
        # The paper's level, unless a lower one is enough to drop the piece.
        self.goal = min(
            self.half.value / 2 + self.half.bound / 2, self.slope.record - self.depth
        )
        self.level = self.goal + self.slope.noise(self.slope.record)
        self.want, self.place_wanted = STEP, self.half.right
        return self.half.value

    cdef bint step(self, double value) noexcept nogil:
        """Ask for the next point of (13), or update `half` and return false."""
        cdef double height = value - self.level
        if self.goal <= self.half.bound:
            return False
        if height < ROOT_SHARE * self.depth:
            # Case (i). The step that led here proved the goal right of this place.
            if self.place_wanted < self.half.right:
                self.closed_bound = min(self.closed_bound, self.goal)
            self.half.right, self.half.value = self.place_wanted, value
            return False
        if value == INFINITY:
            self.place_wanted -= SCAN_STEP
        else:
            self.place_wanted -= height / self.slope.constant
        if self.place_wanted > self.half.left:
            return True
        # Case (ii).
        self.half.bound = self.goal
        return False
