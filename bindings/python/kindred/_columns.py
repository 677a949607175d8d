"""Turns vectors into the columns of kindred.h."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def vector(values: Any, name: str) -> NDArray[Any]:
    """Return the values as an array of one dimension."""
    array = np.asarray(values)
    if array.dtype.kind == "U" and not isinstance(values, np.ndarray):
        array = np.asarray(values, dtype=object)  # or a NaN among strings would become "nan"
    if array.ndim != 1:
        raise ValueError(f"{name} must have one value for each row, but its shape is {array.shape}")
    return array


def is_missing(value: Any) -> bool:
    """Tell None, NaN, NaT and pandas' NA from other values."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True


def numbers(values: Any, name: str) -> Floats:
    """Return the values as floats, with NaN for the missing ones."""
    array = vector(values, name)
    if array.dtype.kind in "cMm":
        raise ValueError(f"{name} must have real numbers, not {array.dtype}")
    if array.dtype.kind == "O":
        array = np.array([np.nan if is_missing(value) else value for value in array], dtype=object)
    try:
        return array.astype(np.float64, copy=False)
    except ValueError as error:
        raise ValueError(f"{name} must have numbers: {error}") from None


def label(value: Any) -> str:
    """Return a label as a file would have it."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def factorize(values: Any, name: str) -> tuple[dict[str, Any], list[Any]]:
    """Return a column of labels, and its distinct values."""
    places: dict[Any, int] = {}
    codes = [places.setdefault(value, len(places)) for value in vector(values, name).tolist()]
    levels = ["" if is_missing(value) else label(value) for value in places]
    return {"codes": np.array(codes, np.int32), "levels": levels}, [value for value in places if not is_missing(value)]


def labels(values: Any, name: str) -> dict[str, Any]:
    """Return a column of labels."""
    return factorize(values, name)[0]


def times(values: Any, name: str) -> Floats | dict[str, Any]:
    """Return a column of numbers, of instants as numbers, or of dates as text."""
    array = vector(values, name)
    if array.dtype.kind in "Mm":
        return np.where(np.isnat(array), np.nan, array.astype(np.int64))
    if array.dtype.kind == "O" and any(isinstance(value, datetime.datetime) for value in array):
        return np.array([np.nan if is_missing(value) else value.timestamp() for value in array])
    return numbers(array, name) if array.dtype.kind in "biuf" else labels(array, name)
