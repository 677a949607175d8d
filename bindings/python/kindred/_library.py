"""Runs the C library's jobs. ctypes releases the GIL during every call."""

import ctypes
import functools
import logging
import sys
import threading
import warnings
from pathlib import Path
from typing import Any

from ._values import Request, Value, decode

RUNNING, DONE, REFUSED = range(3)

# How long a wait keeps Python from noticing Ctrl-C, and how long an interrupted call then waits for its job.
POLL_MILLISECONDS, GRACE_MILLISECONDS = 50, 400

# What messages call the settings that have other names in the library.
TERMS = {
    "contributions": "contributions=True",
    "group": "groups",
    "lambda": "lam",
    "lambda_q": "lam_q",
    "link": "link=True",
    "max_iter": "max_iterations",
    "no_check": "no_check=True",
    "response": "y",
    "seed": "random_state",
    "source_lambda_q": "source_lam_q",
    "weights": "sample_weight",
    "x": "X",
}

# The requests that jobs may be reading. If an exception loses track of a job, its request stays here.
_borrowed: set[Request] = set()


class KindredWarning(UserWarning):
    """Something about the data or the fit that is worth knowing before relying on it."""


@functools.cache
def _library() -> ctypes.CDLL:
    """Load the library. Importing does not, so that a process forked before the first call starts clean."""
    library = ctypes.CDLL(str(Path(__file__).with_name("libkindred.so")))
    job = ctypes.c_void_p
    for name, result, arguments in (
        ("start", job, [ctypes.c_char_p, ctypes.POINTER(Value)]),
        ("wait", ctypes.c_int, [job, ctypes.c_int]),
        ("cancel", None, [job]),
        ("result", ctypes.POINTER(Value), [job]),
        ("free", None, [job]),
    ):
        function = getattr(library, f"kindred_{name}")
        function.restype, function.argtypes = result, arguments
    if notice := _run(library, Request("version", {}))[1].get("notice"):  # pip hides what the build said
        logging.getLogger("kindred").warning(notice)
    return library


def _run(library: ctypes.CDLL, request: Request) -> tuple[int, dict[str, Any]]:
    def free() -> None:
        library.kindred_free(job)
        _borrowed.discard(request)

    _borrowed.add(request)
    job = library.kindred_start(request.operation, request.root)
    if not job:
        free()
        raise MemoryError
    try:
        while (status := library.kindred_wait(job, POLL_MILLISECONDS)) == RUNNING:
            pass
        return status, decode(library.kindred_result(job).contents) or {}
    finally:
        library.kindred_cancel(job)
        if library.kindred_wait(job, GRACE_MILLISECONDS) == RUNNING:  # in a step that cannot stop, such as an SVD
            threading.Thread(target=free).start()
        else:
            free()


def call(operation: str, **members: Any) -> dict[str, Any]:
    """Do an operation of kindred.h. Its warnings become warnings, and its error an exception."""
    status, result = _run(_library(), Request(operation, {"terms": TERMS, **members}))
    for message in result.get("warnings", []):
        warn(message)
    if status == REFUSED:
        message = result["error"].replace("+Inf is", "inf is").replace("-Inf is", "-inf is")
        raise ValueError(message.replace(" missing value", " missing (NaN) value", 1))
    if status != DONE:
        raise RuntimeError(result.get("error", "kindred ran out of memory"))
    return result


def warn(message: str) -> None:
    """Warn, at the line outside this package that led here."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, KindredWarning, stacklevel=level)


def build_info() -> dict[str, str]:
    """Return the library's "version", its "backend" ("openblas" or "purego") and its CPU "kernels"."""
    result = call("version")
    return {name: result[name] for name in ("version", "backend", "kernels")}
