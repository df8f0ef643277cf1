"""Which yearly editions of federal data are known to have been issued, and when. Add each new one here."""

from datetime import date

from blcc_desktop.model.editions import edition_start
from blcc_desktop.model.span import months_and_days

NEWEST_KNOWN = 2025
"""The year of the newest Annual Supplement to Handbook 135, with DOE's prices and rates. Each earlier year has one."""
_ISSUED = {2025: date(2025, 8, 1)}  # NISTIR 85-3273-40
_NEWEST_OMB_ISSUED = date(2026, 3, 6)  # Memo M-26-09
_CHECK_AFTER_MONTHS = 18


def issued(year: int) -> date:
    """The first of the month in which that year's edition came out or, if that is unknown, the day it took effect."""
    return _ISSUED.get(year, edition_start(year))


def newest_on(day: date) -> int:
    """The year of the newest edition known to have been out on that day."""
    year = min(day.year, NEWEST_KNOWN)
    return year if issued(year) <= day else year - 1


def newest_omb_on(day: date) -> int:
    """The year of OMB's newest rates known on that day. Earlier years' are taken to have been out on 1 January."""
    newest = _NEWEST_OMB_ISSUED.year
    return newest if day >= _NEWEST_OMB_ISSUED else min(day.year, newest - 1)


def is_worth_checking(year: int, day: date) -> bool:
    """Whether an edition is so old on that day that one unknown to this program has probably followed it."""
    return months_and_days(issued(year), day)[0] > _CHECK_AFTER_MONTHS
