"""Trials of the default in one variable, beside SciPy's global optimizers."""

import numpy as np
from scipy.optimize import direct, dual_annealing, minimize_scalar, shgo

from sklearn_globopt import global_minimize
from sklearn_globopt.datasets import load_problems, make_pinter, make_shekel

from .common import first_hit, unit

TOL = 1e-5
SOLVERS = {
    "auto": lambda f, box: global_minimize(f, box, tol=TOL),
    "geom-ltma": lambda f, box: global_minimize(f, box, method="geom-ltma"),
    "direct": lambda f, box: direct(f, box, eps=1e-10, len_tol=TOL),
    "shgo": lambda f, box: shgo(f, box, n=64, sampling_method="sobol"),
    "dual_annealing": lambda f, box: dual_annealing(f, box, rng=0),
    "bounded": lambda f, box: minimize_scalar(f, bounds=box[0], method="bounded"),
}
COLLECTIONS = {
    "20 classic": lambda: load_problems("univariate"),
    "4 applied": lambda: load_problems("univariate-applied"),
    "1000 Pinter": lambda: [make_pinter(random_state=s) for s in range(1000)],
    "1000 Shekel": lambda: [make_shekel(random_state=s) for s in range(1000)],
    "1000 narrow": lambda: [
        make_shekel(wells="narrow", random_state=s) for s in range(1000)
    ],
}


def measure(solver, problem):
    """Return the first hit, the trials to the stop, and whether the answer is right."""
    points = []
    res = SOLVERS[solver](
        lambda x: points.append(np.copy(x)) or problem(x), problem.bounds
    )
    radius = TOL * np.ptp(problem.bounds)
    solved = first_hit([res.x], problem.minimizers, radius) == 1
    return first_hit(points, problem.minimizers, radius), len(points), solved


class Counts:
    """The first hit is the mean over the runs that hit."""

    params = [f"{solver} on 20 classic" for solver in SOLVERS] + [
        f"auto on {collection}" for collection in list(COLLECTIONS)[1:]
    ]
    param_names = ["run"]

    def setup(self, name):
        solver, collection = name.split(" on ")
        self.hits, self.stops, self.solved = np.transpose(
            [measure(solver, problem) for problem in COLLECTIONS[collection]()]
        )

    @unit("trials")
    def track_first_hit(self, name):
        return float(self.hits[np.isfinite(self.hits)].mean())

    @unit("trials")
    def track_own_stop(self, name):
        return float(self.stops.mean())

    @unit("problems")
    def track_failures(self, name):
        return int(np.sum(self.solved == 0))
