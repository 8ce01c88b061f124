"""
Emmental problems
=================

Feasible regions of an Emmental problem, and the trials of the default solver.

After Figure 2.22 of Mukhametzhanov's thesis, "Global Optimization, Ordinary
Differential Equations and Infinity Computing". The random constraints are our own
draws.
"""

from matplotlib import pyplot

from sklearn_globopt import global_minimize
from sklearn_globopt.benchmark import SearchDisplay
from sklearn_globopt.datasets import make_emmental

counts = [(3, 2, 0, 1), (20, 2, 0, 1), (20, 2, 10, 1), (20, 2, 10, 5)]
figure, axes = pyplot.subplots(2, 2, figsize=(9, 9.5), layout="constrained")
for ax, (wells, corners, others, active) in zip(axes.flat, counts, strict=True):
    problem = make_emmental(
        2,
        number=3,
        n_minima=30,
        distance=0.8,
        radius=0.4,
        n_well_constraints=wells,
        n_corner_constraints=corners,
        n_random_constraints=others,
        n_active=active,
        random_state=0,
    )
    result = global_minimize(
        problem,
        problem.bounds,
        constraints=problem.constraints,
        maxfev=600,
        history=True,
    )
    SearchDisplay.from_result(result, problem, ax=ax)
    ax.plot(*problem.x_min, "o", color="C3", fillstyle="none", markersize=18)
    title = f"{len(problem.constraint_radii)} constraints, {active} active in the ring"
    ax.set_title(title, pad=26)
    ax.set_aspect("equal")
pyplot.show()
