"""The search for roots: clears the interval from one end, part by part."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, floor, fmod, isfinite, isnan
from libcpp.vector cimport vector

from sklearn_globopt._core._search cimport (
    NOTHING,
    VALUE,
    VALUE_AND_GRADIENT,
    Score,
    Trial,
)
from sklearn_globopt._core._trial cimport plain_trial
from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.roots._brackets cimport Cluster, find_brackets
from sklearn_globopt.roots._chain cimport CROSSING, FIRST, LAST, TOUCH, ZERO

from sklearn_globopt._core._result import Conclusion

# Multiplies the curvature seen. The number of trials grows only as its square root.
cdef double RELIABILITY = 8
# No interval is left longer than this, however unpromising. With a constant, the only
# purpose is to give the trials a chance to refute it.
cdef double LONGEST_STEP = 1.0 / 64
cdef double LONGEST_STEP_WITH_CONSTANT = 1.0 / 8
# Between two undefined trials.
cdef double LONGEST_VOID = 1.0 / 256
# Steps vary by this share, so that a periodic function does not look flat.
cdef double JITTER = 0.3
cdef double GOLDEN_RATIO = 0.6180339887498949
# Of the step at which two cones would just meet: to overshoot costs a second trial.
cdef double PROOF_STEP_SHARE = 0.9
# Outside the brackets, the proof's steps may shrink to this share of proof_tol.
cdef double FINEST_PROOF_SHARE = 1.0 / 32
# There, |f| must be this many times its rounding error.
cdef double NOISE_CLEARANCE = 8
# An exact zero beside a value this large is no underflow.
cdef double NORMAL_VALUE = 1e-290


@cython.final
cdef class Sweep(Search):
    def __init__(self, Chain chain not None, plan, Search minimizer not None):
        self.n_variables = 1
        self.chain, self.plan, self._minimizer = chain, plan._asdict(), minimizer
        self._refiner = Refiner(chain)
        self._fine_level = INFINITY

    def conclude(self):
        certificate = self.chain.certificate
        return Conclusion(
            "", contradiction="" if certificate is None else certificate.contradiction()
        )

    cdef int propose(self, double* point) except -1 nogil:
        if self._is_waiting:
            return NOTHING
        if self.chain.knots.size() < 2:
            self._pending = <double>self.chain.knots.size() - self.plan.from_right
        else:
            self._choose()
            if self._stage == DONE:
                return NOTHING
        point[0] = fabs(self._pending)
        self._is_waiting = True
        return VALUE_AND_GRADIENT if self.plan.uses_derivative else VALUE

    cdef int observe(self, const Trial* trial) except -1 nogil:
        cdef Knot knot = Knot(self._pending, trial.score.value, NAN, 0.0, -1, -1)
        if trial.gradient != NULL and isfinite(trial.gradient[0]):
            knot.dz = -trial.gradient[0] if self.plan.from_right else trial.gradient[0]
        self._is_waiting = False
        self._pass_is_idle = False
        self.iterations += 1
        if self.chain.knots.size() < 2:
            self.chain.insert(FIRST, knot)
            return 0
        cdef int interval = self.chain.locate(self._cursor, knot.x)
        cdef int new = self.chain.insert(interval, knot)
        if self._stage == MINIMIZING:
            self._cursor = new
            self._tell_minimizer(new, False)
            if knot.z == 0 or (
                self.chain.changes_sign(interval) and self.chain.changes_sign(new)
            ):
                self._stage, self._cursor = SWEEPING, FIRST
        elif knot.x < self.chain.knots[self._cursor].x:
            self._cursor = interval
        if self._stage == SWEEPING and self._refiner.focus < 0:
            # The interval before has a new witness.
            self._cursor = max(self.chain.knots[self._cursor].left, <int>FIRST)
        return 0

    cdef bint is_settled(self, int interval) noexcept nogil:
        cdef const Knot* a = &self.chain.knots[interval]
        cdef const Knot* b = &self.chain.knots[a.right]
        if self.chain.is_atom(interval):
            return not self._refiner.has_crossing(interval)
        if self._is_too_long(interval) or self.chain.changes_sign(interval):
            return False
        if not (is_defined(a) and is_defined(b)):
            return a.z == b.z and b.x - a.x <= LONGEST_VOID
        if self.chain.proven_margin(interval) > 0:
            return True
        if self._awaits_proof(interval):
            return False
        if b.x - a.x <= self.plan.tol:
            return True
        if self._is_lone_zero(interval) or self._is_lone_zero(a.right):
            return False
        return self.chain.looks_clear(interval, RELIABILITY)

    cdef int _choose(self) except -1 nogil:
        """Set the pending trial, or the stage DONE."""
        cdef double point
        while self._stage != DONE:
            if self._stage == MINIMIZING:
                if self._minimizer.propose(&point) != NOTHING:
                    self._pending = -point if self.plan.from_right else point
                    break
                self._stage, self._cursor = SWEEPING, FIRST
            elif self._refiner.focus >= 0:
                self._pending = self._refiner.next_trial()
                if not isnan(self._pending):
                    break
            elif self._ends_search(self._cursor):
                self._end_pass()
            elif self._visit(self._cursor):
                if self._refiner.focus < 0:
                    break
            elif self._cursor == LAST:
                self._end_pass()
            else:
                self._cursor = self.chain.knots[self._cursor].right
        return 0

    cdef int _end_pass(self) except -1 nogil:
        self._cursor = FIRST
        if not self._pass_is_idle:
            self._pass_is_idle = True
            return 0
        if self._extends_proof():
            return 0
        cdef double least = fabs(self.chain.knots[self.chain.lowest].z)
        if self._has_root or self._has_minimized or not 0 < least < INFINITY:
            self._stage = DONE
            return 0
        self._stage, self._has_minimized = MINIMIZING, True
        # Rising order, with the ends last, lets it insert each in constant time.
        cdef int knot = LAST if self.plan.from_right else FIRST
        while knot >= 0:
            if knot != FIRST and knot != LAST:
                self._tell_minimizer(knot, True)
            if self.plan.from_right:
                knot = self.chain.knots[knot].left
            else:
                knot = self.chain.knots[knot].right
        self._tell_minimizer(FIRST, True)
        return self._tell_minimizer(LAST, True)

    cdef bint _extends_proof(self) except -1 nogil:
        """Go on below proof_tol, if that can finish the proof at a bearable cost.

        The floor is there for the sides of a root, where a proof has no end, and it
        holds a proof to 1 / proof_tol trials. Under a loose constant it also stops
        the proof far from any root.
        """
        if not self.chain.constant_holds():
            return False
        cdef double level = PROOF_STEP_SHARE * self._least_open_value()
        cdef double lowest_level = max(
            0.5 * self.chain.constant * FINEST_PROOF_SHARE * self.plan.proof_tol,
            NOISE_CLEARANCE * self.chain.certificate.noise(),
        )
        if not lowest_level <= level < PROOF_STEP_SHARE * self._fine_level:
            return False
        if self.iterations + self._cost_of_proof(level) > 1 / self.plan.proof_tol:
            return False
        self._fine_level = level
        return True

    cdef double _least_open_value(self) except? -1 nogil:
        """The least |f| that a proof outside the brackets has yet to pass; or inf.

        The bottom of a near miss counts even if it is excluded itself, so that the
        outcome depends on f and not on where the trials fell.
        """
        cdef const Knot* knots = self.chain.knots.data()
        cdef vector[Cluster] brackets
        cdef Plan plan = self.plan
        find_brackets(self.chain, plan.tol, plan.proof_tol, plan.first_only, brackets)
        if brackets.empty() or not plan.first_only:
            brackets.push_back(Cluster(LAST, LAST, LAST))
        cdef Cluster bracket
        cdef double least = INFINITY
        cdef bint is_open = False
        cdef int knot = FIRST
        for bracket in brackets:
            while knots[knot].x < knots[bracket.start].x:
                if not self.chain.proven_margin(knot) > 0:
                    least, is_open = min(least, self.chain.clearance(knot)), True
                elif self._refiner.is_minimum(knot):
                    least = min(least, fabs(knots[knot].z))
                knot = knots[knot].right
            knot = bracket.end
        return least if is_open else INFINITY

    cdef double _cost_of_proof(self, double level) noexcept nogil:
        """About how many more trials exclude a root wherever |f| is above `level`."""
        cdef double step, cost = 0
        cdef double stride = 1 if self.plan.marches else 2 * PROOF_STEP_SHARE
        cdef int knot = FIRST
        while knot != LAST:
            if self.chain.clearance(knot) >= level and (
                self.chain.length(knot) <= self.plan.proof_tol
                and not self.chain.proven_margin(knot) > 0
            ):
                step = stride * self.chain.clearance(knot) / self.chain.constant
                cost += floor(self.chain.length(knot) / step)
            knot = self.chain.knots[knot].right
        return cost

    cdef int _tell_minimizer(self, int knot, bint is_past) except -1 nogil:
        cdef double point = fabs(self.chain.knots[knot].x)
        cdef Trial trial = plain_trial(&point, Score(0, fabs(self.chain.knots[knot].z)))
        if is_past:
            return self._minimizer.adopt(&trial)
        return self._minimizer.observe(&trial)

    cdef bint _ends_search(self, int knot) noexcept nogil:
        """Note a root at the cursor, and say whether it is all that was asked for."""
        cdef int left = self.chain.knots[knot].left
        cdef bint is_root = self.chain.marks[knot] in (CROSSING, TOUCH)
        if not is_root and left >= 0:
            if self.chain.marks[knot] == ZERO:
                is_root = fabs(self.chain.knots[left].z) > NORMAL_VALUE
            elif self.chain.marks[left] == ZERO:
                is_root = not self.chain.underflows(left)
        self._has_root |= is_root
        return is_root and self.plan.first_only

    cdef bint _visit(self, int knot) noexcept nogil:
        """Set a trial or start the refiner, if the knot or its interval needs it."""
        if self._starts_valley(knot):
            return True
        if knot == LAST or self.is_settled(knot):
            return False
        cdef int interval = knot, right = self.chain.knots[knot].right
        if self._may_refine(knot):
            if self._refiner.has_crossing(knot):
                self._refiner.start(knot, True)
                return True
            if self._starts_valley(right):
                return True
            # A nearer witness, due in any case, may spare this interval.
            if (
                right != LAST
                and self.chain.marks[right] not in (ZERO, CROSSING, TOUCH)
                and not self.chain.constant_holds()
                and self._is_too_long(right)
            ):
                interval = right
        self._pending = self.chain.knots[interval].x + self._offset(interval)
        return True

    cdef bint _starts_valley(self, int knot) noexcept nogil:
        if not self._refiner.has_valley(knot):
            return False
        cdef int left = self.chain.knots[knot].left
        if not (
            (knot == LAST or self._may_refine(knot))
            and (knot == FIRST or self._may_refine(left))
        ):
            return False
        # On noise, the steps into one valley make new ones without end.
        if knot != FIRST and knot != LAST and (
            self.chain.length(left) + self.chain.length(knot)
            < min(self.plan.tol, self._longest_step()) / 2
            and is_defined(&self.chain.knots[left])
            and is_defined(&self.chain.knots[self.chain.knots[knot].right])
        ):
            return False
        self._refiner.start(knot, False)
        return True

    cdef bint _may_refine(self, int interval) noexcept nogil:
        if self.plan.marches and self._awaits_proof(interval):
            return False
        return not self._is_too_long(interval)

    cdef bint _is_too_long(self, int interval) noexcept nogil:
        cdef double h = self.chain.length(interval)
        return h > self._longest_step() and not self.chain.is_atom(interval)

    cdef bint _awaits_proof(self, int interval) noexcept nogil:
        cdef const Knot* a = &self.chain.knots[interval]
        return (
            self.chain.constant_holds()
            and self.chain.length(interval) > self._proof_floor(interval)
            and not self.chain.proven_margin(interval) > 0
            and not self.chain.is_atom(interval)
            # No constant can prove anything of a stretch where f is 0.
            and not (
                a.z == self.chain.knots[a.right].z == 0
                and self.chain.length(interval) <= LONGEST_STEP
            )
        )

    cdef double _proof_floor(self, int interval) noexcept nogil:
        if self.chain.clearance(interval) >= self._fine_level:
            return 0
        return self.plan.proof_tol

    cdef bint _is_lone_zero(self, int knot) noexcept nogil:
        """Whether an exact zero seems to touch; it may be one of two crossings."""
        return self.chain.marks[knot] == ZERO and self.chain.is_corner(knot)

    cdef double _longest_step(self) noexcept nogil:
        if not self.chain.constant_holds():
            return min(self.plan.max_step, LONGEST_STEP)
        if self.plan.marches:
            return self.plan.max_step
        return min(self.plan.max_step, LONGEST_STEP_WITH_CONSTANT)

    cdef double _offset(self, int interval) noexcept nogil:
        """Where to divide an interval that is not settled, from its left end."""
        cdef double h = self.chain.length(interval), longest = self._longest_step()
        cdef double jitter = JITTER * fmod(self.iterations * GOLDEN_RATIO, 1)
        cdef double offset = 0.5 * h * (1 + 0.5 * JITTER - jitter)
        if h > 1.7 * longest:
            offset = longest * (1 - jitter)
        if self._awaits_proof(interval):
            if h > longest:
                offset = min(offset, self._proof_offset(interval))
            else:
                offset = self._proof_offset(interval)
        elif self._is_lone_zero(interval) and h <= longest:
            offset = min(offset, 0.9 * self.plan.tol)
        elif self._is_lone_zero(self.chain.knots[interval].right) and h <= longest:
            offset = max(offset, h - 0.9 * self.plan.tol)
        cdef double least = min(self.chain.resolution(interval), 0.5 * h)
        return max(least, min(offset, h - least))

    cdef double _proof_offset(self, int interval) noexcept nogil:
        cdef const Knot* a = &self.chain.knots[interval]
        cdef const Knot* b = &self.chain.knots[a.right]
        cdef double h = b.x - a.x, constant = self.chain.constant
        cdef double offset = fabs(a.z) / constant  # (4) of Abaffy and Galántai
        cdef double slope = 0
        if a.z == b.z == 0:
            return min(0.5 * h, LONGEST_STEP)
        if not self.plan.marches:
            # The next trial's own cone will clear about as much again.
            if a.left >= 0 and a.z != 0:
                slope = (fabs(a.z) - fabs(self.chain.knots[a.left].z)) / (
                    constant * self.chain.length(a.left)
                )
            offset *= max(1.0, PROOF_STEP_SHARE * 2 / (1 - min(slope, 0.8)))
            if not self.chain.changes_sign(interval):
                # (1.11) of the thesis: the middle of what the two cones leave open.
                offset = min(offset, 0.5 * (h + (fabs(a.z) - fabs(b.z)) / constant))
        cdef double least = min(0.99 * self._proof_floor(interval), 0.5 * h)
        return max(least, min(offset, h - least))
