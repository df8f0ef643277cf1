"""The fields that go with verified savings, in an alternative's `savings`."""

from collections.abc import Iterator

from blcc_desktop.fields.field import Field, Group, Kind, choice
from blcc_desktop.model.choices import Dollars, Request
from blcc_desktop.model.project import Project
from blcc_desktop.model.savings_record import SavingsRecord, given_years
from blcc_desktop.text.wording import listed, price
from blcc_desktop.text.year_labels import year_words

_SOURCE = Field("source", "Source", Kind.SOURCE, hint="Such as the yearly M&V report.", topic="verified_savings")
_DOLLARS = choice(
    "dollars",
    "Verified savings are in",
    (
        (Dollars.CONSTANT, "Base-date dollars, without inflation"),
        (Dollars.CURRENT, "Current dollars, as on each year's bills"),
    ),
    topic="verified_savings",
)
_REQUEST = choice(
    "updates_request",
    "Current SIR and payback",
    ((False, "As the study estimates them"), (True, "From the verified savings")),
    hint="The ECIP sheet keeps the estimate.",
    topic="verified_savings",
)
_LISTS = {"estimated": "Vendor's estimate", "guaranteed": "Guaranteed savings", "verified": "Verified savings"}


def verified_fields(is_contract: bool) -> list[Group]:
    return [Group("", [_SOURCE] if is_contract else [_DOLLARS, _SOURCE])]


def current_figure_fields(project: Project) -> list[Group]:
    """The field for whether an updated ERCIP conservation request uses verified savings, if the study has any."""
    is_update = project.request is Request.CONSERVATION and not project.report.first_submission
    has_choice = is_update and any(each.savings.verified for each in project.alternatives)
    return [Group("Current figures", [_REQUEST])] if has_choice else []


def record_changes(before: SavingsRecord, after: SavingsRecord) -> Iterator[tuple[str, str, str]]:
    """(label, before, after) for each difference between two savings records. Lists show only the changed years."""
    for name, label in _LISTS.items():
        old, new = (given_years(getattr(record, name)) for record in (before, after))
        if years := [year for year in sorted(old | new) if old.get(year) != new.get(year)]:
            was, now = (
                listed([price(each[y]) for y in years if y in each], most=6) or "not listed" for each in (old, new)
            )
            yield label, f"{year_words(years).capitalize()}: {was}", f"{year_words(years).capitalize()}: {now}"
    for field in (_REQUEST, _DOLLARS, _SOURCE):
        was, now = (field.describe(getattr(record, field.name)) or "None" for record in (before, after))
        if was != now:
            yield field.label, was, now
