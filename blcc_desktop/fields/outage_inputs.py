"""The fields of a site's outages and of a backup."""

import re
from collections.abc import Callable, Iterator

from blcc_desktop.fields.field import Field, Group, Kind
from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.options.outages import (
    HOURS_A_YEAR,
    MAX_DAYS,
    MAX_FREQUENCY,
    MAX_GENERATORS,
    MAX_MTTF,
    Backup,
    Outage,
)
from blcc_desktop.text.arithmetic import parse_sum
from blcc_desktop.text.wording import number, percent, quoted

_HOURS_IN = {"m(?:in(?:ute)?s?)?": 1 / 60, "h(?:(?:ou)?rs?)?": 1, "d(?:ays?)?": 24, "w(?:(?:ee)?ks?)?": 168}


def parse_hours(text: str) -> float:
    """Read hours, or a length with its unit, such as `30 min`, `72 h` or `14 days`."""
    for unit, hours in _HOURS_IN.items():
        if match := re.fullmatch(rf"(.*[\d)]) *{unit}\.?", text.strip(), re.IGNORECASE):
            return parse_sum(match[1]) * hours
    return parse_sum(text)


def _hours(name: str, label: str, blank: str = "", optional: bool = False) -> Field:
    bounds = (0, HOURS_A_YEAR)
    return Field(name, label, Kind.NUMBER, "hours", blank=blank, optional=optional, bounds=bounds, reader=parse_hours)


def _fraction_doubt(largest: float) -> Callable[[str, float], str]:
    """A `Field.doubt` check that refuses blank text, and as ambiguous a share up to `largest` typed with no %."""

    def doubt(text: str, value: float) -> str:
        if not text.strip():
            return "Enter a percentage."
        if "%" in text or not 0 < value <= largest:
            return ""
        return f"{quoted(text)} is unclear. Type {percent(100 * value, 6)} or {percent(value, 6)}."

    return doubt


def _share(name: str, label: str, doubted_up_to: float, hint: str = "") -> Field:
    return Field(name, label, Kind.SHARE, hint=hint, bounds=(0, 1), doubt=_fraction_doubt(doubted_up_to))


OUTAGE_FIELDS = (
    Field("frequency", "How often", Kind.NUMBER, "a year", blank="None", bounds=(0, MAX_FREQUENCY)),
    _hours("hours", "How long", "None"),
)
BACKUP_FIELDS = (
    Field("generators", "Generators", Kind.WHOLE, blank="None", bounds=(0, MAX_GENERATORS)),
    Field("needed", "Needed", Kind.WHOLE, bounds=(1, MAX_GENERATORS)),
    _hours("fuel_hours", "Fuel", "No limit", optional=True),
    _hours("storage_hours", "Storage", "None"),
)
RELIABILITY_FIELDS = (
    _share("availability", "Ready for use", 0.01),
    _share("start_failure", "Fails to start", 0.001),
    Field("mttf", "Mean time to failure", Kind.NUMBER, "hours", bounds=(1, MAX_MTTF)),
)
COST_FIELDS = (
    Field("cost_per_outage", "Cost of an outage", Kind.MONEY, "each time", blank="Not given", bounds=(0, MAX_AMOUNT)),
    Field("cost_per_hour", "Cost of an hour", Kind.MONEY, "without power", blank="Not given", bounds=(0, MAX_AMOUNT)),
)
SOURCE = Field("source", "Source of outage data", Kind.TEXT, blank="Not given", topic="frequency")
TARGET_FIELDS = (
    _share("target", "Availability target", 0.01, "10 USC 2920 sets 99.9% for critical missions."),
    Field("days", "Outage to outlast", Kind.WHOLE, "days", bounds=(1, MAX_DAYS)),
)
NESTED = ("backup", "existing", "kinds")
"""The names of the attributes that hold a backup or the table of outages, whose changes `changes_within` describes."""
SITE_GROUPS = (
    Group("What an outage costs (optional)", COST_FIELDS),
    Group("Target and source", [*TARGET_FIELDS, SOURCE]),
)


def outage_words(kinds: tuple[Outage, ...]) -> str:
    """The site's outages in a line, such as `2 a year of 1 hour; 0.2 a year of 24 hours`."""
    given = (each for each in kinds if each.frequency or each.hours)
    return "; ".join(f"{number(each.frequency, 6)} a year of {_hour_words(each.hours)}" for each in given) or "None"


def _hour_words(hours: float) -> str:
    return "1 hour" if hours == 1 else f"{number(hours, 3)} hours"


def changes_within(before: object, after: object) -> Iterator[tuple[str, str, str]]:
    """(label, before, after) for each difference between two backups or two outage tables. Other types give none."""
    if isinstance(before, Backup) and isinstance(after, Backup):
        for field in (*BACKUP_FIELDS, *RELIABILITY_FIELDS):
            old, new = (field.describe(getattr(each, field.name)) for each in (before, after))
            if old != new:
                yield f"Backup: {field.label.lower()}", old, new
    elif isinstance(before, tuple) and isinstance(after, tuple) and Outage in map(type, (*before, *after)):
        old, new = outage_words(before), outage_words(after)
        if old != new:
            yield "Grid outages", old, new
