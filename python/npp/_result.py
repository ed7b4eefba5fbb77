"""What `partition` returns."""

import reprlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Number = TypeVar("Number")


@dataclass(frozen=True, repr=False)
class Partition(Generic[Key, Number]):
    """The best partition that was found, and how good it is.

    Sums, value and bound are `Decimal` if any weight is, or else `float` if any weight
    is, or else `int`. They are computed exactly, and a float is then the nearest one.
    """

    assignment: list[int]
    """Each item's part, from 0, in input order."""
    sums: list[Number]
    """Each part's sum."""
    value: Number
    """The objective."""
    bound: Number
    """No partition has a better value than this."""
    optimal: bool
    """Whether it is proven that no partition is better."""
    _keys: list[Key] | None = None

    @cached_property
    def parts(self) -> list[list[Key]]:
        """For each part, its items: keys for a mapping, otherwise positions."""
        parts: list[list[Any]] = [[] for _ in self.sums]
        keys = self._keys or range(len(self.assignment))
        for key, part in zip(keys, self.assignment, strict=True):
            parts[part].append(key)
        return parts

    def __repr__(self) -> str:
        return (
            f"Partition(parts={reprlib.repr(self.parts)}, "
            f"sums={reprlib.repr(self.sums)}, "
            f"value={self.value!r}, bound={self.bound!r}, optimal={self.optimal})"
        )
