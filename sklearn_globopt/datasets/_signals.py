"""Real signals that ship with the package."""

from importlib.resources import files
from typing import Any

import numpy as np
from sklearn.utils import Bunch

from .._core._checks import FloatArray, check_flag

_DAYS_PER_YEAR = 365.2425


def load_sunspots(*, return_X_y: bool = False) -> Any:
    """Load the yearly sunspot numbers from 1700 to 2008.

    The data are from the US National Geophysical Data Center, as shipped in
    statsmodels, and are in the public domain.

    Parameters
    ----------
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch or tuple
        `data` of shape (309, 1), the year; `target` of shape (309,), the sunspot
        number; `feature_names`, `target_names` and `DESCR`.

    Examples
    --------
    >>> from sklearn_globopt.datasets import load_sunspots
    >>> X, y = load_sunspots(return_X_y=True)
    >>> print(X[y.argmax(), 0], y.max())
    1957.0 190.2
    """
    description, years, counts = _read("sunspots_yearly.csv")
    return _package(np.array(years, float), counts, "sunspots", description, return_X_y)


def load_co2(*, return_X_y: bool = False) -> Any:
    """Load the weekly concentration of CO2 at Mauna Loa from 1958 to 2001.

    The data are from Keeling and Whorf (2004), Scripps Institution of Oceanography
    and CDIAC, as shipped in statsmodels, and are in the public domain. Weeks
    without a measurement are left out, so the times have gaps.

    Parameters
    ----------
    return_X_y : bool, default=False
        Return ``(data, target)`` in place of a Bunch.

    Returns
    -------
    Bunch or tuple
        `data` of shape (2225, 1), 1958 plus the days since 1958-01-01 divided by
        365.2425; `target` of shape (2225,), in parts per million; `feature_names`,
        `target_names` and `DESCR`.

    Examples
    --------
    >>> from sklearn_globopt.datasets import load_co2
    >>> load_co2().target[[0, -1]]
    array([316.1, 371.5])
    """
    description, dates, ppm = _read("co2_weekly.csv")
    days = np.array(dates, "datetime64[D]") - np.datetime64("1958-01-01")
    years = 1958 + days.astype(float) / _DAYS_PER_YEAR
    return _package(years, ppm, "ppm", description, return_X_y)


def _read(name: str) -> tuple[str, list[str], FloatArray]:
    """Return a file's comment, its times as text, and its values."""
    text = (files(__package__) / "data" / name).read_text(encoding="utf-8")
    lines = text.splitlines()
    comment = [line[2:] for line in lines if line.startswith("# ")]
    rows = [line.split(",") for line in lines[len(comment) + 1 :]]
    values = np.array([row[1] for row in rows], float)
    return "\n".join(comment), [row[0] for row in rows], values


def _package(
    years: FloatArray, target: FloatArray, name: str, description: str, return_X_y: bool
) -> Any:
    data = years[:, None]
    if check_flag("return_X_y", return_X_y):
        return data, target
    return Bunch(
        data=data,
        target=target,
        feature_names=["year"],
        target_names=[name],
        DESCR=description,
    )
