"""The always convergent iteration (13) of Abaffy and Galántai, on the norm of f."""

cimport cython
from libc.math cimport INFINITY

from sklearn_globopt._core._search cimport NOTHING, VALUE, Search, Trial
from sklearn_globopt.optimize._bolzano._slope cimport SlopeBound
from sklearn_globopt.optimize._curves._walks cimport Walk

from sklearn_globopt._core._result import Conclusion

# Full steps would exclude roots on the curve alone. They fall short by this share of
# the norm, which is then a bound along the curve, and can pay for the way to the box.
cdef double RESERVE = 1.0 / 8
# What the curve may cost of that bound; rounding may take half of the rest.
cdef double LOSS = RESERVE / 2


def least_tol(SlopeBound slope not None, Walk walk not None):
    """Return the least `tol` with which a sweep must end in a root or in a proof."""
    return (slope.constant * walk.least_miss + 2 * slope.noise(0)) / LOSS


@cython.final
cdef class CurveSweep(Search):
    """Ends at the first norm within `tol`, or when the box is bounded away from 0."""

    cdef SlopeBound slope
    cdef Walk walk
    cdef double tol, bound
    # The user's, even once contradicted: at a jump, a raised one would grow for ever.
    cdef double constant
    cdef bint is_pending, has_ended

    def __init__(self, SlopeBound slope not None, Walk walk not None, double tol):
        self.slope, self.walk, self.tol, self.bound = slope, walk, tol, -INFINITY
        self.n_variables, self.constant = walk.n_variables, slope.constant
        # Any other curve costs steps for its fineness, and is refined only as needed.
        if walk.fills_space:
            walk.choose(LOSS * tol / slope.constant)

    def conclude(self):
        if self.slope.record <= self.tol:
            rule = f"A root is found: the norm of f is at most {self.tol:.3g}."
        else:
            rule = "There is no root in the box, if `lipschitz` holds."
        return Conclusion(
            rule,
            self.bound if self.slope.holds else -INFINITY,
            contradiction=self.slope.contradiction(),
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self.is_pending or self.has_ended:
            return NOTHING
        self.walk.locate(point)
        self.is_pending = True
        return VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef double norm = trial.score.value
        self.is_pending = False
        self.iterations += 1
        self.slope.note(trial.point, norm)
        if norm <= self.tol:
            self.has_ended = True
        elif (
            self.walk.skip()
            if norm == INFINITY
            else self.walk.advance((1 - RESERVE) * norm / self.constant)
        ):
            self.end_sweep()
        return 0

    cdef void end_sweep(self) noexcept nogil:
        cdef double least = self.slope.record, constant = self.constant
        cdef double bound = (
            RESERVE * least - constant * self.walk.miss - self.slope.noise(least)
        )
        if bound > 0:
            self.bound, self.has_ended = bound, True
        else:
            # By `least_tol`, only a contradiction can leave no finer curve to take.
            self.has_ended = least == INFINITY or not self.walk.choose(
                LOSS * least / constant
            )
