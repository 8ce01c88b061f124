from libcpp.vector cimport vector

from sklearn_globopt.optimize._interval._arithmetic cimport Interval
from sklearn_globopt.optimize._interval._enclosure cimport Enclosure
from sklearn_globopt.optimize._interval._newton cimport Newton


cdef class Reduction:
    # All that is done with one box: Figure 2 of Madsen and Zertchaninov. It removes no
    # global minimizer of the function on `domain`.
    cdef Py_ssize_t n
    cdef vector[Interval] domain
    cdef Enclosure on_box, at_point
    cdef Newton newton
    cdef vector[Interval] offsets

    # What `reduce` found. The point is in the box as it was given.
    cdef vector[Interval] point
    cdef double value  # an upper bound at the point; NaN unless it is proven defined
    cdef double noise  # the width that rounding gives to a value there
    cdef Interval range  # of the function on the box
    cdef bint has_shrunk  # enough to be reduced again without a split

    # Narrows the box, and returns whether it may hold a minimizer whose value is at
    # most `ceiling`. If not, only point and value are set.
    cdef bint reduce(self, Interval* box, double ceiling) noexcept nogil

    # Sets point, value and noise alone.
    cdef void probe(self, const Interval* box, int order) noexcept nogil

    # After `reduce`: the side to split, or -1 if no split can tell more.
    cdef Py_ssize_t choose_side(self, const Interval* box) noexcept nogil

    # The longest side that matters, as a share of the domain's.
    cdef double size(self, const Interval* box) noexcept nogil

    cdef bint use_monotonicity(self, Interval* box) noexcept nogil
    cdef bint is_smooth(self, const Interval* box) noexcept nogil
    cdef void bound_by_slopes(self, const Interval* box) noexcept nogil
    cdef void bound_by_curvature(self) noexcept nogil
    cdef double variation(self, const Interval* box, Py_ssize_t i) noexcept nogil
    cdef double total_variation(self, const Interval* box) noexcept nogil
    cdef double share(self, const Interval* box, Py_ssize_t i) noexcept nogil


cdef inline double cut_of(Interval side) noexcept nogil:
    """Where a side is probed and split: strictly inside, if any float is.

    It is off the middle, as a minimizer at a round share of the domain would otherwise
    lie on the cut in every variable, and so in 2**n boxes.
    """
    return min(side.lo + 0.4813 * (side.hi - side.lo), side.hi)
