"""The same calls on a Dask cluster of separate processes."""

import os
import signal
from contextlib import suppress

import pytest
from distributed import Client, LocalCluster
from joblib import parallel_config
from numpy.testing import assert_array_equal
from scipy.optimize import rosen
from scipy.stats import loguniform
from sklearn.datasets import load_iris
from sklearn.svm import SVC

from sklearn_globopt import GlobalSearchCV, global_minimize
from sklearn_globopt.benchmark import compare
from sklearn_globopt.datasets import load_problems

BOX = [(-2, 2)] * 3
OPTIONS = {"maxfev": 40, "batch_size": 8, "history": True}

# joblib 1.5 warns about a method of its own Dask backend.
pytestmark = pytest.mark.filterwarnings(
    "ignore:`apply_async` is deprecated:DeprecationWarning:joblib"
)


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def on_dask(client):
    with parallel_config(backend="dask"):
        yield


def test_the_trials_run_on_the_cluster(client):
    res = global_minimize(lambda x: os.getpid(), BOX, workers=-1, **OPTIONS)
    assert set(res.func_vals) <= set(client.run(os.getpid).values())


def test_compare():
    arguments = (["hybrid", "gosh"], load_problems("gkls-1")[:3])
    with parallel_config(backend="sequential"):
        expected = compare(*arguments)
    assert_array_equal(compare(*arguments, n_jobs=-1)["nfev"], expected["nfev"])


def test_global_search_cv(client):
    def scoring(model, X, y):
        return {"accuracy": model.score(X, y), "process": os.getpid()}

    X, y = load_iris(return_X_y=True)
    space = {"C": loguniform(1e-2, 1e2), "kernel": ["linear", "rbf"]}
    search = GlobalSearchCV(
        SVC(), space, batch_size=3, scoring=scoring, refit="accuracy", cv=2
    )
    with parallel_config(backend="sequential"):
        expected = search.fit(X, y).cv_results_
    results = search.set_params(n_jobs=-1).fit(X, y).cv_results_
    assert results["params"] == expected["params"]
    assert_array_equal(results["mean_test_accuracy"], expected["mean_test_accuracy"])
    assert set(results["split0_test_process"]) <= set(client.run(os.getpid).values())


def test_a_killed_worker_changes_nothing(tmp_path):
    expected = global_minimize(rosen, BOX, **OPTIONS)
    fatal_point, flag = expected.x_iters[20], tmp_path / "killed"

    def dies_once(x):
        if (x == fatal_point).all():
            with suppress(FileExistsError):
                flag.touch(exist_ok=False)
                os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return rosen(x)

    path = tmp_path / "run.jsonl"
    res = global_minimize(dies_once, BOX, workers=-1, checkpoint=path, **OPTIONS)
    assert flag.exists()
    assert_array_equal(res.x_iters, expected.x_iters)
    assert_array_equal(res.func_vals, expected.func_vals)
    assert len(path.read_text().splitlines()) == 1 + res.nfev
