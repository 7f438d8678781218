"""Progress goes to stderr, so that stdout holds only results."""

import sys

from tqdm.auto import tqdm


def say(message: str) -> None:
    tqdm.write(message, file=sys.stderr)


def progress_bar(what: str, total: int, done: int = 0, delay: float = 1) -> tqdm:
    """A bar that appears after `delay` seconds, and redraws seldom when it goes to a log file."""
    interval = 0.2 if sys.stderr.isatty() else 30
    return tqdm(
        desc=what, total=total, initial=done, delay=delay, mininterval=interval, maxinterval=60
    )
