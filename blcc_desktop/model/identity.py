"""A cache key for a study's large tuples."""

from typing import Generic, TypeVar

_Item = TypeVar("_Item")


class Same(Generic[_Item]):
    """Stands for one tuple itself, since hashing its items would scan the study."""

    def __init__(self, items: tuple[_Item, ...]) -> None:
        self.items = items

    def __hash__(self) -> int:
        return id(self.items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.items is self.items
