"""Groups the marked trials into roots, and encloses each in a bracket."""

from libc.math cimport INFINITY, fabs

from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.roots._chain cimport (
    BREAK,
    CROSSING,
    FIRST,
    LAST,
    TOUCH,
    ZERO,
    neighbour,
)

# Two roots are one, blurred by rounding, if f takes only a few sizes between them, all
# of them negligible beside its greatest values to the left and to the right.
cdef double MAX_NOISE_RATIO = 64
cdef double NOISE_SHARE = 1e-10
# What a constant cannot exclude counts towards a root's bracket up to this distance.
cdef double MAX_BRACKET = 0.01


cdef int find_brackets(
    Chain chain, double tol, double proof_tol, bint first_only, vector[Cluster]& out
) except -1 nogil:
    find_clusters(chain, tol, out)
    if first_only and out.size() > 1:
        out.resize(1)
    cdef size_t i
    for i in range(out.size()):
        out[i].start = widen(chain, out[i].start, -1, proof_tol)
        out[i].end = widen(chain, out[i].end, 1, proof_tol)
    return 0


cdef int find_clusters(
    Chain chain, double tol, vector[Cluster]& clusters
) except -1 nogil:
    cdef const Knot* knots = chain.knots.data()
    cdef vector[double] peak_after
    peak_after.resize(chain.knots.size())
    cdef double size, peak = 0
    cdef int knot = LAST
    while knot >= 0:
        if is_defined(&knots[knot]):
            peak = max(peak, fabs(knots[knot].z))
        peak_after[knot], knot = peak, knots[knot].left
    # The extremes of |f| since the last root, and its peak before.
    cdef double least = INFINITY, most = 0, peak_before = 0
    cdef bint is_root = False
    knot = FIRST
    while knot >= 0:
        size = fabs(knots[knot].z)
        if size != 0:
            least, most = min(least, size), max(most, size)
            is_root = chain.marks[knot] in (CROSSING, TOUCH)
        elif knot == FIRST or chain.marks[knots[knot].left] != ZERO:
            is_root = not chain.underflows(knot)
        if is_root:
            if not clusters.empty() and (
                knots[knot].x - knots[clusters.back().end].x <= tol
                or most <= min(
                    MAX_NOISE_RATIO * least,
                    NOISE_SHARE * min(peak_before, peak_after[knot]),
                )
            ):
                clusters.back().end = knot
            else:
                clusters.push_back(Cluster(knot, knot, knot))
            least, most = size if size != 0 else INFINITY, 0
        if is_defined(&knots[knot]):
            peak_before = max(peak_before, size)
        knot = knots[knot].right
    return 0


cdef int widen(Chain chain, int root, int side, double proof_tol) noexcept nogil:
    """The knot to one side of a root beyond which it, or a twin, cannot lie."""
    cdef const Knot* knots = chain.knots.data()
    cdef int end = root, knot = root, beyond = neighbour(&knots[root], side)
    if beyond >= 0 and knots[root].z != 0 and is_defined(&knots[beyond]):
        if chain.is_atom(root if side > 0 else beyond):
            end = beyond
    while (
        chain.constant_holds()
        and beyond >= 0
        and fabs(knots[beyond].x - knots[root].x) <= MAX_BRACKET
        and fabs(knots[knot].z) <= chain.constant * proof_tol
        and chain.marks[beyond] != BREAK
    ):
        if not chain.proven_margin(knot if side > 0 else beyond) > 0:
            end = beyond
        if chain.marks[beyond] in (ZERO, CROSSING, TOUCH):
            break
        knot, beyond = beyond, neighbour(&knots[beyond], side)
    return end
