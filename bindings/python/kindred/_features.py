"""Turns arrays, sparse matrices and data frames into the features of a table of kindred.h."""

import inspect
from collections import Counter
from collections.abc import Collection, Sequence
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import assert_all_finite, check_array

from . import _frames
from ._columns import has_categories, labels, numbers, text, vector
from ._library import warn

# The library finds what is not finite, and says where. scikit-learn renamed this argument in 1.6.
_RENAMED = "ensure_all_finite" in inspect.signature(check_array).parameters
_FINITE = "ensure_all_finite" if _RENAMED else "force_all_finite"


class Features:
    """A caller's X, which is copied only if it is not float64, or is not contiguous."""

    def __init__(self, X: Any, has_text: bool, allows_missing: bool, na: list[str] | None) -> None:
        """Check X. has_text says that an array, too, may have columns of text."""
        X, self._na = _frames.native(X, "X"), na
        header = _frames.header(X)
        self.names: list[str] | None = None
        if header and all(isinstance(name, str) for name in header):
            self.names = [name if name.strip() else f"x{j + 1}" for j, name in enumerate(header)]
            if len(set(self.names)) < len(header):
                raise ValueError(f"X has more than one column named {Counter(self.names).most_common(1)[0][0]!r}")
        elif not all(isinstance(name, Integral) for name in header):
            warn("not all of X's columns are named by strings, so they are matched by position: give them such names")

        self._columns = None if _is_one_matrix(X) else _frames.columns(X)
        self._is_frame = self._columns is not None
        if self._columns and len(self._columns[0]) > 0:
            self._columns = _frames.settle_gaps(self._columns, allows_missing)
            if all(_frames.is_sparse(column) and column.dtype.fill_value == 0 for column in self._columns):
                X, self._columns = _join_sparse(self._columns), None
        elif self._is_frame:
            raise ValueError(f"X has no rows or no columns: its shape is {X.shape}")
        elif isinstance(X, np.ma.MaskedArray):
            X = np.where(X.mask, np.nan, X.data if X.dtype.kind in "biufc" else X.data.astype(object))
        if has_text and not self._is_frame and not sparse.issparse(X):
            array = np.asarray(X)
            if array.ndim == 2 and array.dtype.kind in "OUSiu":  # as floats, long codes would be rounded
                self._columns = list(array.T)
        if self._columns is None:
            self._matrix = check_array(X, ["csr", "csc"], dtype=np.float64, allow_nd=True, **{_FINITE: False})
        shape = self._matrix.shape if self._columns is None else (len(self._columns[0]), len(self._columns))
        if len(shape) > 3:
            raise ValueError(f"X must have 2 dimensions, or 3 for a low-rank fit, but its shape is {shape}")
        self.rows, self.width = shape[0], int(np.prod(shape[1:]))

    @property
    def is_matrix(self) -> bool:
        """Whether all columns are numbers in one array, and so need no names."""
        return self._columns is None

    def check_finite(self) -> None:
        """Raise an error if a matrix has NaN or infinity."""
        if self._columns is None:
            assert_all_finite(self._matrix, input_name="X")

    def table(
        self, names: Sequence[str] | None, categorical: Collection[str], only: Collection[str] | None = None
    ) -> dict[str, Any]:
        """Return a table whose columns have those names. Of a frame's, it may have only some."""
        if self._columns is None:
            return {"x": _matrix(self._matrix), "features": None if names is None else list(names)}
        return {
            "columns": {
                name: self._column(column, repr(name), name in categorical)
                for name, column in zip(names or positional_names(self.width), self._columns, strict=True)
                if only is None or name in only
            }
        }

    def _column(self, column: Any, name: str, chosen: bool) -> Any:
        """Return labels or numbers. A column of an array is categorical only if the caller has chosen it."""
        if chosen or has_categories(column):
            return labels(column, name)
        array = vector(column, name)
        has_text = self._is_frame and array.dtype.kind in "OUS" and any(isinstance(v, str | bytes) for v in array)
        return text(array, name, self._na) if has_text else numbers(array, name, self._na)


def positional_names(width: int) -> list[str]:
    """Return the names that the library gives to features that have none."""
    return [f"x{j + 1}" for j in range(width)]


def _is_one_matrix(X: Any) -> bool:
    """Tell whether X is a frame of numbers that pandas holds in a single array."""
    if not hasattr(X, "iloc") or X.ndim != 2 or X.size == 0:
        return False
    if not all(isinstance(dtype, np.dtype) and dtype.kind in "biufc" for dtype in set(X.dtypes)):
        return False
    return bool(np.may_share_memory(X.iloc[:1].to_numpy(), X.iloc[:, 0].to_numpy()))


def _join_sparse(columns: list[Any]) -> Any:
    """Return pandas' sparse columns as one matrix."""
    arrays = [getattr(column, "array", column) for column in columns]
    values = np.concatenate([array.sp_values for array in arrays])
    rows = np.concatenate([array.sp_index.to_int_index().indices for array in arrays])
    starts = np.cumsum([0, *(len(array.sp_values) for array in arrays)])
    return sparse.csc_matrix((values, rows, starts), shape=(len(arrays[0]), len(arrays)))


def _matrix(x: Any) -> dict[str, Any]:
    if sparse.issparse(x):
        if not x.has_canonical_format:
            x = x.copy()
            x.sum_duplicates()
        stored = x.indptr[-1]
        parts = {"starts": x.indptr, "indices": x.indices[:stored], "values": x.data[:stored]}
        return {"layout": x.format, "dims": x.shape, **parts}
    if x.flags.f_contiguous and not x.flags.c_contiguous:
        return {"layout": "columns", "dims": x.shape, "values": x.T}
    return {"layout": "rows", "dims": x.shape, "values": x}
