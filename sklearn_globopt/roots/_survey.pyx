"""Reads the roots, and what remains unknown, off the trials of a search."""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.roots._chain cimport (
    BREAK,
    CROSSING,
    FIRST,
    LAST,
    TOUCH,
    ZERO,
    Chain,
    neighbour,
)
from sklearn_globopt.roots._sweep cimport Sweep

from sklearn_globopt.roots._findings import Findings

# Two roots are one, blurred by rounding, if f takes only a few sizes between them, all
# of them negligible beside its greatest values to the left and to the right.
cdef double MAX_NOISE_RATIO = 64
cdef double NOISE_SHARE = 1e-10
# What a constant cannot exclude counts towards a root's bracket up to this distance.
cdef double MAX_BRACKET = 0.01


cdef struct Cluster:
    int root  # its first root
    int start, end  # the knots that enclose it


def survey(Sweep sweep not None):
    """Return the Findings of a search, wherever it has stopped."""
    cdef Chain chain = sweep.chain
    cdef const Knot* knots = chain.knots.data()
    found = Findings([], [], [], [], [], [], -INFINITY)
    if chain.knots.size() < 2:
        found.unresolved.append([0.0, 1.0])
        if chain.knots.size() and knots[FIRST].z == 0:
            found.roots.append(fabs(knots[FIRST].x))
            found.values.append(0.0)
            found.brackets.append([fabs(knots[FIRST].x)] * 2)
        return found
    cdef vector[Cluster] clusters = find_clusters(chain, sweep.plan.tol)
    if sweep.plan.first_only and clusters.size() > 1:
        clusters.resize(1)
    cdef Cluster cluster
    cdef int start = FIRST
    for cluster in clusters:
        cluster.start = widen(chain, cluster.start, -1, sweep.plan.proof_tol)
        cluster.end = widen(chain, cluster.end, 1, sweep.plan.proof_tol)
        found.roots.append(fabs(knots[cluster.root].x))
        found.values.append(knots[cluster.root].z)
        found.brackets.append(
            [fabs(knots[cluster.start].x), fabs(knots[cluster.end].x)]
        )
        describe(sweep, start, cluster.start, found)
        start = cluster.end
    if clusters.empty() or not sweep.plan.first_only:
        describe(sweep, start, LAST, found)
    if not clusters.empty():
        return found
    cdef double margin = INFINITY
    while start != LAST:
        margin, start = min(margin, chain.proven_margin(start)), knots[start].right
    return found._replace(margin=margin)


cdef vector[Cluster] find_clusters(Chain chain, double tol) except *:
    cdef const Knot* knots = chain.knots.data()
    cdef vector[Cluster] clusters
    cdef vector[double] peak_after = vector[double](chain.knots.size())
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
    return clusters


cdef int widen(Chain chain, int root, int side, double proof_tol) noexcept:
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


cdef int describe(Sweep sweep, int knot, int end, found) except -1:
    """Record the stretches between two knots that are not known to be free of roots."""
    cdef Chain chain = sweep.chain
    cdef const Knot* knots = chain.knots.data()
    cdef const Knot* a
    cdef const Knot* b
    while knots[knot].x < knots[end].x:
        a, b = &knots[knot], &knots[knots[knot].right]
        if not sweep.is_settled(knot) or a.z == b.z == 0:
            extend(found.unresolved, a, b)
        elif not (is_defined(a) and is_defined(b)):
            extend(found.undefined, a, b)
        elif chain.constant_holds() and not chain.proven_margin(knot) > 0:
            extend(found.unresolved, a, b)
        if chain.marks[knot] == chain.marks[a.right] == BREAK:
            if chain.changes_sign(knot):
                found.discontinuities.append(fabs(b.x))
        knot = a.right
    return 0


cdef int extend(list stretches, const Knot* a, const Knot* b) except -1:
    if stretches and stretches[len(stretches) - 1][1] == fabs(a.x):
        stretches[len(stretches) - 1][1] = fabs(b.x)
    else:
        stretches.append([fabs(a.x), fabs(b.x)])
    return 0
