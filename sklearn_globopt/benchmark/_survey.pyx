"""Evaluates an objective and constraints at many points, as the driver would."""

from sklearn_globopt._core._constraints cimport Constraints
from sklearn_globopt._core._objective cimport Objective
from sklearn_globopt._core._search cimport FEASIBILITY_TOL

import numpy as np

TOLERANCE = FEASIBILITY_TOL


def values_at(Objective objective not None, const double[:, ::1] points):
    if points.shape[1] != objective.n_features:
        raise ValueError(f"points must have {objective.n_features} columns.")
    values = np.empty(points.shape[0])
    cdef double[::1] out = values
    if points.shape[0]:
        objective.evaluate(&points[0, 0], points.shape[0], &out[0])
    return values


def excesses_at(Constraints constraints not None, const double[:, ::1] points):
    """Return the equalities, c = 0, and the inequalities, c <= 0, a row a point.

    There must be a point, with the variables that `constraints` was made for.
    """
    cdef Py_ssize_t i
    rows = []
    for i in range(points.shape[0]):
        constraints.evaluate(&points[i, 0])
        rows.append(constraints.values)
    return tuple(np.hsplit(np.array(rows), [constraints.n_equalities]))
