"""What a process keeps in memory of stored data. An id never comes to mean anything else, unless
the data are replaced as a whole."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")
_caches: list[Any] = []


def cached(most: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    def wrap(function: Callable[P, T]) -> Callable[P, T]:
        _caches.append(cached := lru_cache(most)(function))
        return cast(Callable[P, T], cached)

    return wrap


def forget_all() -> None:
    for cached in _caches:
        cached.cache_clear()
