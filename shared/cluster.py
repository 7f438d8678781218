"""Independent pieces of work, done here or by the workers of a Dask scheduler."""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle

from shared.errors import UserError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_address: ContextVar[str | None] = ContextVar("scheduler", default=None)


@contextmanager
def using(scheduler: str | None) -> Iterator[None]:
    """Within this block, modelling, studies and `apply` on files use the cluster at an address."""
    token = _address.set(scheduler)
    try:
        yield
    finally:
        _address.reset(token)


def in_use() -> bool:
    return _address.get() is not None


def ordered_map(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    local_map: Callable[[Callable[[_Item], _Result], Iterable[_Item]], Iterable[_Result]] = map,
) -> Iterator[_Result]:
    """`map`, on the cluster if one is in use and otherwise by `local_map`.

    Only a few items for each worker are under way at a time, so `items` may be larger than memory.
    The scheduler repeats the work of a worker that dies.
    """
    if (scheduler := _address.get()) is None:
        yield from local_map(function, items)
        return
    with _connect(scheduler) as client:
        under_way: deque[Any] = deque()
        for item in items:
            with _blaming(scheduler):
                under_way.append(client.submit(function, item, pure=False))
            while _is_full(client, scheduler, under_way):
                if _ends_soon(under_way[0]):
                    yield _result(under_way.popleft(), scheduler)
        while under_way:
            yield _result(under_way.popleft(), scheduler)


def in_own_process(function: Callable[[_Item], _Result], item: _Item) -> _Result:
    """`function(item)`, in a new Python.

    Keras draws its seeds from Python's one random state, which a worker's other threads also use.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "call")
        path.write_bytes(cloudpickle.dumps((function, item)))
        program = f"import sys, {__name__}; {__name__}._answer(sys.argv[1])"
        with subprocess.Popen([sys.executable, "-c", program, path], stdin=subprocess.PIPE) as own:
            status = own.wait()
        if status:
            raise UserError(f"a worker's process ended with status {status}; see that worker's log")
        result = pickle.loads(path.read_bytes())
    if isinstance(result, UserError):
        raise result
    return result


def _end_with_parent() -> None:
    """Another worker repeats a dead one's work, and the two must not share a folder."""
    os.read(0, 1)  # Nothing is ever sent: this returns when the pipe closes.
    os._exit(1)


def _answer(path: str) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    function, item = pickle.loads(Path(path).read_bytes())
    try:
        result = function(item)
    except UserError as error:
        result = error
    Path(path).write_bytes(pickle.dumps(result))


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise UserError("--scheduler needs Dask; pip install distributed") from None
    try:
        return Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise UserError(
            f"no Dask scheduler answers at {scheduler}; give the address that it printed"
        ) from None


def _ends_soon(future: Any) -> bool:
    with suppress(TimeoutError, CancelledError):
        future.exception(timeout=1)
    return bool(future.done())


def _is_full(client: Any, scheduler: str, under_way: deque[Any]) -> bool:
    """Workers may join during a wait, and then there is room for more."""
    with _blaming(scheduler):
        return len(under_way) > 3 * max(sum(client.nthreads().values()), 1)


def _result(future: Any, scheduler: str) -> Any:
    from distributed import KilledWorker

    with _blaming(scheduler):
        error = future.exception()
        if error is None:
            return future.result()
    if isinstance(error, KilledWorker):
        raise UserError("one piece of work killed several workers; give them more memory")
    raise error


@contextmanager
def _blaming(scheduler: str) -> Iterator[None]:
    """Talk to the scheduler within this. Dask's lost connections would pass for a disk's errors."""
    from distributed.client import ClosedClientError

    try:
        yield
    except (OSError, CancelledError, ClosedClientError):
        raise UserError(
            f"the Dask scheduler at {scheduler} no longer answers; start it, and repeat the command"
        ) from None
