"""Telling whether two answers are the same, whatever their types."""

import dataclasses
import hashlib
import numbers
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np


class _Opaque(Exception):
    """The value has no content that we know how to compare."""


@dataclasses.dataclass(frozen=True)
class Digest:
    value: str | None


def answer_digest(answer: Any) -> Digest:
    try:
        return Digest(_digest(answer).hex()[:20])
    except (_Opaque, RecursionError):
        return Digest(None)


def _digest(value: Any) -> bytes:
    return hashlib.sha256(_canonical(value)).digest()


def _canonical(value: Any) -> bytes:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (bool, str, bytes)):
        return repr(value).encode(errors="backslashreplace")
    if isinstance(value, numbers.Integral):
        return hex(int(value)).encode()
    if isinstance(value, float):
        return _canonical(int(value)) if value.is_integer() else b"%.9g" % value
    if isinstance(value, numbers.Number):
        return str(value).encode()
    if isinstance(value, Mapping):
        return b"{" + b"".join(sorted(map(_digest, value.items())))
    if isinstance(value, Set):
        return b"<" + b"".join(sorted(map(_digest, value)))
    if hasattr(value, "members") and hasattr(value, "begins"):  # VertexSets, of any version
        return _canonical((value.members, value.begins, value.ends))
    if isinstance(value, (np.ndarray, Sequence)):
        return _canonical_sequence(value)
    if hasattr(value, "indptr") and hasattr(value, "indices"):  # a Graph, or a SciPy matrix
        return _canonical((value.indptr, value.indices, getattr(value, "data", None)))
    if hasattr(value, "adjacency") and hasattr(value, "nodes"):
        return _canonical({node: set(others) for node, others in value.adjacency()})
    if hasattr(value, "get_edgelist"):
        return _canonical((value.vcount(), sorted(value.get_edgelist())))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _canonical([getattr(value, field.name) for field in dataclasses.fields(value)])
    raise _Opaque


def _canonical_sequence(values: Any) -> bytes:
    if isinstance(values, np.ndarray) and values.ndim == 0:
        return _canonical(values.item())
    if len(values) == 0:
        return b"[]"
    try:
        array = np.asarray(values)
    except (ValueError, TypeError):  # ragged
        array = np.empty(0, object)
    if array.dtype.kind in "iub":
        return (
            b"%r" % (array.shape,)
            + hashlib.sha256(np.ascontiguousarray(array, np.int64).data).digest()
        )
    return b"[" + b"".join(map(_digest, values))
