"""Evaluates the points of a batch here, in threads, through joblib or through a map."""

import copy
import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from itertools import islice
from pickle import PicklingError
from typing import Any, NamedTuple, cast

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from joblib.externals.loky.process_executor import ShutdownExecutorError
from joblib.parallel import LokyBackend, get_active_backend
from scipy import LowLevelCallable
from sklearn import config_context, get_config

from ._callables import is_problem
from ._failure import Failure
from ._functions import Answer, Functions
from ._options import MapLike
from ._outcome import Point
from ._parcel import pack
from ._returns import as_numbers, as_value_and_gradient

MAX_LOCAL_WORKERS = 1024

Deliver = Callable[[int, Answer], None]
"""Takes a point's place in the batch and its answer, as soon as that is known."""
Evaluate = Callable[[Sequence[Point], Sequence[bool], Deliver], None]
_Finished = tuple[int, list[Answer]] | Failure
_Job = Callable[[], _Finished]
_Take = Callable[[_Finished], None]
_Run = Callable[[Iterator[_Job], _Take], None]


@contextmanager
def open_workers(
    functions: Functions, workers: int | MapLike, batch_size: int, *, one_by_one: bool
) -> Iterator[Evaluate]:
    """`one_by_one` asks that no answer wait for another, unless fun is vectorized."""
    if callable(workers):
        yield partial(_evaluate_by_map, functions, workers)
        return
    backend, _ = get_active_backend()
    is_local = isinstance(backend, LokyBackend)
    cannot_travel = any(
        isinstance(part, LowLevelCallable) for part in (functions.fun, functions.jac)
    )
    uses_threads = cannot_travel or (is_local and is_problem(functions.fun))
    n_workers = workers if workers > 0 and uses_threads else effective_n_jobs(workers)
    n_workers = 1 if workers == 1 else max(min(n_workers, batch_size), 1)
    if n_workers > MAX_LOCAL_WORKERS and (is_local or uses_threads):
        raise ValueError(
            f"workers has a limit of {MAX_LOCAL_WORKERS} on one machine; got {workers}."
        )
    shares = functions.vectorized or (uses_threads and not one_by_one)
    n_shares = n_workers if shares else None
    stays_here = workers == 1 or (n_workers == 1 and (is_local or uses_threads))
    uses_processes = is_local and not (stays_here or uses_threads)
    do_job = partial(
        _do_job,
        pack(functions) if uses_processes else functions,
        None if stays_here else get_config(),
    )
    evaluate = partial(_evaluate_in_jobs, do_job, n_shares)
    if stays_here:
        yield partial(evaluate, _run_here)
    elif uses_threads:
        threads = ThreadPoolExecutor(n_workers)
        try:
            yield partial(evaluate, partial(_run_futures, threads.submit, n_workers))
        finally:
            threads.shutdown(wait=False)
    elif uses_processes:
        with _open_processes(backend, n_workers) as submit:
            yield partial(evaluate, partial(_run_futures, submit, n_workers))
    else:
        yield partial(evaluate, partial(_run_on_backend, backend, workers))


def _evaluate_in_jobs(
    do_job: Callable[..., _Finished],
    n_shares: int | None,
    run: _Run,
    points: Sequence[Point],
    wants_gradient: Sequence[bool],
    deliver: Deliver,
) -> None:
    """Make a job of each of `n_shares` parts of the batch, or of each point.

    After a failure no job is started, but those that are running are taken.
    """
    size = 1 if n_shares is None else math.ceil(len(points) / n_shares)

    failures: list[Failure] = []

    def take(finished: _Finished) -> None:
        if isinstance(finished, Failure):
            failures.append(finished)
            return
        for index, answer in enumerate(finished[1], finished[0]):
            deliver(index, answer)

    run(
        (
            partial(do_job, i, points[i : i + size], wants_gradient[i : i + size])
            for i in range(0, len(points), size)
            if not failures
        ),
        take,
    )
    if failures:
        if isinstance(failures[0].error, PicklingError):
            failures[0].error.add_note(
                "With workers, fun, jac and args must pickle. If they cannot, use "
                "threads: joblib.parallel_config(backend='threading')."
            )
        raise failures[0].error


def _do_job(
    functions: Functions,
    config: dict[str, Any] | None,
    first: int,
    points: Sequence[Point],
    wants_gradient: Sequence[bool],
) -> _Finished:
    # scikit-learn's settings are a thread's own, and can change what fun returns.
    with (
        nullcontext()
        if config is None or config == get_config()
        else config_context(**config)
    ):
        try:
            return first, functions.answer(points, wants_gradient)
        except Exception as error:
            return Failure(error)


def _run_here(jobs: Iterator[_Job], take: _Take) -> None:
    for job in jobs:
        take(job())


def _run_futures(
    submit: Callable[[_Job], Future[Any]],
    n_workers: int,
    jobs: Iterator[_Job],
    take: _Take,
) -> None:
    running: set[Future[Any]] = set()
    while True:
        running.update(map(submit, islice(jobs, n_workers - len(running))))
        if not running:
            return
        finished, running = wait(running, return_when=FIRST_COMPLETED)
        for future in finished:
            error = future.exception()
            take(future.result() if error is None else Failure(error))


@contextmanager
def _open_processes(
    backend: Any, n_workers: int
) -> Iterator[Callable[[_Job], Future[Any]]]:
    """Parallel looks for results every 10 ms, so here it only sets the backend up."""

    def start() -> Any:
        # The copy is ours alone, whatever else runs under the same parallel_config.
        own = copy.copy(backend)
        # By default, a large array that fun writes to would arrive read-only.
        stack.enter_context(Parallel(n_workers, backend=own, mmap_mode="c"))
        return own

    pool: Any

    def submit(job: _Job) -> Future[Any]:
        nonlocal pool
        try:
            return cast(Future[Any], pool.submit(job))
        except ShutdownExecutorError:
            # A callback or a constraint has used joblib, which replaced the processes.
            stack.close()
            pool = start()
            return cast(Future[Any], pool.submit(job))

    if any(action == "error" for action, *_ in warnings.filters):
        # As an error it would end the thread that hands out the jobs, and we would wait
        # for ever. `catch_warnings` could undo this, but is not safe in threads.
        warnings.filterwarnings("default", "A worker stopped while", UserWarning)
    with ExitStack() as stack:
        pool = start()
        try:
            yield submit
        except (KeyboardInterrupt, SystemExit):
            pool.abort_everything(ensure_ready=False)
            raise


def _run_on_backend(
    backend: Any, workers: int, jobs: Iterator[_Job], take: _Take
) -> None:
    streams = backend.supports_return_generator
    parallel = Parallel(
        workers,
        batch_size=1,
        mmap_mode="c",
        return_as="generator_unordered" if streams else "list",
    )
    # With no arguments, Dask scatters no data, which would die with its worker.
    for finished in parallel(delayed(job)() for job in jobs):
        take(finished)


class _WithGradient(NamedTuple):
    x: Any


def _call_at(functions: Functions, item: Any) -> float | Answer | Failure:
    wants_gradient = isinstance(item, _WithGradient)
    point = tuple(np.ravel(item.x if wants_gradient else item).tolist())
    finished = _do_job(functions, None, 0, [point], [wants_gradient])
    if isinstance(finished, Failure):
        return finished
    [answer] = finished[1]
    return answer if wants_gradient else answer[0]


def _evaluate_by_map(
    functions: Functions,
    workers: MapLike,
    points: Sequence[Point],
    wants_gradient: Sequence[bool],
    deliver: Deliver,
) -> None:
    """As in SciPy, the map gets a function of x, and the points."""
    xs = [point[0] if functions.box.is_scalar else np.array(point) for point in points]
    items = [
        _WithGradient(x) if wanted else x
        for x, wanted in zip(xs, wants_gradient, strict=True)
    ]
    answers = workers(partial(_call_at, functions), items)
    n_answers, failure = 0, None
    for answer in answers if isinstance(answers, Iterable) else ():
        n_answers += 1
        if n_answers > len(items):
            break
        if isinstance(answer, Failure):
            failure = failure or answer
            # Any other map may have the rest under way.
            if workers is map:
                break
            continue
        gradient = None
        if wants_gradient[n_answers - 1]:
            answer, gradient = as_value_and_gradient(answer)
        if gradient is not None:
            gradient = as_numbers("workers", gradient, len(points[0])).tolist()
        deliver(n_answers - 1, (float(as_numbers("workers", answer, 1)[0]), gradient))
    if failure is not None:
        raise failure.error
    if n_answers != len(items):
        raise ValueError(
            f"workers(function, points) must return a result for each of the "
            f"{len(items)} points, in order, as map does."
        )
