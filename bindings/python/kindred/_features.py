"""Turns arrays, sparse matrices and data frames into the features of a table of kindred.h."""

import inspect
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.utils import assert_all_finite, check_array

from ._columns import labels, numbers

# The library finds what is not finite, and says where. scikit-learn renamed this argument in 1.6.
_RENAMED = "ensure_all_finite" in inspect.signature(check_array).parameters
_FINITE = "ensure_all_finite" if _RENAMED else "force_all_finite"


class Features:
    """A caller's X, which is copied only if it is not float64, or is not contiguous."""

    def __init__(self, X: Any, has_text: bool) -> None:
        """Check X. has_text says that an array, too, may have columns of text."""
        header = list(getattr(X, "columns", []))
        self.names: list[str] | None = None
        if header and all(isinstance(name, str) for name in header):
            self.names = [name if name.strip() else f"x{j + 1}" for j, name in enumerate(header)]
            if len(set(self.names)) < len(header):
                raise ValueError(f"X has more than one column named {Counter(self.names).most_common(1)[0][0]!r}")

        self._columns: list[Any] | None = None
        if hasattr(X, "iloc") and X.ndim == 2 and X.size > 0 and not _is_one_matrix(X):
            self._columns = [column for _, column in X.items()]
        elif has_text and not sparse.issparse(X) and (array := np.asarray(X)).ndim == 2 and array.dtype.kind in "OUS":
            self._columns = list(array.T)
        else:
            self._matrix = check_array(X, ["csr", "csc"], dtype=np.float64, allow_nd=True, **{_FINITE: False})
        shape = self._matrix.shape if self._columns is None else np.shape(X)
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
                name: labels(column, name) if name in categorical or _is_text(column) else numbers(column, repr(name))
                for name, column in zip(names or positional_names(self.width), self._columns, strict=True)
                if only is None or name in only
            }
        }


def positional_names(width: int) -> list[str]:
    """Return the names that the library gives to features that have none."""
    return [f"x{j + 1}" for j in range(width)]


def _is_one_matrix(frame: Any) -> bool:
    """Tell whether a frame is numbers that pandas holds in a single array, or is sparse throughout."""
    dtypes = set(frame.dtypes)
    if all(hasattr(dtype, "fill_value") and dtype.fill_value == 0 for dtype in dtypes):
        return True
    if not all(isinstance(dtype, np.dtype) and dtype.kind in "biufc" for dtype in dtypes):
        return False
    return bool(np.may_share_memory(frame.iloc[:1].to_numpy(), frame.iloc[:, 0].to_numpy()))


def _is_text(column: Any) -> bool:
    """Tell whether a frame's column is categorical. An array's is only if the caller says so."""
    if isinstance(column, np.ndarray) or column.dtype.kind not in "OUS":
        return False
    return column.dtype.name == "category" or any(isinstance(value, str | bytes) for value in column)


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
