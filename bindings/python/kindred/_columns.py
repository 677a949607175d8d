"""Turns the vectors of any library into the columns of kindred.h."""

import datetime
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import label, missing_words
from ._library import warn

Floats = NDArray[np.float64]

# The types of pyarrow and polars that NumPy cannot take, or takes without their missing values.
_NOT_FOR_NUMPY = ("dictionary", "run_end_encoded", "string_view", "int128", "uint128")

_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*", re.ASCII)
_MOST_CODES = 25  # so many whole numbers may be codes, as the chromosomes are


def _type_name(values: Any) -> str:
    """Return the name of a column's type in pandas, polars, pyarrow or NumPy, in lower case."""
    return str(getattr(values, "dtype", getattr(values, "type", ""))).lower()


def has_categories(values: Any) -> bool:
    """Tell whether a column is declared to be categorical, whatever its labels are."""
    return _type_name(values).startswith(("categor", "enum", "dictionary"))


def _objects(values: Any) -> NDArray[Any]:
    """Return the values as Python's own, which neither rounds long integers nor turns NaN into "nan"."""
    for method in ("to_pylist", "to_list", "tolist"):
        if hasattr(values, method):
            return np.array(getattr(values, method)(), dtype=object)
    return np.array(values, dtype=object)


def vector(values: Any, name: str, exact: bool = False) -> NDArray[Any]:
    """Return the values as an array of one dimension. With exact, integers stay so beside missing values."""
    if isinstance(values, np.ma.MaskedArray) or _type_name(values).startswith(_NOT_FOR_NUMPY):
        array = _objects(values)
    else:
        array = np.asarray(values)
        rounded = exact and array.dtype.kind == "f" and not _type_name(values).startswith(("float", "double"))
        if not isinstance(values, np.ndarray) and (rounded or array.dtype.kind == "U"):
            array = _objects(values)
    if array.ndim != 1:
        raise ValueError(f"{name} must have one value for each row, but its shape is {array.shape}")
    return array


def is_missing(value: Any) -> bool:
    """Tell None, NaN, NaT and pandas' NA from other values."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True


def numbers(values: Any, name: str, na: list[str] | None = None) -> Floats:
    """Return the values as floats, with NaN for the missing ones. na has more words for those."""
    array = vector(values, name)
    if array.dtype.kind in "cMm":
        raise ValueError(f"{name} must have real numbers, not {array.dtype}")
    if array.dtype.kind in "OU":
        texts = {value for value in array if isinstance(value, str)}
        words = missing_words(texts, na) if texts else set()
        gaps = [is_missing(value) or (isinstance(value, str) and value in words) for value in array]
        array = np.where(gaps, np.nan, array.astype(object))
    try:
        return array.astype(np.float64, copy=False)
    except ValueError as error:
        raise ValueError(f"{name} must have numbers: {error}; if that means a missing value, name it in na") from None
    except TypeError as error:
        raise ValueError(f"{name} must have numbers: {error}") from None


def factorize(values: Any, name: str) -> tuple[dict[str, Any], list[Any]]:
    """Return a column of labels, and its distinct values."""
    places: dict[Any, int] = {}
    codes = [places.setdefault(value, len(places)) for value in vector(values, name, exact=True).tolist()]
    levels = ["" if is_missing(value) else label(value) for value in places]
    return {"codes": np.array(codes, np.int32), "levels": levels}, [value for value in places if not is_missing(value)]


def labels(values: Any, name: str) -> dict[str, Any]:
    """Return a column of labels."""
    return factorize(values, name)[0]


def text(values: Any, name: str, na: list[str] | None) -> Floats | dict[str, Any]:
    """Return a frame's text as labels, or as numbers if it has measurements and words for missing values."""
    column = labels(values, name)
    levels = set(column["levels"]) - {""}
    words = {level for level in levels if not _NUMBER.fullmatch(level)}
    figures = levels - words
    if not words or (len(figures) <= _MOST_CODES and all(float(figure).is_integer() for figure in figures)):
        return column
    others = words - missing_words(words, na)
    if not others:
        return numbers(values, name, na)
    if len(figures) > _MOST_CODES * len(others):
        warn(
            f"{name} has numbers but for {min(others)!r}, so each of its {len(levels)} values becomes a category: "
            "name that in na if it means a missing value, or the column in categorical if it has codes"
        )
    return column


def times(values: Any, name: str) -> Floats | dict[str, Any]:
    """Return a column of numbers, of instants as numbers, or of dates as text."""
    array = vector(values, name)
    if array.dtype.kind == "M":  # in a unit so small that no number reads as a date, as 20240331 does
        array = array.astype(np.result_type(array.dtype, "datetime64[us]"))
    if array.dtype.kind in "Mm":
        return np.where(np.isnat(array), np.nan, array.astype(np.int64))
    if array.dtype.kind == "O" and any(isinstance(value, datetime.datetime) for value in array):
        return np.array([np.nan if is_missing(value) else value.timestamp() for value in array])
    return numbers(array, name) if array.dtype.kind in "biuf" else labels(array, name)
