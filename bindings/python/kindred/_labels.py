"""Labels and names. Whether two are the same is for the library to say."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ._library import call


def label(value: Any) -> str:
    """Return a label as a file would have it."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def cleaned(values: Iterable[Any]) -> list[str]:
    """Return each name as the library keeps it."""
    return _ask("names", values)["clean"]


def folded(values: Iterable[Any]) -> list[str]:
    """Return for each name what is the same for all its spellings."""
    return _ask("names", values)["folded"]


def class_keys(values: Iterable[Any], na: list[str] | None) -> list[str]:
    """Return for each label what is the same for all spellings of its class, or "" if it means a missing value."""
    return _ask("classes", values, na=na)["keys"]


def missing_words(values: Iterable[Any], na: list[str] | None) -> set[str]:
    """Return those of the labels that mean a missing value among numbers."""
    return set(_ask("gaps", values, na=na)["words"])


def _ask(operation: str, values: Iterable[Any], **more: Any) -> dict[str, list[str]]:
    return call(operation, labels=[label(value) for value in values], **more)
