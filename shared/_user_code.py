"""A function that a user names as FILE.py:NAME, and calling it with what it asks for."""

import ast
import copy
import hashlib
import inspect
import pkgutil
import runpy
import sys
import textwrap
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from shared.errors import UserError


def load_function(named: str) -> Callable[..., Any]:
    """Return the function that "my.py:clean" or "package.module:clean" names."""
    place, _, name = named.rpartition(":")
    if not (place and name.isidentifier()):
        raise UserError(f"'{named}' names no function; give FILE.py:NAME, such as my.py:clean")
    with blamed_on(named):
        defined = run_file(place) if place.endswith(".py") else vars(pkgutil.resolve_name(place))
    if not callable(defined.get(name)):
        raise UserError(f"{place} has no function '{name}'; check the name after the colon")
    return defined[name]


def run_file(file: str) -> dict[str, Any]:
    """Run a user's Python file, which may import those beside it, and return what it defines."""
    if not Path(file).is_file():
        raise UserError(f"{file} is not a file; check the path")
    sys.path.append(str(Path(file).resolve().parent))
    with blamed_on(file):
        return runpy.run_path(file)


def code_digest(source: str) -> str:
    """Return a hash of Python code that its comments, docstrings and layout do not alter."""
    tree = ast.parse(textwrap.dedent(source))
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value = ast.Constant(None)
    return hashlib.sha256(ast.unparse(tree).encode()).hexdigest()


@contextmanager
def blamed_on(named: str) -> Iterator[None]:
    """Turn an error in a user's code into one line, which says where in their file it arose."""
    try:
        yield
    except UserError:
        raise
    except SystemExit as stop:
        raise UserError(
            f"{named} exited with {stop.code!r} and gave no result; make it return, and put a "
            "script's work under if __name__"
        ) from None
    except Exception as error:
        file = named if named.endswith(".py") else named.rpartition(":")[0]
        lines = [x.lineno for x in traceback.extract_tb(error.__traceback__) if x.filename == file]
        where = f" on line {lines[-1]}" if lines else ""
        cause = " ".join(str(error).split())[:300]
        raise UserError(f"{named} failed{where} with {type(error).__name__}: {cause}") from error


def wanted_by(method: Callable[..., Any]) -> dict[str, bool]:
    """The arguments that it names after its first, and whether each is required."""
    others = list(inspect.signature(method).parameters.values())[1:]
    named = (x for x in others if x.kind in (x.POSITIONAL_OR_KEYWORD, x.KEYWORD_ONLY))
    return {x.name: x.default is x.empty for x in named}


def call_method(method: Callable[..., Any], data: np.ndarray, **offered: Any) -> np.ndarray:
    """`method(data)`, with those of the `offered` values that it names. It gets copies."""
    wanted = wanted_by(method)
    given = {name: x for name, x in offered.items() if name in wanted and x is not None}
    if missing := [name for name, needed in wanted.items() if needed and name not in given]:
        known = ", ".join(name for name, x in offered.items() if x is not None) or "nothing else"
        raise UserError(f"the method needs '{missing[0]}', but these data come with {known}")
    result = np.asarray(method(data.copy(), **copy.deepcopy(given)))
    if result.shape != data.shape or result.dtype.kind not in "fiu":
        raise UserError(
            f"the method returned {result.dtype} of shape {result.shape}; it must return real "
            f"(traces, samples) like its input, {data.shape}"
        )
    return result.astype(np.float32)
