"""The lower bound of the index scheme, and the test of the constants behind it."""

cimport cython
from libc.math cimport INFINITY, isnan

from sklearn_globopt.optimize._univariate._certificate cimport Certificate
from sklearn_globopt.optimize._univariate._minorants cimport Knot


@cython.final
cdef class IndexProof:
    def __init__(self, certificates):
        cdef Certificate certificate
        self._owners = tuple(certificates)
        self._n_functions = len(self._owners)
        for certificate in self._owners:
            self._certificates.push_back(<void*>certificate)

    def contradiction(self):
        """Return the message for the first refuted constant, or an empty string."""
        for number, certificate in enumerate(self._owners):
            if certificate.is_refuted:
                name = f"lipschitz[{number}]" if self._n_functions > 1 else "lipschitz"
                return certificate.contradiction(name)
        return ""

    cdef int store(self, const Trial* trial) except -1 nogil:
        cdef Py_ssize_t i
        cdef double value
        for i in range(trial.n_constraints):
            value = trial.constraints[i]
            self._values.push_back(INFINITY if isnan(value) else value)
        self._values.push_back(trial.score.value)
        return 0

    cdef void check(self, const IndexedKnot* knots, int knot) noexcept nogil:
        cdef Py_ssize_t row = knots[knot].serial * self._n_functions
        cdef Knot undefined = Knot(0, INFINITY, 0, 0, -1, -1)
        cdef int i = 0
        if knots[knot].index == 0:
            while self._values[row + i] < INFINITY:
                i += 1
            (<Certificate>self._certificates[i]).check(&undefined, &undefined)
            self.is_refuted = True
        else:
            self._check_side(knots, knot, False)
            self._check_side(knots, knot, True)

    cdef void _check_side(
        self, const IndexedKnot* knots, int knot, bint to_right
    ) noexcept nogil:
        cdef Knot here = Knot(knots[knot].x, 0, 0, 0, -1, -1), there = here
        cdef int other = knot, i, m = self._n_functions
        for i in range(knots[knot].index):
            while other == knot or knots[other].index <= i:
                other = knots[other].right if to_right else knots[other].left
                if other < 0:
                    return
            here.z = self._values[knots[knot].serial * m + i]
            there.x, there.z = knots[other].x, self._values[knots[other].serial * m + i]
            (<Certificate>self._certificates[i]).check(
                &here if to_right else &there, &there if to_right else &here
            )
            self.is_refuted |= (<Certificate>self._certificates[i]).is_refuted

    cdef double lower_bound(self, const IndexedKnot* knots) except? -1:
        """The least value that the objective's cones allow where no constraint's bar.

        Of the feasible trials on one side, the nearest has the highest cone, since the
        trials agree with the constant.
        """
        if self.is_refuted:
            return -INFINITY
        cdef Certificate objective = self._owners[self._n_functions - 1]
        cdef double slope = objective.constant(), bound = INFINITY
        cdef double start, end, x, falling, rising
        cdef int knot = 0, before = -1, after = 0, right
        while knots[knot].right >= 0:
            right = knots[knot].right
            if knots[knot].index == self._n_functions:
                before = knot
            while after >= 0 and (
                knots[after].x <= knots[knot].x
                or knots[after].index < self._n_functions
            ):
                after = knots[after].right
            start = knots[knot].x + self._excluded_radius(&knots[knot])
            end = knots[right].x - self._excluded_radius(&knots[right])
            knot = right
            if start > end:
                continue
            if before < 0 and after < 0:
                return -INFINITY
            if before < 0 or after < 0:
                x = start if before < 0 else end
            else:
                x = 0.5 * (knots[before].x + knots[after].x) + (
                    0.5 * knots[before].value - 0.5 * knots[after].value
                ) / slope
                x = min(max(x, start), end)
            falling = rising = -INFINITY
            if before >= 0:
                falling = knots[before].value - slope * (x - knots[before].x)
            if after >= 0:
                rising = knots[after].value - slope * (knots[after].x - x)
            bound = min(bound, max(falling, rising))
        knot = 0
        while knot >= 0:
            if knots[knot].index == self._n_functions:
                objective.note_value(knots[knot].value)
                bound = min(bound, knots[knot].value)
            knot = knots[knot].right
        return bound - 2 * objective.noise() if bound < INFINITY else bound

    cdef double _excluded_radius(self, const IndexedKnot* knot) noexcept:
        """No point this close to the knot is feasible; 0 for a feasible knot."""
        if knot.index == self._n_functions:
            return 0
        cdef Certificate constraint = self._owners[knot.index - 1]
        constraint.note_value(knot.value)
        return max(knot.value - 2 * constraint.noise(), 0.0) / constraint.constant()
