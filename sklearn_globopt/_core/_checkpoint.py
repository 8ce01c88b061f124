"""The checkpoint's format, which docs/expensive.md specifies."""

import codecs
import json
import math
import reprlib
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np

from ._box import Box
from ._constraints import Constraints
from ._journal import Journal
from ._outcome import Outcome, Readings

_FORMAT = "sklearn_globopt checkpoint"
_VERSION = 1
_OPENING = json.dumps({"format": _FORMAT})[:-1].encode()
_NON_FINITE = ("nan", "inf", "-inf")
_IDENTITY = {
    "label": "another checkpoint_label",
    "bounds": "other bounds",
    "integers": "other integer variables",
    "constraints": "other constraints",
}
_READINGS_RTOL = 1e-9


class Checkpoint:
    """Reads the trials of a file, and changes it only once it is known to be ours."""

    def __init__(
        self, path: str, label: str | None, box: Box, constraints: Constraints | None
    ) -> None:
        self._path, self._box, self._constraints = path, box, constraints
        bounds = np.column_stack([box.lower, box.upper])
        if not box.is_bounded:
            bounds[:] = -math.inf, math.inf
        self._header = _encode(
            {
                "format": _FORMAT,
                "version": _VERSION,
                "label": label,
                "bounds": bounds.tolist(),
                "integers": np.flatnonzero(box.is_integer).tolist(),
                "constraints": [] if constraints is None else constraints.describe(),
            }
        )
        self.trials: list[Outcome] = []
        self.error: OSError | None = None
        """Why writing has stopped, if it has."""
        self._journal = Journal(path)
        try:
            with self._journal.read() as file:
                size, ends_in_newline = self._read(file)
            self._check_constraints()
            self._journal.cut(size)
            self._begin(size, ends_in_newline)
        except BaseException:
            self._journal.close()
            raise

    def append(self, outcome: Outcome) -> None:
        record: dict[str, Any] = {"x": list(outcome.point), "f": outcome.value}
        record.update(outcome.readings)
        if outcome.gradient is not None:
            record["grad"] = outcome.gradient
        if self.error is None:
            try:
                self._journal.append(_to_line(record))
            except OSError as error:
                self.error = error

    def close(self) -> None:
        try:
            self._journal.sync()
        except OSError as error:
            self.error = self.error or error
        finally:
            self._journal.close()

    def _begin(self, size: int, ends_in_newline: bool) -> None:
        try:
            if size == 0:
                self._journal.append(_to_line(self._header))
            elif not ends_in_newline:
                self._journal.append(b"\n")
        except OSError as error:
            reason = f"checkpoint cannot be written: {error.strerror}"
            raise OSError(error.errno, reason, self._path) from None

    def _refusal(self, reason: str) -> ValueError:
        return ValueError(f"checkpoint {self._path!r} {reason} It is left as it was.")

    def _read(self, file: BinaryIO) -> tuple[int, bool]:
        """Return the size of the whole records, and whether a newline ends them."""
        opening = file.read(4 * len(_OPENING))
        if _FORMAT.encode() not in opening and not _OPENING.startswith(opening):
            raise self._refusal("is not a checkpoint of sklearn_globopt in UTF-8.")
        file.seek(0)
        line = file.readline()
        # Torn while its header was written, the file holds nothing.
        if len(line) < len(own := _to_line(self._header)) and own.startswith(line):
            return 0, True
        self._check_header(line)
        size, ends_in_newline, torn = len(line), line.endswith(b"\n"), None
        for number, line in enumerate(file, 2):
            if not line.strip():
                size += len(line) if torn is None else 0
                continue
            if torn is not None:
                raise self._refusal(f"is damaged: line {torn} is not JSON.")
            try:
                record = json.loads(line)
            except (ValueError, RecursionError):
                torn = number
                continue
            try:
                self.trials.append(self._to_outcome(record))
            except (ValueError, TypeError, KeyError, OverflowError) as error:
                raise self._refusal(
                    f"is damaged: line {number} is not a trial ({error!r})."
                ) from None
            size, ends_in_newline = size + len(line), line.endswith(b"\n")
        return size, ends_in_newline

    def _check_header(self, line: bytes) -> None:
        header = None
        with suppress(ValueError, RecursionError):
            header = json.loads(line.removeprefix(codecs.BOM_UTF8))
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise self._refusal("does not begin with the header of a checkpoint.")
        if header.get("version") != _VERSION:
            raise self._refusal(
                f"has format version {header.get('version')!r}, and this release reads "
                f"up to {_VERSION}: upgrade to a newer sklearn_globopt."
            )
        for key, difference in _IDENTITY.items():
            if header.get(key) != self._header[key]:
                raise self._refusal(
                    f"belongs to another problem, with {difference}: it has "
                    f"{reprlib.repr(header.get(key))}, and this call "
                    f"{reprlib.repr(self._header[key])}."
                )

    def _to_outcome(self, record: Any) -> Outcome:
        point, n = _to_numbers(record["x"]), self._box.lower.size
        if len(point) != n or not self._box.contains(point):
            raise ValueError("x is outside the box, or not whole where it must be")
        gradient = _to_numbers(record["grad"]) if "grad" in record else None
        if gradient is not None and len(gradient) != n:
            raise ValueError(f"grad must have {n} numbers")
        if record["f"] is None and self._constraints is None:
            raise ValueError("f is null")
        value = None if record["f"] is None else _to_numbers([record["f"]])[0]
        readings = {}
        if self._constraints is not None:
            keys = ["ordered"] if "ordered" in record else ["eq", "ineq"]
            readings = {key: _to_numbers(record[key]) for key in keys}
            if "ordered" in record and not (
                1 <= len(readings["ordered"]) <= self._constraints.n_given
            ):
                raise ValueError("ordered does not fit the constraints")
        return Outcome(tuple(point), value, readings, gradient)

    def _check_constraints(self) -> None:
        """Compare the constraints, which are functions, by their values."""
        constraints = self._constraints
        if constraints is None or not self.trials:
            return
        trials = self.trials
        fitting = [
            trial
            for trial in trials
            if ("ordered" in trial.readings) == constraints.in_order
        ]
        for trial in fitting[:1] + fitting[1:][-1:]:
            now = constraints.read(trial.point)
            # Constraints that disagree with themselves are noisy, and cannot be told.
            if _sizes(now) != _sizes(trial.readings) or (
                not _agree(now, trial.readings)
                and _agree(now, constraints.read(trial.point))
            ):
                raise self._refusal(
                    "belongs to another problem, with other constraints: at "
                    f"{reprlib.repr(trial.point)} it has {trial.readings}, and this "
                    f"call {now}."
                )
        if any(_sizes(one.readings) != _sizes(fitting[0].readings) for one in fitting):
            raise self._refusal("is damaged: its trials differ in their constraints.")
        for index, trial in enumerate(trials):
            if ("ordered" in trial.readings) != constraints.in_order:
                trials[index] = trial._replace(readings=constraints.read(trial.point))


def _sizes(readings: Readings) -> list[int]:
    return [len(readings.get(key, ())) for key in ("eq", "ineq")]


def _agree(first: Readings, second: Readings) -> bool:
    return all(
        len(first[key]) == len(second[key])
        and np.allclose(
            first[key], second[key], _READINGS_RTOL, _READINGS_RTOL, equal_nan=True
        )
        for key in first
    )


def _encode(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become strings."""
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, list):
        return [_encode(item) for item in value]
    if isinstance(value, dict):
        return {key: _encode(item) for key, item in value.items()}
    return value


def _to_line(record: dict[str, Any]) -> bytes:
    return json.dumps(_encode(record)).encode() + b"\n"


def _to_numbers(items: Any) -> list[float]:
    if type(items) is not list or not all(
        type(item) in (float, int) or item in _NON_FINITE for item in items
    ):
        raise ValueError(f"{reprlib.repr(items)} is not a list of numbers")
    return [float(item) for item in items]
