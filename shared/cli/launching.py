"""Starting a script, and ending it with one line if the user made a mistake."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from shared import cluster
from shared._files import ENDING_SIGNALS
from shared._progress import say
from shared.errors import DataWarning, UserError


def launch(
    parser: argparse.ArgumentParser, main: Callable[[argparse.Namespace], object]
) -> NoReturn:
    """Parse the command line, call `main` with the arguments, and exit."""
    arguments = parser.parse_args()
    for number in ENDING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            signal.signal(number, _interrupt)
    with plain_errors(), cluster.using(getattr(arguments, "scheduler", None)):
        if getattr(arguments, "layers", None):
            from shared.training import use_layers  # It loads Keras, which not every script needs.

            use_layers(arguments.layers)
        main(arguments)
    sys.exit(0)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Show warnings and users' mistakes as one line each; a mistake exits with status 2."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
            if issubclass(category, DataWarning):
                say(f"warning: {message}")
            else:
                usual(message, category, *where)

        warnings.showwarning = show  # type: ignore[assignment]
        try:
            yield
        except UserError as error:
            _stop(f"error: {error}", 2)
        except BrokenPipeError:  # The reader, such as `head`, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            _stop(f"error: {error}; check the path, its permissions and the free space", 2)
        except MemoryError:
            _stop("error: out of memory; give smaller gathers, batches or training files", 2)
        except Exception as error:
            if not _is_device_memory(error):
                raise
            cure = "train with a lower --set batch_size=N, or hide the GPU: CUDA_VISIBLE_DEVICES=-1"
            _stop(f"error: out of memory on the device; {cure}", 2)
        except KeyboardInterrupt:
            _stop("interrupted; the same command starts again from whatever was saved", 130)


def _interrupt(number: int, frame: object) -> NoReturn:
    """End as on Ctrl-C, which removes partial files. A closed terminal signals twice."""
    signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _is_device_memory(error: Exception) -> bool:
    started = sys.modules.get("shared._backend")
    return bool(started and started.backend.is_out_of_memory(error))


def _stop(message: str, status: int) -> NoReturn:
    say(" ".join(message.splitlines()))
    sys.exit(status)
