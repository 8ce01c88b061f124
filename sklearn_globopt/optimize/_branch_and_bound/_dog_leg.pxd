cimport cython
from libcpp.vector cimport vector

from sklearn_globopt.optimize._branch_and_bound._differences cimport Site


cdef enum Progress:
    DESCENDING
    CONVERGED
    # No short step goes down, though the gradient is not small: a kink, noise, the
    # edge of the domain, or a wrong gradient.
    STALLED
    # The gradient was exactly 0 at the start, which says nothing about a minimum.
    FLAT


@cython.final
cdef class DogLeg:
    # One descent at a time in the unit cube. The owner evaluates the points.
    cdef Py_ssize_t n
    cdef Site here  # the lowest point so far
    cdef Progress progress
    cdef vector[double] target  # the point to try next, while DESCENDING

    cdef double _tol, _radius
    cdef double _steepest  # the largest slope that the descent has met
    cdef vector[double] _steepest_along  # the same, for each variable's derivative
    cdef Py_ssize_t _steps_left
    # The variable along which a last step tests the point; -1 before those tests.
    cdef Py_ssize_t _tested
    cdef bint _short_step_failed  # the last one, below tol; see `_bend`
    cdef bint _has_moved
    # The model is in units of `_scale`, the gradient's largest entry, so that no
    # product overflows. The Hessian is unknown until a step has shown curvature.
    cdef double _scale
    cdef bint _has_hessian
    cdef vector[double] _hessian
    # The slope, which is 0 for the variables held at a bound, and the others.
    cdef vector[double] _slope
    cdef vector[Py_ssize_t] _free
    cdef vector[double] _step, _newton, _product, _change, _factor
    cdef double _length, _predicted  # of the step, and the fall in the model
    cdef bint _is_shortest

    # The site needs its gradient, here and in `take`. `radius` bounds the first step.
    cdef int start(self, const Site* site, double radius) except -1 nogil

    # Learn from the trial at `target`, and move there if it is lower. One that is not
    # lower needs no gradient. `blur` is the length of the differences, or 0.
    cdef int take(self, const Site* site, double blur) except -1 nogil

    cdef int _plan(self) except -1 nogil
    cdef int _load_slope(self) except -1 nogil
    cdef int _bend(self) except -1 nogil
    cdef void _descend(self, double length) noexcept nogil
    cdef void _aim(self) noexcept nogil
    cdef double _curvature(self, const double* direction) noexcept nogil
    cdef int _update_hessian(self, const Site* site) except -1 nogil
    cdef void _test_next(self, double blur) noexcept nogil
