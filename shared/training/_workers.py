"""Processes that make batches. NumPy holds Python's lock on small arrays: threads gain little.

Each is a new Python, since forking is unsafe once a GPU is open, and has pipes of its own, so one
that is killed can hold up no other. They share one copy of the data.
"""

import itertools
import mmap
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from typing import IO, Any

import cloudpickle
import joblib

from shared._progress import say
from shared.errors import UserError
from shared.fast.swapping import on_gpu

_MOST_WORKERS = 8  # Each loads TensorFlow, at 300 MB.
_MOST_RESTARTS = 3  # For one batch.
_ALIGNMENT = 64
_QUIET = {"CUDA_VISIBLE_DEVICES": "-1", "JAX_PLATFORMS": "cpu", "OMP_NUM_THREADS": "1"}
_PROGRAM = """
import os, signal
# A batch queue signals every process, and the parent still has a step to end.
signal.signal(signal.SIGTERM, signal.SIG_IGN)
answers = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
from shared.training._workers import _serve
_serve(answers)
"""


def usual_count() -> int:
    """`SEISREPRO_WORKERS`; or up to eight, one a core, unless the cores themselves train."""
    if not (given := os.environ.get("SEISREPRO_WORKERS", "").strip()):
        return min(joblib.cpu_count(), _MOST_WORKERS) if on_gpu() else 1
    if not given.isdecimal() or int(given) < 1:
        raise UserError(f"SEISREPRO_WORKERS is '{given}'; set it to 1 or more, or unset it")
    return int(given)


def in_order(make: Callable[[int], Any], numbers: Iterable[int], count: int) -> Iterator[Any]:
    """`map`, by `count` workers that keep a little ahead."""
    if count == 1:
        yield from map(make, numbers)
        return
    with ExitStack() as stack:
        if shared := _in_shared_memory(make, stack):
            workers = [stack.enter_context(closing(_Worker(*shared))) for _ in range(count)]
            turns = itertools.cycle(workers)
            asked = (next(turns).ask(number) for number in numbers)
        else:
            stack.callback((pool := ThreadPoolExecutor(count)).shutdown, cancel_futures=True)
            asked = (pool.submit(make, number).result for number in numbers)
        under_way = deque(itertools.islice(asked, 2 * count))
        while under_way:
            yield under_way.popleft()()
            under_way.extend(itertools.islice(asked, 1))


def _in_shared_memory(make: Any, stack: ExitStack) -> tuple[int, list[slice]] | None:
    """A file in memory, and where in it the pickle and its arrays lie. None if that cannot be."""
    if not hasattr(os, "memfd_create"):
        return None
    arrays: list[pickle.PickleBuffer] = []
    try:
        rest = cloudpickle.dumps(make, protocol=5, buffer_callback=arrays.append)
    except (TypeError, pickle.PicklingError):
        return None
    file, places = stack.enter_context(os.fdopen(os.memfd_create("batches"), "wb")), []
    for part in rest, *(array.raw() for array in arrays):
        start = file.tell()
        places.append(slice(start, start + file.write(part)))
        file.write(bytes(-file.tell() % _ALIGNMENT))
    file.flush()
    return file.fileno(), places


class _Worker:
    """A process that is started again if it dies, and then makes the batches that it owed."""

    def __init__(self, memory: int, places: list[slice]) -> None:
        self._memory, self._places, self._owed = memory, places, deque[int]()
        self._start()

    def ask(self, number: int) -> Callable[[], Any]:
        """Order a batch, and return the function that waits for it."""
        self._owed.append(number)
        self._send(number)
        return self._answer

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()

    def _start(self) -> None:
        self._introduced = False
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pass_fds=[self._memory],
            env=os.environ | _QUIET | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )

    def _send(self, number: int) -> None:
        with suppress(BrokenPipeError):  # `_answer` finds that it has died.
            if not self._introduced:
                self._introduced = True
                pickle.dump((self._memory, self._places), self._process.stdin)
            pickle.dump(number, self._process.stdin)
            self._process.stdin.flush()

    def _answer(self) -> Any:
        for _ in range(_MOST_RESTARTS):
            try:
                batch = pickle.load(self._process.stdout)
            except (EOFError, pickle.UnpicklingError):
                say("warning: a process that makes batches has died; another takes its place")
                self.close()
                self._start()
                for number in self._owed:
                    self._send(number)
                continue
            self._owed.popleft()
            if isinstance(batch, Exception):
                raise batch
            return batch
        raise UserError(
            "the processes that make batches keep dying, perhaps for lack of memory; "
            "set SEISREPRO_WORKERS=1"
        )


def _serve(answers: IO[bytes]) -> None:
    """A worker's life. It ends with an EOFError when its parent does."""
    memory, places = pickle.load(sys.stdin.buffer)
    whole = memoryview(mmap.mmap(memory, 0, access=mmap.ACCESS_COPY))
    rest, *arrays = (whole[place] for place in places)
    make = pickle.loads(rest, buffers=arrays)
    while True:
        number = pickle.load(sys.stdin.buffer)
        try:
            batch = make(number)
        except Exception as error:
            batch = error
        pickle.dump(batch, answers)
        answers.flush()
