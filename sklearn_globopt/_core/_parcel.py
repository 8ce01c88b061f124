"""Pickles an object once, and unpickles it once in each worker."""

import pickle
import socket
import uuid
from multiprocessing.connection import Connection
from typing import Any, NoReturn

# joblib's public API does not give the pickler that its jobs go through.
from joblib.externals.loky.backend.reduction import dumps

# The bytes go with every job. A larger object is left to joblib, which maps its arrays.
_MAX_BYTES = 2**16

_latest: dict[str, Any] = {}


class _Parcel:
    def __init__(self, payload: bytes) -> None:
        # The name keeps what one run does to the object from the next run.
        self._arguments = uuid.uuid4().hex, payload

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, self._arguments


def pack(content: Any) -> Any:
    """Return something that arrives in another process as `content`."""
    try:
        payload = bytes(dumps(content, {Connection: _refuse, socket.socket: _refuse}))
    except Exception:
        return content  # joblib pickles it for each job, or reports why it cannot.
    return _Parcel(payload) if len(payload) <= _MAX_BYTES else content


def _refuse(handle: object) -> NoReturn:
    raise pickle.PicklingError("Only one process can open a pickled handle.")


def _unpack(name: str, payload: bytes) -> Any:
    if name not in _latest:
        _latest.clear()
        _latest[name] = pickle.loads(payload)
    return _latest[name]
