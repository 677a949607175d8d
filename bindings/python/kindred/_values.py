"""Converts between Python's objects and the values of kindred.h."""

import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np

DOUBLES, INT32S, INT64S, BYTES, STRINGS, LIST = range(1, 7)


class Value(ctypes.Structure):
    """A kindred_value."""

    _fields_ = (
        ("name", ctypes.c_char_p),
        ("type", ctypes.c_int32),
        ("single", ctypes.c_int32),
        ("length", ctypes.c_int64),
        ("data", ctypes.c_void_p),
    )


class Request:
    """An operation and its tree of values, with the objects that it points into. Members that are None are left out."""

    def __init__(self, operation: str, members: Mapping[str, Any]) -> None:
        self.operation = operation.encode()
        self._owners: list[object] = []
        self.root = self._encode(None, members)

    def _encode(self, name: str | None, item: Any) -> Value:
        if isinstance(item, bytes):
            return self._over(name, BYTES, np.frombuffer(item, np.uint8))
        if isinstance(item, Mapping):
            return self._list(name, [self._encode(str(key), v) for key, v in item.items() if v is not None])
        if isinstance(item, str):
            item = [item]
        if isinstance(item, list) and item and isinstance(item[0], Mapping):
            return self._list(name, [self._encode(None, member) for member in item])
        if isinstance(item, list) and all(isinstance(member, str) for member in item):
            return self._over(name, STRINGS, (ctypes.c_char_p * len(item))(*map(_utf8, item)))

        array = np.asarray(item)
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{name} cannot be {item!r:.60}")
        kind = INT32S if array.dtype == np.int32 else INT64S if array.dtype == np.int64 else DOUBLES
        array = array.astype(np.float64, copy=False) if kind == DOUBLES else array
        return self._over(name, kind, array.ravel() if array.flags.aligned else array.flatten())

    def _list(self, name: str | None, members: list[Value]) -> Value:
        return self._over(name, LIST, (Value * len(members))(*members))

    def _over(self, name: str | None, kind: int, array: Any) -> Value:
        key = None if name is None else _utf8(name)
        self._owners += [key, array]
        address = array.ctypes.data if isinstance(array, np.ndarray) else ctypes.addressof(array)
        return Value(key, kind, 0, len(array), address)


def _utf8(text: str) -> bytes:
    return text.replace("\0", "\ufffd").encode(errors="surrogateescape")


def decode(value: Value) -> Any:
    """Return a copy of a result: a dict for a list with names, and an array or a float for numbers."""
    length, address = value.length, value.data
    if value.type == DOUBLES:
        if value.single:
            return ctypes.c_double.from_address(address).value
        numbers = np.empty(length)
        ctypes.memmove(numbers.ctypes.data, address, numbers.nbytes)
        return numbers
    if value.type == BYTES:
        return ctypes.string_at(address, length)
    if value.type == STRINGS:
        pointers: Any = ctypes.cast(address, ctypes.POINTER(ctypes.c_char_p))
        strings = [text.decode() for text in pointers[:length]]
        return strings[0] if value.single else strings
    members = [Value.from_address(address + at * ctypes.sizeof(Value)) for at in range(length)]
    if members and members[0].name is not None:
        return {member.name.decode(): decode(member) for member in members}
    return [decode(member) for member in members]
