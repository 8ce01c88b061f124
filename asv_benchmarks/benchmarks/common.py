"""Measurements that several benchmarks share."""

import time

import numpy as np

GKLS_BUDGET = 10**6


def unit(name):
    """Label the figure of a ``track_`` benchmark."""

    def label(benchmark):
        benchmark.unit = name
        return benchmark

    return label


def least_seconds(*jobs, rounds=5, clock=time.process_time):
    """Time the jobs in turn, so that a busy spell of the machine hits them alike."""
    best = np.full(len(jobs), np.inf)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = clock()
            job()
            best[index] = min(best[index], clock() - start)
    return best


def ratio_of_times(job, reference, repeats, rounds=5):
    """The time of a job over that of another, each repeated to a measurable length."""

    def repeated(function):
        return lambda: [function() for _ in range(repeats)]

    ours, theirs = least_seconds(repeated(job), repeated(reference), rounds=rounds)
    return float(ours / theirs)


def first_hit(points, minimizers, radius):
    """The number of the first trial within `radius` of a minimizer; inf if none."""
    points = np.reshape(points, (len(points), -1))
    near = np.zeros(len(points), bool)
    for minimizer in minimizers:
        offsets = points - minimizer
        near |= np.einsum("ij,ij->i", offsets, offsets) <= radius**2
    return near.argmax() + 1 if near.any() else np.inf


def gkls_radius(gkls_class, n_features):
    """The ball of the GOSH paper's rule (5.1)."""
    return (0.01 if gkls_class <= 5 else 0.02) * np.sqrt(n_features)
