"""Exact gradients, Taylor methods and the bundle method."""

from benchmarks.bundle import FUNCTIONS, Speed
from benchmarks.grossone import Gradient

from ..figures import View
from ..markdown import Rows
from .layout import bold_in_columns, grid


def gradients(view: View) -> Rows:
    figure = view.of("benchmarks.grossone.Gradient")
    return grid(
        "Variables of Rastrigin's function",
        {
            ("cost", ".0f"): "Time of a gradient, in calls on floats",
            ("time_over_approx_fprime", ".2f"): "The same, over `approx_fprime`'s",
        },
        Gradient.params,
        lambda row, n: format(figure(row[0], n), row[1]),
    )


def exact_descent(view: View) -> Rows:
    figure = view.of("benchmarks.grossone.Rosenbrock")
    return grid(
        "Rosenbrock's function in 20 variables",
        ["Calls of the default to reach 1e-8, gradients included"],
        {"exact": '`jac="exact"`', None: "Without `jac`"},
        lambda _, jac: f"{figure('calls_to_target', jac):,.0f}",
    )


def taylor(view: View) -> Rows:
    figure = view.of("benchmarks.integrate.EqualError")
    unrecorded = view.of("benchmarks.integrate.WithoutRecord")("speed")
    recorded = grid(
        "Problem",
        {
            "pendulum": "Pendulum, 5 periods",
            "Kepler": "Kepler orbit of eccentricity 0.5, 1 period",
            "Lorenz": "Lorenz, to t = 5",
        },
        {
            ("error", ".1e"): "Error of `Taylor`",
            ("error_of_dop853", ".1e"): "Error of DOP853",
            ("speed", ".1f"): "Times as fast",
        },
        lambda problem, column: format(figure(column[0], problem), column[1]),
    )
    label = "Pendulum with an `if`, so not recorded; tolerances 1e-12 and 1e-13"
    return [*recorded, [label, "", "", f"{unrecorded:.1f}"]]


def taylor_growth(view: View) -> Rows:
    growth = view.of("benchmarks.integrate.LargeSystem")("growth")
    return [
        ["A ring of coupled pendulums", "Value"],
        ["Growth of the time from 500 to 4,000 equations", f"{growth:.1f}"],
    ]


def bundle(view: View) -> Rows:
    accuracy = view.of("benchmarks.bundle.Accuracy")
    speed = view.of("benchmarks.bundle.Speed")
    solvers = {
        "grossone": "`diagonal_bundle`",
        "standard": "with `grossone=False`",
        "L-BFGS-B": "L-BFGS-B",
    }
    columns = {name: f"Error on {name}" for name in FUNCTIONS}
    columns |= {n: f"ns on LQ, N = {n:,}" for n in Speed.params[1]}

    def cell(solver: str, column: str | int) -> str:
        if column in FUNCTIONS:
            return f"{accuracy('error', solver, column):.1e}"
        return f"{speed('time', solver, column):.0f}"

    return bold_in_columns(grid("Solver", solvers, columns, cell), min)


TABLES = [gradients, exact_descent, taylor, taylor_growth, bundle]
