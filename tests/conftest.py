import os
import signal
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100
)
settings.load_profile("seeded")


@pytest.fixture
def shared():
    """The folder of reference material beside the checkout, which is optional."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the folder ../shared is absent")
    return folder


@pytest.fixture
def ctrl_c():
    """Return a context in which Ctrl-C comes, and must end a run before `maxtime`."""
    if sys.platform == "win32":
        pytest.skip("needs POSIX signals")

    @contextmanager
    def interrupt(*, after, maxtime):
        timer = threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT))
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        start = time.monotonic()
        timer.start()
        try:
            with pytest.raises(KeyboardInterrupt):
                yield
        finally:
            timer.cancel()
            signal.signal(signal.SIGINT, previous)
        # Python would also raise once the run had reached its time limit.
        assert time.monotonic() - start < maxtime

    return interrupt
