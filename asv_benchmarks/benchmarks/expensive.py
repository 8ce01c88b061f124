"""What workers gain, and what a checkpoint and ask-and-tell cost."""

import tempfile
import time
from functools import partial
from pathlib import Path

from scipy.optimize import rosen

from sklearn_globopt import Optimizer, global_minimize

from .common import least_seconds, unit

BOX = [(-2, 2)] * 5
SECONDS_FOR_A_CALL = 0.02


def make_slow(kind):
    """A closure, as workers cannot import this module."""

    def slow(x):
        if kind == "waits":
            time.sleep(SECONDS_FOR_A_CALL)
        else:
            end = time.process_time() + SECONDS_FOR_A_CALL
            while time.process_time() < end:
                pass
        return rosen(x)

    return slow


class Workers:
    """It needs two idle cores. The workers have been started by an earlier run."""

    params = (["hybrid", "gosh"], ["waits", "computes"])
    param_names = ["method", "objective"]

    @unit("ratio")
    def track_speed_of_two_over_one(self, method, objective):
        job = partial(global_minimize, make_slow(objective), BOX, method=method)
        job(workers=2, maxfev=20)
        one, two = least_seconds(
            partial(job, maxfev=50),
            partial(job, maxfev=50, workers=2),
            rounds=2,
            clock=time.perf_counter,
        )
        return one / two


def cheap(x):
    return x @ x


class Bookkeeping:
    N_TRIALS = 5000

    def setup(self):
        self.folder = tempfile.TemporaryDirectory()
        self.run = partial(global_minimize, cheap, BOX, maxfev=self.N_TRIALS)
        self.full = Path(self.folder.name) / "full.jsonl"
        self.run(checkpoint=self.full)

    def teardown(self):
        self.folder.cleanup()

    def time_write_checkpoint(self):
        path = self.full.with_name("new.jsonl")
        path.unlink(missing_ok=True)
        self.run(checkpoint=path)

    def time_resume(self):
        self.run(checkpoint=self.full)

    def peakmem_resume(self):
        self.run(checkpoint=self.full)

    def time_ask_and_tell(self):
        optimizer = Optimizer(BOX, maxfev=self.N_TRIALS)
        while not optimizer.done:
            X = optimizer.ask()
            optimizer.tell(X, [cheap(x) for x in X])
