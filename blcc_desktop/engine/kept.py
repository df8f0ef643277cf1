"""Most edits leave a study's dates and schedules alone, so what was laid out for one calculation serves the next."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

KEPT_STUDIES = 4
"""One study may be calculated on two bases, with the owner's inflation for tax, and for a plot."""
_MOST_RESULTS = 4096

Method = TypeVar("Method", bound=Callable[..., object])


def kept(method: Method) -> Method:
    """Keep a method's results in its object's `known`, so that they go when it does. Arguments go by position."""

    name = method.__name__

    @wraps(method)
    def look_up(self: Any, *arguments: object) -> object:
        key = (name, arguments)
        if (result := self.known.get(key)) is None:
            if len(self.known) >= _MOST_RESULTS:
                self.known.clear()
            result = self.known[key] = method(self, *arguments)
        return result

    return cast(Method, look_up)


def read_only(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """For an array that is kept."""
    values.setflags(write=False)
    return values
