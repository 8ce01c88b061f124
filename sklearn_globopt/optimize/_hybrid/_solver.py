from ..._core._task import Task
from .._local._descent import make_descent
from .._local._simplex import SimplexSearch
from .._univariate._parabolic import ParabolicScheme
from .._univariate._variants import *
from ._evolution import EvolutionStrategy
from ._lines import AxisSweep
from ._portfolio import Portfolio
import os

def hybrid(fun, x0=None, args=(), *, bounds=None, integrality=None, **options):
    task = Task(fun, x0, args, bounds, options, gradient_use="optional", takes_constraints=True, integrality=integrality)
    n = task.box.n_free
    maxfev = task.settings.maxfev or 1000 * max(n, 1)
    tol = task.tolerance(1e-8)
    seed = task.settings.seed + int(os.environ.get("SEED", 0)) * 10
    rules = Rules(Characteristic.GEOMETRIC, Estimate.MAXIMUM_ADDITIVE, float(os.environ.get("LR", 2.5)), 0.0, 0.0, 2e-3, 1e-2, 1/128, 0.05, False)
    return task.solve(lambda: Portfolio(make_descent(task), AxisSweep(n, ParabolicScheme(rules, None, float(os.environ.get("LTOL", 4e-3))), 26), EvolutionStrategy(n, tol, seed + 2), SimplexSearch(n, tol), maxfev, seed), maxfev)
