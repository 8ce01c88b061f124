"""Groups of boxes that lie together."""

import numpy as np
from numpy.typing import NDArray

from ..._core._checks import FloatArray

Labels = NDArray[np.intp]


def label_clusters(boxes: FloatArray) -> Labels:
    """Number the groups that a gap along some axis separates, from 0.

    `boxes` has shape (n_boxes, n_variables, 2). A gap must be wider than the boxes
    beside it, since overestimation leaves crumbs around a minimizer.
    """
    n_boxes, n_variables, _ = boxes.shape
    labels = np.zeros(n_boxes, np.intp)
    axis = n_idle = 0
    while n_boxes and n_idle < n_variables:
        finer = _separate(labels, *boxes[:, axis].T)
        n_idle = n_idle + 1 if finer.max() == labels.max() else 1
        labels, axis = finer, (axis + 1) % n_variables
    return labels


def _separate(labels: Labels, lower: FloatArray, upper: FloatArray) -> Labels:
    with np.errstate(over="ignore"):
        ends = np.concatenate([lower - (upper - lower), upper + (upper - lower)])
    # The sort is stable, so a side opens before another closes at the same place.
    order = np.lexsort((ends, np.tile(labels, 2)))
    is_last = np.cumsum(np.where(order < labels.size, 1, -1)) == 0
    groups = np.empty(ends.size, np.intp)
    groups[order] = np.cumsum(is_last)
    return groups[: labels.size]


def hulls(boxes: FloatArray, labels: Labels) -> FloatArray:
    """Return the least box around each group."""
    order = np.argsort(labels, kind="stable")
    starts = np.flatnonzero(np.diff(labels[order], prepend=-1))
    lower = np.minimum.reduceat(boxes[order, :, 0], starts)
    upper = np.maximum.reduceat(boxes[order, :, 1], starts)
    return np.stack([lower, upper], axis=-1)
