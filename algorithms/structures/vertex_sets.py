"""Many sets of vertices in one array."""

import operator
from collections.abc import Sequence
from typing import Any

from ..jit.compiler import Array


class VertexSets(Sequence[Array]):
    """A read-only sequence of vertex arrays, each cut from `members` only when asked for."""

    def __init__(self, members: Array, begins: Array, ends: Array) -> None:
        self.members = members.view()
        self.begins = begins
        self.ends = ends
        self.members.flags.writeable = False

    @property
    def sizes(self) -> Array:
        return self.ends - self.begins

    def __len__(self) -> int:
        return len(self.begins)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return VertexSets(self.members, self.begins[index], self.ends[index])
        index = operator.index(index)
        return self.members[self.begins[index] : self.ends[index]]

    def __repr__(self) -> str:
        shown = ", ".join(str(vertices.tolist()) for vertices in self[:8])
        return f"[{shown}{', ...' if len(self) > 8 else ''}]"
