"""Fields that several kinds of cost have."""

import re
from dataclasses import replace

from blcc_desktop.fields.field import REMAINING, Field, Group, Kind, choice, options
from blcc_desktop.model.choices import Sector
from blcc_desktop.model.costs import ContractPayment
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import Source
from blcc_desktop.model.span import ONE_YEAR, Span
from blcc_desktop.text.arithmetic import parse_share_sum
from blcc_desktop.text.sources import date_words
from blcc_desktop.text.wording import long_date

ESCALATION = Field("escalation", "Price change", Kind.ESCALATION)
SECTOR = choice("sector", "Rate schedule", options(Sector))
USAGE = Field("usage", "Usage by year", Kind.USAGE)
DECLINE = Field(
    "decline",
    "Output falls",
    Kind.SHARE,
    "a year",
    blank="0%",
    listed=False,
    bounds=(0.0, 0.5),
    reader=lambda text: parse_share_sum(re.sub(r"(?i)\s*(a |per |each |/ ?)(year|yr)\s*$", "", text)),
)
_SOURCE_EXAMPLES = {
    "quantity": "Meter readings or the energy model",
    "price": "Utility bills",
    "price change": "The utility's rate forecast",
    "life": "The manufacturer's data sheet",
    "economic life": "The manufacturer's data sheet",
}


def dollars(name: str, label: str, hint: str = "", unit: str = "", listed: bool = True, topic: str = "") -> Field:
    return Field(name, label, Kind.MONEY, unit, hint, blank="$0", listed=listed, topic=topic)


def energy_escalation(project: Project) -> Field:
    """The field for a fuel's price change, which is DOE's projection until another is given."""
    return replace(ESCALATION, blank=f"DOE's {project.data.prices.name} projection", optional=True)


def per_interval(interval: Span) -> str:
    return "a year" if interval == ONE_YEAR else f"every {interval}"


def contract_term(project: Project, payment: ContractPayment) -> Field:
    """The field for a contract's term. It is never folded away, since a contract seldom lasts as long as the study."""
    hint = f"With no term, it is paid until the study ends on {long_date(project.last_day)}."
    if payment.duration is not None:
        end = (project.construction + payment.start + payment.duration).after(project.base_date)
        hint = f"It ends on {long_date(end)}."
    return Field("duration", "Contract term", Kind.OPEN_SPAN, hint=hint, blank=REMAINING)


def window(project: Project, with_duration: bool = True) -> Group:
    """The fields that say when a recurring cost starts, how long it lasts and how often it is charged."""
    hint = f"Counted from the {project.rules.service_date.lower()}."
    fields = [
        Field("start", "Starts after", Kind.SPAN, hint=hint, blank="At once", listed=False),
        Field("duration", "Lasts for", Kind.OPEN_SPAN, blank=REMAINING, listed=False),
        Field("interval", "Charged every", Kind.SPAN, listed=False),
    ]
    if with_duration:
        return Group("Start and end", fields, folded=True)
    return Group("Start and interval", [field for field in fields if field.name != "duration"], folded=True)


def source_field(name: str, noun: str, source: Source) -> Field:
    hint = ""
    if source:
        hint = f"Dated {date_words(source)}." if source.date else "No date yet. End with one, such as “, March 2026”."
    blank = f"Such as: {_SOURCE_EXAMPLES.get(noun, 'Quote from the installer')}, March 2026"
    return Field(name, f"Source of {noun}", Kind.SOURCE, hint=hint, blank=blank, listed=False, topic="source")
