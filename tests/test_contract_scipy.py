"""SciPy can call every solver as its `method`."""

import numpy as np
import pytest
import scipy
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import (
    Bounds,
    basinhopping,
    differential_evolution,
    dual_annealing,
    minimize,
    minimize_scalar,
)
from test_contract import (
    Recorder,
    every_solver,
    is_first_of_its_function,
    never,
    q,
    q_gradient,
    solvers,
)

# SciPy drops a local result without success, which a baseline does not claim.
local_methods = solvers(
    lambda solver: is_first_of_its_function(solver) and not solver.is_baseline
)


@every_solver
@pytest.mark.parametrize("x0", [np.float32(0.9), 1, -5.0])
def test_minimize_can_call_it(solve, x0):
    seen = []
    res = minimize(
        lambda x, centre: float(np.sum((x - centre[0]) ** 2)),
        np.full(solve.n, x0),
        args=[0.3],
        bounds=Bounds(0, 1),
        hess=never,
        constraints=None,
        tol=1e-6,
        callback=seen.append,
        **solve.scipy_arguments(),
    )
    assert res.success is (not solve.is_baseline)
    assert res.x.dtype == np.float64
    assert_allclose([res.x, seen[-1]], 0.3, atol=solve.error(1e-3))


@every_solver
def test_the_objective_may_return_its_gradient(solve):
    def fun(x):
        return q(x), q_gradient(x)

    x0 = [0.9] * solve.n
    expected = solve(q, x0=x0, jac=q_gradient).x
    assert_array_equal(solve(fun, x0=x0, jac=True).x, expected)
    arguments = solve.scipy_arguments(jac=True)
    assert_array_equal(minimize(fun, x0, bounds=solve.box, **arguments).x, expected)


@every_solver
def test_minimize_scalar_can_call_it(solve, capsys):
    fun, seen = Recorder(lambda x, centre: (x - centre) ** 2), []
    options = {**solve.options, "callback": seen.append, "disp": True, "history": True}
    res = minimize_scalar(
        fun, bounds=(0, 1), args=0.3, method=solve.function, options=options
    )
    assert res.x == pytest.approx(0.3, abs=solve.error(1e-3))
    assert {type(x) for x in fun.kept + seen} == {float}
    assert res.x_iters.shape == (res.nfev,)
    assert res.message in capsys.readouterr().out
    failed = minimize_scalar(
        lambda x: np.nan, bounds=(0, 1), method=solve.function, options=solve.options
    )
    assert not failed.success
    with pytest.raises(ValueError, match="bounds"):
        minimize_scalar(
            never, bracket=(0, 1), method=solve.function, options=solve.options
        )


@local_methods
def test_it_serves_as_the_local_method_of_scipys_global_ones(solve):
    local = {"bounds": solve.box, **solve.scipy_arguments()}
    hopping = basinhopping(q, [0.9] * solve.n, 2, stepsize=3, minimizer_kwargs=local)
    annealing = dual_annealing(q, solve.box, maxiter=2, minimizer_kwargs=local)
    assert_allclose([hopping.x, annealing.x], 0.3, atol=1e-6)


@pytest.mark.skipif(
    np.lib.NumpyVersion(scipy.__version__) < "1.17.0", reason="polish takes no callable"
)
@local_methods
def test_it_polishes_differential_evolution(solve):
    res = differential_evolution(q, solve.box, maxiter=1, polish=solve.function, rng=0)
    assert_allclose(res.x, 0.3, atol=1e-6)
