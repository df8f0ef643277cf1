"""The parts of a tariff beyond one price: time-of-use periods, and demand by month under a ratchet."""

import math
from collections.abc import Sequence
from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.record import Amount, Record

MOST_PERIODS = 8
Ratchet = Annotated[float, Meta(ge=0, le=1)]
"""The least demand that is billed in any month, as a fraction of the year's highest peak."""


class Period(Record, frozen=True):
    """A time-of-use period, such as On-peak, with its price for one unit of the fuel."""

    name: str
    price: Amount = 0.0


def billed_demand(peaks: Sequence[float], ratchet: float) -> list[float]:
    """Each month's billed kW: its own peak, or the ratchet's share of the year's highest peak if that is more."""
    floor = ratchet * max(peaks, default=0.0)
    return [max(peak, floor) for peak in peaks]


class MonthlyDemand(Record, frozen=True):
    """A meter's peaks in kW, from January to December, and the ratchet that they are billed under."""

    peaks: Annotated[tuple[Amount, ...], Meta(min_length=12, max_length=12)]
    ratchet: Ratchet = 0.0

    @property
    def billed(self) -> list[float]:
        return billed_demand(self.peaks, self.ratchet)

    @property
    def mean_billed(self) -> float:
        """The one kW figure that costs the same over twelve months."""
        return math.fsum(self.billed) / 12
