"""Running independent tasks: on the active Dask client if there is one, or else on threads."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from ..core.errors import InputError

S = TypeVar("S")
T = TypeVar("T")
U = TypeVar("U")

Progress = Callable[[float, float], None]  # is told how much is done, and of how much

_state = threading.local()


def run(function: Callable[[S, U], T], shared: S, tasks: Iterable[U]) -> Iterator[T]:
    """Yield ``function(shared, task)`` in order, with only a few tasks under way at a time."""
    if getattr(_state, "busy", False):  # a task that has tasks of its own does them itself
        yield from (function(shared, task) for task in tasks)
    elif client := _active_client():
        # As a task's result, unlike scattered data, it can be made again if its worker is lost.
        held = client.submit(_unwrap, _Opaque(shared), pure=False)

        def submit(task: U) -> Any:
            return client.submit(_work, function, held, task, pure=False)

        yield from _in_order(submit, tasks, 4 * max(sum(client.nthreads().values()), 1))
    else:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        pool = ThreadPoolExecutor(cores)
        try:
            yield from _in_order(
                lambda task: pool.submit(_work, function, shared, task), tasks, 2 * (cores or 1)
            )
        finally:
            pool.shutdown(wait=False)


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Make the scheduler at this address, if one is given, the active client."""
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A scheduler needs Dask: pip install 'circstats[dask]'.") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address}. Give the address that `dask scheduler`"
            " prints, such as tcp://127.0.0.1:8786."
        ) from error
    with client:
        yield


class _Opaque:
    """Keeps Dask from taking a value apart in search of futures."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(box: _Opaque) -> Any:
    return box.value


def _work(function: Callable[[S, U], T], shared: S, task: U) -> T:
    _state.busy = True
    try:
        return function(shared, task)
    finally:
        _state.busy = False


def _in_order(submit: Callable[[U], Any], tasks: Iterable[U], ahead: int) -> Iterator[Any]:
    futures = map(submit, tasks)
    pending = deque(islice(futures, ahead))
    try:
        while pending:
            yield pending[0].result()
            pending.popleft()
            pending.extend(islice(futures, 1))
    finally:
        for future in pending:
            future.cancel()


def _active_client() -> Any:
    if "distributed" not in sys.modules:
        return None
    from distributed import Client, get_worker

    try:
        get_worker()
    except ValueError:
        try:
            return Client.current()
        except ValueError:
            return None
    return None  # in the user's own task, waiting for other tasks could stall the cluster
