"""Index-AL and Index-LT: a search for constraints that are evaluated in order.

An interval has the number of its left knot, and the higher of its ends' indices. Its
characteristic is in the units of that function, so each index has its own ranking and
its own stop: with one for all, a constraint in small units would never be explored.
"""

cimport cython
from cython.operator cimport dereference
from libc.float cimport DBL_MIN
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, isfinite, isnan
from libcpp.set cimport multiset
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport NOTHING, VALUE, Search, Trial
from sklearn_globopt.optimize._univariate._index_proof cimport IndexedKnot, IndexProof
from sklearn_globopt.optimize._univariate._key_sequence cimport KeySequence
from sklearn_globopt.optimize._univariate._minorants cimport Dip
from sklearn_globopt.optimize._univariate._thresholds cimport (
    MAX_SLOPE,
    TIE_SHARE_OF_VALUE,
    VOID_LENGTH,
    VOID_LENGTH_WITHOUT_RECORD,
)

from sklearn_globopt._core._result import Conclusion
from sklearn_globopt.optimize._univariate import _messages


cdef inline double largest(multiset[double]& numbers) noexcept nogil:
    return 0 if numbers.empty() else dereference(numbers.rbegin())


@cython.final
cdef class IndexScheme(Search):
    """`constants` has a slope on [0, 1] for each function; if empty, they are tuned."""

    cdef int n_functions, start_cells
    cdef vector[double] constants
    cdef IndexProof proof  # None without constants from the user
    cdef double r, xi, tol

    # In order of x until `is_linked`; later knots are appended.
    cdef vector[IndexedKnot] knots
    cdef bint is_linked, is_waiting
    cdef int pending_interval
    cdef int top_index  # the highest seen
    cdef double top_value  # the least value of that index

    # For each index: its intervals' characteristics, with +inf for all others.
    cdef list owners
    cdef vector[void*] rankings
    # For each index: its knots' slopes and widths, and the maxima last rated with.
    cdef vector[multiset[double]] slopes, widths
    cdef vector[double] used_slope, used_width

    def __init__(
        self,
        int n_functions,
        constants,
        IndexProof proof,
        *,
        double r,
        double xi,
        double tol,
        int start_cells,
    ):
        self.n_variables, self.n_functions = 1, n_functions
        self.constants, self.proof = constants, proof
        self.r, self.xi, self.tol, self.start_cells = r, xi, tol, start_cells
        self.owners = [KeySequence() for _ in range(n_functions + 1)]
        for ranking in self.owners:
            self.rankings.push_back(<void*>ranking)
        self.slopes.resize(n_functions + 1)
        self.widths.resize(n_functions + 1)
        self.used_slope.resize(n_functions + 1)
        self.used_width.resize(n_functions + 1)

    def conclude(self):
        if self.proof is None or not self.is_linked:
            return Conclusion(_messages.UNPROVEN_RULE)
        return Conclusion(
            _messages.PROVEN_RULE,
            lower_bound=self.proof.lower_bound(self.knots.data()),
            contradiction=self.proof.contradiction(),
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self.is_waiting:
            return NOTHING
        cdef int interval
        if self.is_linked:
            interval = self.pending_interval = self.select()
            if interval < 0:
                return NOTHING
            point[0] = self.knots[interval].x + self.dip(interval).offset
        else:
            point[0] = self.missing_start()
        self.is_waiting = True
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        self.is_waiting = False
        self.iterations += 1
        if not self.is_linked:
            return self.adopt(trial)
        self.store(trial)
        return self.insert(self.pending_interval, self.make_knot(trial))

    cdef int adopt(self, const Trial* trial) except -1 nogil:
        self.store(trial)
        cdef IndexedKnot knot = self.make_knot(trial)
        cdef size_t place = 0
        while place < self.knots.size() and self.knots[place].x < knot.x:
            place += 1
        self.knots.insert(self.knots.begin() + place, knot)
        self.note_value(&knot)
        return self.link() if self.missing_start() < 0 else 0

    cdef double missing_start(self) noexcept nogil:
        """The leftmost end of a start cell that has no trial; or -1."""
        cdef int cell = 0
        cdef size_t i
        for i in range(self.knots.size()):
            cell += self.knots[i].x == <double>cell / self.start_cells
        return <double>cell / self.start_cells if cell <= self.start_cells else -1

    cdef int store(self, const Trial* trial) except -1 nogil:
        if self.knots.size() == <size_t>INT_MAX:
            raise MemoryError("A univariate search holds at most 2**31 - 1 trials.")
        return 0 if self.proof is None else self.proof.store(trial)

    cdef IndexedKnot make_knot(self, const Trial* trial) noexcept nogil:
        cdef int held = 0
        while held < trial.n_constraints and trial.constraints[held] <= 0:
            held += 1
        cdef double value = (
            trial.constraints[held] if held < trial.n_constraints else trial.score.value
        )
        cdef int index = held + 1 if isfinite(value) else 0
        return IndexedKnot(
            trial.point[0], index, value, -1, -1, self.knots.size(), 0, 0
        )

    cdef bint note_value(self, const IndexedKnot* knot) noexcept nogil:
        """Return whether the knot is a new record."""
        if knot.index > self.top_index or (
            0 < knot.index == self.top_index and knot.value < self.top_value
        ):
            self.top_index, self.top_value = knot.index, knot.value
            return True
        return False

    cdef int link(self) except -1 nogil:
        cdef int knot, index, count = self.knots.size()
        for knot in range(1, count):
            self.knots[knot - 1].right, self.knots[knot].left = knot, knot - 1
            for index in range(self.n_functions + 1):
                (<KeySequence>self.rankings[index]).split(
                    knot - 1, INFINITY, knot, INFINITY
                )
        self.is_linked = True
        for knot in range(count):
            self.check(knot)
            self.measure(knot)
        return self.rate_all()

    cdef int insert(self, int interval, IndexedKnot knot) except -1 nogil:
        cdef int new = self.knots.size(), index
        knot.left, knot.right = interval, self.knots[interval].right
        self.knots.push_back(knot)
        self.knots[interval].right = self.knots[knot.right].left = new
        for index in range(self.n_functions + 1):
            (<KeySequence>self.rankings[index]).split(interval, INFINITY, new, INFINITY)
        cdef bint is_stale = self.note_value(&knot)
        is_stale |= self.check(new)
        self.measure(interval)
        self.measure(new)
        self.measure(knot.right)
        for index in range(1, self.n_functions + 1):
            is_stale |= largest(self.slopes[index]) != self.used_slope[index]
            is_stale |= largest(self.widths[index]) != self.used_width[index]
        if is_stale:
            return self.rate_all()
        self.rate(self.knots[interval].left)
        self.rate(interval)
        self.rate(new)
        self.rate(knot.right)
        return 0

    cdef bint check(self, int knot) except -1 nogil:
        """Return whether the knot makes the search give up its constants."""
        if self.proof is None:
            return False
        if not self.proof.is_refuted:
            self.proof.check(self.knots.data(), knot)
        if self.constants.empty() or not self.proof.is_refuted:
            return False
        self.constants.clear()
        for knot in range(<int>self.knots.size()):
            self.measure(knot)
        return True

    cdef int measure(self, int number) except -1 nogil:
        """Bring a knot's slope and width up to date."""
        cdef IndexedKnot* knot = &self.knots[number]
        if knot.index == 0 or not self.constants.empty():
            return 0
        cdef multiset[double]* slopes = &self.slopes[knot.index]
        cdef multiset[double]* widths = &self.widths[knot.index]
        if knot.width > 0:
            slopes.erase(slopes.find(knot.slope))
            widths.erase(widths.find(knot.width))
        knot.slope = knot.width = 0
        cdef const IndexedKnot* other
        cdef double h
        cdef int side
        for side in range(2):
            number = knot.right if side else knot.left
            if number < 0:
                continue
            other = &self.knots[number]
            h = fabs(other.x - knot.x)
            knot.width = max(knot.width, h)
            if other.index == knot.index:
                knot.slope = max(knot.slope, fabs(other.value - knot.value) / h)
            elif other.index > knot.index:
                # The constraint holds at the other end, so it falls at least to 0.
                knot.slope = max(knot.slope, knot.value / h)
        slopes.insert(knot.slope)
        widths.insert(knot.width)
        return 0

    cdef double estimate(self, const IndexedKnot* knot) noexcept nogil:
        if knot.index == 0:
            return 1
        if not self.constants.empty():
            return self.constants[knot.index - 1]
        cdef double distant = self.used_slope[knot.index] * (
            knot.width / self.used_width[knot.index]
        )
        return min(self.r * max(knot.slope, distant, self.xi, DBL_MIN), MAX_SLOPE)

    cdef double height(self, const IndexedKnot* knot) noexcept nogil:
        """How far the knot's function must fall for a point to be of interest."""
        if knot.index == 0:
            return 0
        # With estimates, seek the least violation until something is feasible. Known
        # constants keep the level 0, which lets them prove that nothing is.
        if knot.index == self.n_functions or (
            knot.index == self.top_index and self.constants.empty()
        ):
            return knot.value - self.top_value
        return knot.value

    cdef Dip dip(self, int interval) noexcept nogil:
        cdef const IndexedKnot* a = &self.knots[interval]
        cdef const IndexedKnot* b = &self.knots[a.right]
        cdef double h = b.x - a.x, z0 = self.height(a), z1 = self.height(b)
        cdef double e0 = self.estimate(a), e1 = self.estimate(b), share = e1 / (e0 + e1)
        cdef bint has_record = self.top_index == self.n_functions
        cdef Dip dip = Dip(INFINITY, 0.5 * h)
        if a.index < b.index:
            dip = Dip(z1 - e1 * (h - z0 / e0), 0.5 * (h + z0 / e0))
        elif a.index > b.index:
            dip = Dip(z0 - e0 * (h - z1 / e1), 0.5 * (h - z1 / e1))
        elif a.index > 0:
            dip.characteristic = share * z0 + (1 - share) * z1 - share * e0 * h
            dip.offset = (z0 - z1) / (e0 + e1) + share * h
        elif h > (VOID_LENGTH if has_record else VOID_LENGTH_WITHOUT_RECORD):
            dip.characteristic = -h
        if isnan(dip.characteristic):
            dip.characteristic = INFINITY
        # An exact constant can put the trial on an end.
        if not a.x < a.x + dip.offset < b.x:
            dip.offset = 0.5 * h
        return dip

    cdef void rate(self, int interval) noexcept nogil:
        if interval < 0 or self.knots[interval].right < 0:
            return
        cdef const IndexedKnot* a = &self.knots[interval]
        cdef int index = max(a.index, self.knots[a.right].index)
        (<KeySequence>self.rankings[index]).set_key(
            interval, self.dip(interval).characteristic
        )

    cdef int rate_all(self) except -1 nogil:
        cdef int index, interval
        for index in range(1, self.n_functions + 1):
            self.used_slope[index] = largest(self.slopes[index])
            self.used_width[index] = largest(self.widths[index])
        for interval in range(<int>self.knots.size()):
            self.rate(interval)
        return 0

    cdef int select(self) noexcept nogil:
        """The best interval of the indices that have not met the stopping rule."""
        cdef int index, interval, chosen = -1
        cdef double least, lowest = INFINITY
        for index in range(self.n_functions + 1):
            least = (<KeySequence>self.rankings[index]).least()
            if least > 0 or least >= lowest:
                continue
            interval = (<KeySequence>self.rankings[index]).first_at_most(
                least * (1 - TIE_SHARE_OF_VALUE)
            )
            if self.length(interval) > self.tol:  # (2.3)
                chosen, lowest = interval, least
        return chosen

    cdef double length(self, int interval) noexcept nogil:
        return self.knots[self.knots[interval].right].x - self.knots[interval].x
