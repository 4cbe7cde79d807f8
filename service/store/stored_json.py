"""Dataclasses to and from the JSON that is stored.

A field that is added to a stored class needs a default, so that older data still open.
"""

import zlib
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter

from service.json_text import to_json

T = TypeVar("T")
adapter: Any = cache(TypeAdapter)


def parse(kind: type[T], text: str | bytes) -> T:
    return adapter(kind).validate_json(text)  # type: ignore[no-any-return]


def pack(value: object) -> bytes:
    return zlib.compress(to_json(value).encode(), 3)


def unpack(kind: type[T], data: bytes) -> T:
    return parse(kind, zlib.decompress(data))
