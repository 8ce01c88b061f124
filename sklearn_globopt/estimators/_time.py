"""Split `X` into a float64 time and the other columns.

A numeric time keeps its own unit. A datetime becomes seconds since 1970-01-01 UTC
(one without a time zone is read as UTC), and a timedelta becomes seconds.
"""

import datetime
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.utils.validation import validate_data

from .._core._checks import FloatArray
from ._validation import as_finite_target

_SECOND = np.timedelta64(1, "s")
_MOMENTS = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)


def to_seconds(values: Any) -> Any:
    """Return datetimes or timedeltas as float64 seconds, and anything else as given.

    `values` is a scalar, a sequence, an array or a pandas column. NaT becomes NaN.
    """
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "tz", None) is not None:
        values = values.to_numpy(dtype=f"datetime64[{getattr(dtype, 'unit', 'ns')}]")
    array = np.asarray(values)
    if array.dtype.kind == "O" and array.size and isinstance(array.flat[0], _MOMENTS):
        seconds = [_moment_to_seconds(moment) for moment in array.flat]
        return np.array(seconds, dtype=np.float64).reshape(array.shape)[()]
    if array.dtype.kind == "M":
        if np.datetime_data(array.dtype)[0] in ("Y", "M"):
            array = array.astype("datetime64[D]")
        return (array - np.datetime64(0, "s")) / _SECOND
    if array.dtype.kind == "m":
        return array / _SECOND
    return values


def _moment_to_seconds(moment: Any) -> Any:
    if moment is None or moment != moment:
        return np.nan
    if isinstance(moment, datetime.timedelta):
        return moment.total_seconds()
    if isinstance(moment, datetime.datetime):
        return moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp()
    if isinstance(moment, datetime.date):
        return to_seconds(np.datetime64(moment))
    return to_seconds(moment) if isinstance(moment, _MOMENTS) else moment


def time_index(time_column: object, names: Any, n_features: int) -> int:
    """Return the position that `time_column` means; `names` may be None."""
    if isinstance(time_column, str):
        if names is None:
            raise ValueError(
                f"time_column={time_column!r} is a name, but X has no column names; "
                "pass a DataFrame or give the column's index."
            )
        if time_column not in list(names):
            raise ValueError(
                f"time_column must be one of the columns {list(names)}; "
                f"got {time_column!r}."
            )
        return list(names).index(time_column)
    if not isinstance(time_column, Integral) or isinstance(time_column, bool):
        raise TypeError(
            f"time_column must be a column's index or name; got {time_column!r}."
        )
    if not -n_features <= int(time_column) < n_features:
        raise ValueError(
            f"time_column must be an index from {-n_features} to {n_features - 1}, "
            f"as X has {n_features} feature(s); got {time_column!r}."
        )
    return int(time_column) % n_features


def is_polars_frame(X: Any) -> bool:
    """Tell it without importing polars, which is no dependency."""
    return hasattr(X, "with_columns") and hasattr(X, "get_columns")


def _with_seconds(X: Any) -> Any:
    """Return `X` with its datetime and timedelta columns in seconds."""
    if is_polars_frame(X):
        columns = X.get_columns()
        arrays = {c.name: c.to_numpy() for c in columns if c.dtype.is_temporal()}
        return X.with_columns(
            **{n: to_seconds(a) for n, a in arrays.items() if a.dtype.kind in "Mm"}
        )
    if hasattr(X, "iloc") and X.ndim == 2:
        timed = [j for j, dtype in enumerate(X.dtypes) if dtype.kind in "MmO"]
        X = X.copy(deep=False) if timed else X
        for j in timed:
            X.isetitem(j, to_seconds(X.iloc[:, j]))
        return X
    if isinstance(X, list | tuple) or hasattr(X, "iloc"):
        X = np.asarray(X)
    if not isinstance(X, np.ndarray):
        return X
    if X.dtype.kind == "O" and X.ndim == 2 and X.size:
        return np.column_stack([to_seconds(column) for column in X.T])
    return to_seconds(X)


def _split(estimator: Any, X: FloatArray) -> tuple[FloatArray, FloatArray]:
    names = getattr(estimator, "feature_names_in_", None)
    index = time_index(estimator.time_column, names, X.shape[1])
    return np.ascontiguousarray(X[:, index]), np.delete(X, index, axis=1)


def split_fit_data(
    estimator: Any, X: Any, y: Any, *, min_samples: int = 2
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Validate training data, and return the time, the other columns and `y`.

    Reads ``estimator.time_column``, and sets ``n_features_in_`` and
    ``feature_names_in_`` on `estimator`. The results may be views of the input.
    """
    X, y = validate_data(
        estimator,
        _with_seconds(X),
        y,
        dtype=np.float64,
        y_numeric=True,
        ensure_min_samples=min_samples,
    )
    return *_split(estimator, X), as_finite_target(y)


def split_time(estimator: Any, X: Any) -> tuple[FloatArray, FloatArray]:
    """Validate `X` against a fitted estimator; return the time and other columns."""
    X = validate_data(estimator, _with_seconds(X), dtype=np.float64, reset=False)
    return _split(estimator, X)
