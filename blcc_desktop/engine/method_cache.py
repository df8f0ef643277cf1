"""A cache for methods, so that one calculation lays out only once the dates and schedules that its costs share."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., object])


def kept(method: Method) -> Method:
    """Cache a method's results in its object's `known` dict, so that they are freed with the object."""

    @wraps(method)
    def look_up(self: Any, *arguments: object) -> object:
        key = (method, arguments)
        if (result := self.known.get(key)) is None:
            result = self.known[key] = method(self, *arguments)
        return result

    return cast(Method, look_up)
