"""Reads the roots, and what remains unknown, off the trials of a search."""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from sklearn_globopt.optimize._univariate._minorants cimport Knot, is_defined
from sklearn_globopt.roots._brackets cimport Cluster, find_brackets
from sklearn_globopt.roots._chain cimport BREAK, FIRST, LAST, Chain
from sklearn_globopt.roots._sweep cimport Sweep

from sklearn_globopt.roots._findings import Findings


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
    cdef vector[Cluster] clusters
    find_brackets(
        chain, sweep.plan.tol, sweep.plan.proof_tol, sweep.plan.first_only, clusters
    )
    cdef Cluster cluster
    cdef int start = FIRST
    for cluster in clusters:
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
