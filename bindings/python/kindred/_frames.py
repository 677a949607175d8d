"""Takes the data frames of any library apart into their names and columns."""

import importlib.util
from typing import Any

import numpy as np

from ._library import warn


def header(frame: Any) -> list[Any]:
    """Return the names of the columns, if there are any."""
    if isinstance(frame, np.ndarray):
        return list(frame.dtype.names or ())
    return list(frame.column_names if hasattr(type(frame), "column_names") else getattr(frame, "columns", ()))


def columns(frame: Any) -> list[Any] | None:
    """Return the columns of what ``native`` gave, each as its library has it, or None if it is no frame."""
    if isinstance(frame, np.ndarray):
        return [frame[name] for name in header(frame)] or None
    if hasattr(frame, "iloc"):
        return [column for _, column in frame.items()] if frame.ndim == 2 else None
    if _is_from(frame, "polars", "DataFrame"):
        return list(frame.get_columns())
    return list(frame.columns) if _is_from(frame, "pyarrow", "Table", "RecordBatch") else None


def native(data: Any, name: str) -> Any:
    """Return a frame of any library as one of pandas, polars or pyarrow, and anything else as it is."""
    if hasattr(data, "collect_schema") and hasattr(data, "collect"):
        raise ValueError(f"{name} is a lazy frame: pass {name}.collect()")
    if _is_from(data, "pyarrow", "Table", "RecordBatch"):
        index = (data.schema.pandas_metadata or {}).get("index_columns", [])  # pandas stores its row names as columns
        unnamed = [column for column in index if str(column).startswith("__index_level_")]
        return data.select([j for j, column in enumerate(data.column_names) if column not in unnamed])
    is_column = hasattr(data, "dtype") or hasattr(data, "type")
    if is_column or hasattr(data, "iloc") or _is_from(data, "polars", "DataFrame"):
        return data
    if hasattr(data, "__arrow_c_stream__") and importlib.util.find_spec("pyarrow"):
        return native(importlib.import_module("pyarrow").table(data), name)
    if hasattr(data, "to_pandas"):
        return data.to_pandas()
    if hasattr(data, "__dataframe__") and importlib.util.find_spec("pyarrow"):
        return importlib.import_module("pyarrow.interchange").from_dataframe(data)
    if hasattr(data, "__dataframe__") and importlib.util.find_spec("pandas"):
        return importlib.import_module("pandas.api.interchange").from_dataframe(data)
    if hasattr(data, "__arrow_c_stream__") or hasattr(data, "__dataframe__"):
        raise ValueError(f"{name} is a {type(data).__name__}, whose names and types cannot be read without pyarrow")
    return data


def _is_from(data: Any, package: str, *classes: str) -> bool:
    return any(kind.__module__.partition(".")[0] == package and kind.__name__ in classes for kind in type(data).__mro__)


def is_sparse(column: Any) -> bool:
    """Tell whether a column is one of pandas' sparse ones."""
    return hasattr(getattr(column, "dtype", None), "fill_value")


def settle_gaps(given: list[Any], allows_missing: bool) -> list[Any]:
    """Return the columns, with zeros in the gaps of the sparse ones where pandas says NaN but means zero.

    From version 3, pandas fills a frame that it makes of a sparse matrix with NaN, just as it fills one that has
    missing values. The first is certain while its columns share the matrix's values, and the second if it stores zeros.
    """
    arrays = {j: column.array for j, column in enumerate(given) if is_sparse(column)}
    arrays = {j: a for j, a in arrays.items() if a.dtype.kind == "f" and np.isnan(a.fill_value)}
    owners = [array.sp_values.base for array in arrays.values()]
    if len(owners) < 2 or any(owner is None or owner is not owners[0] for owner in owners):
        if not any(a.sp_index.ngaps for a in arrays.values()) or not all(a.sp_values.all() for a in arrays.values()):
            return given
        warn(
            f"X has sparse columns that are filled with NaN, which are taken as {'missing' if allows_missing else '0'}:"
            " pass X.fillna(0) if they are zeros, as from a sparse matrix, or dense columns if they are missing values"
        )
        if allows_missing:
            return given
    zeroed = {j: type(a)(a.sp_values, sparse_index=a.sp_index, fill_value=0.0) for j, a in arrays.items()}
    return [zeroed.get(j, column) for j, column in enumerate(given)]
