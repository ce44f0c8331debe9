"""A message as one line of JSON. Each dataclass in it is tagged with its place in the harness.

The place is relative, because a worker may have imported the harness under another name.
"""

import dataclasses
import importlib
import json
from typing import Any

_HARNESS = __name__.removesuffix(".worker.wire")
_TAG = "\0type"  # no key of a user's can be taken for it


def encode(message: Any) -> bytes:
    return json.dumps(message, default=_to_json).encode() + b"\n"


def decode(line: bytes) -> Any:
    return json.loads(line, object_hook=_from_json)


def _to_json(value: Any) -> dict[str, Any]:
    kind = type(value)
    content = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    content[_TAG] = [kind.__module__.removeprefix(_HARNESS), kind.__name__]
    return content


def _from_json(content: dict[str, Any]) -> Any:
    if _TAG not in content:
        return content
    module, name = content.pop(_TAG)
    return getattr(importlib.import_module(_HARNESS + module), name)(**content)
