"""A change between two versions of a study, in the forms' own words."""

from collections.abc import Iterator, Sequence
from itertools import starmap, zip_longest
from typing import NamedTuple, cast

from blcc_desktop.engine.financing.schedule import Schedule
from blcc_desktop.engine.versions.changes import Change, Changes, What
from blcc_desktop.engine.versions.matching import Owners
from blcc_desktop.fields import outage_inputs, study
from blcc_desktop.fields.by_year import describe_years, value_text
from blcc_desktop.fields.costs import cost_fields, own_fields
from blcc_desktop.fields.ercip import request_fields
from blcc_desktop.fields.field import Field, Group, Kind, choice, fields_in, options
from blcc_desktop.fields.site import site_fields, supply_words
from blcc_desktop.fields.verified import record_changes
from blcc_desktop.model import site
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import BaseCost, Cost, Financing, Listed
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.options.carbon import Carbon
from blcc_desktop.model.options.outages import Outages
from blcc_desktop.model.options.risk import Risk
from blcc_desktop.model.project import Alternative, Project, ReportDetails, Tax
from blcc_desktop.model.record import Record
from blcc_desktop.model.schedules import ByYear
from blcc_desktop.text.wording import counted, listed, numbered_years, percent, quoted_list

_NOTHING = "None"
_MODULE = choice("module", "Module", options(Module))
_IMPLIED = choice("start_implied", "Replacement date", ((True, "When its component wears out"), (False, "As given")))
_TITLES = {
    ReportDetails: "Report details",
    Carbon: "Carbon",
    Tax: "Income tax",
    Risk: "Sensitivity and risk",
    Outages: "Outages",
}
_EDITIONS = {
    "rates": "Discount rates",
    "omb": "OMB's rates",
    "prices": "Energy prices",
    "emissions": "Emission factors",
}
_FREE_TEXT = (Kind.TEXT, Kind.NOTES, Kind.TAGS, Kind.SOURCE)
_AMOUNT_AND_TIME = (Kind.MONEY, Kind.NUMBER, Kind.DUE, Kind.SPAN, Kind.OPEN_SPAN)
_MOST_YEARS, _MOST_AMOUNTS = 6, 3


class Wording(NamedTuple):
    label: str
    before: str
    after: str


class Described(NamedTuple):
    place: str
    inputs: Sequence[Wording]
    """The changed inputs. Those that make sense only together, such as a unit and its quantity, share one effect."""
    effect: float


def _title(project: Project, record: Record) -> str:
    if isinstance(record, Alternative | BaseCost):
        return project.name_of(cast(Alternative | Cost, record))
    if isinstance(record, site.SitePrice):
        return f"The site's price of {supply_words(site.supply_of(record))}"
    return _TITLES.get(type(record), "Study")


def _form(project: Project, record: Record, names: Sequence[str]) -> Sequence[Group]:
    """The groups of fields that edit a record. A cost's choice of component is included only if it is in `names`."""
    match record:
        case Project():
            return [*study.project_fields(project), *study.date_fields(project), Group("", [_MODULE])]
        case Alternative():
            return [Group("", [study.NAME, study.COMMENT])]
        case BaseCost():
            groups = cost_fields(project, cast(Cost, record), brief="component" not in names)
            return [*groups, Group("", [study.NAME, _IMPLIED])]
        case site.SiteEnergy() | site.SiteWater():
            return site_fields(project, site.supply_of(record))
        case ReportDetails():
            return [*study.report_fields(project), *request_fields(project)]
        case Carbon():
            return study.carbon_fields(project)
        case Tax():
            return study.tax_fields(project)
        case Outages():
            return outage_inputs.SITE_GROUPS
        case Risk():
            return [*study.SWING_FIELDS, *study.SIMULATION_FIELDS]
        case _:
            return []


def _value(field: Field | None, record: Record) -> str:
    """A field's value in words, or "Not used" if `field` is None because this version's form does not show it."""
    if field is None:
        return "Not used"
    value = getattr(record, field.name)
    if isinstance(record, Project) and field.name == "study" and record.rules.entered_as_savings:
        value = record.service_period
    if field.name == "discount_rate" and value is None:
        return f"{field.blank}, {field.unit}"
    if field.kind is Kind.IMAGE:
        return f"A picture of {counted(len(value), 'byte')}" if value else _NOTHING
    if field.kind in _FREE_TEXT and not value:
        return _NOTHING
    return field.years or field.describe(value) or _NOTHING


def _changed_years(field: Field, before: Record, after: Record) -> tuple[str, str] | None:
    """The old and new values, in words, of the years in which a field's lists differ. None without two such lists."""
    old, new = (record.years_of(field.name) if isinstance(record, Listed) else None for record in (before, after))
    if not (old and new):
        return None
    years = [year for year, (a, b) in enumerate(zip_longest(old.values, new.values), 1) if a != b]
    has_same_form = (old.dollars, old.afterward) == (new.dollars, new.afterward)

    def words(given: ByYear) -> str:
        values = [value_text(field, given.values[year - 1]) for year in years if year <= len(given.values)]
        changed = f"{numbered_years(years).capitalize()}: {listed(values, most=_MOST_YEARS) or 'not listed'}"
        return changed if has_same_form else f"{changed}. {describe_years(field, given)}"

    return (words(old), words(new)) if years else None


def _editions(name: str, before: StudyData, after: StudyData) -> Wording:
    old, new = (data.omb_edition if name == "omb" else getattr(data, name) for data in (before, after))
    return Wording(_EDITIONS[name], old.name, new.name + (", another copy" if old.name == new.name else ""))


def _loan_terms(project: Project, financing: Financing) -> tuple[str, str]:
    """A financing's rate and term in words. Its form has no fields for them while a vendor's payments set them."""
    rate = percent(Schedule(financing, project.construction).rate, 3)
    return f"{rate} nominal{', implied' if financing.is_quoted else ''}", str(financing.length)


def _inputs(changes: Changes, change: Change) -> Iterator[Wording]:
    """The label, old value and new value of each input that reads differently in the two versions of a record."""
    before, after = change.before, change.after
    assert before is not None and after is not None
    old, new = (
        {field.name: field for field in fields_in(_form(results.project, record, change.names))}
        for results, record in ((changes.earlier, before), (changes.later, after))
    )
    names = change.names
    if isinstance(before, Financing) and isinstance(after, Financing) and "payment" in names:
        yield from _loan_changes(changes, before, after)
        names = tuple(name for name in names if name not in ("rate", "term"))
    if isinstance(before, Alternative) and isinstance(after, Alternative) and "savings" in names:
        yield from starmap(Wording, record_changes(before.savings, after.savings))
    for name in names:
        yield from starmap(Wording, outage_inputs.changes_within(getattr(before, name), getattr(after, name)))
        if field := new.get(name) or old.get(name):
            lists = _changed_years(field, before, after)
            was, now = lists or (_value(old.get(name), before), _value(new.get(name), after))
            if was != now:
                yield Wording(field.label, was, now)


def _loan_changes(changes: Changes, before: Financing, after: Financing) -> Iterator[Wording]:
    terms = _loan_terms(changes.earlier.project, before), _loan_terms(changes.later.project, after)
    yield from (Wording(*each) for each in zip(("Interest rate", "Term"), *terms, strict=True) if each[1] != each[2])


def _unlabelled(change: Change) -> list[Wording]:
    """Each attribute's name with "Changed", for a change that no form shows. Some with no effect are left out."""
    may_be_idle = isinstance(change.after, BaseCost | site.BaseSitePrice | ReportDetails | Carbon | Tax)
    if may_be_idle and not change.effect:
        return []
    names = (name for name in change.names if name not in outage_inputs.NESTED)
    return [Wording(name.replace("_", " ").capitalize(), "", "Changed") for name in names]


def _owner_words(changes: Changes, owners: Owners) -> str:
    pairs = [changes.matching.alternatives[position] for position in sorted(owners)]
    names = [(changes.later if pair.after else changes.earlier).project.name_of(pair.latest) for pair in pairs]
    return quoted_list(names, most=3)


def _presence(changes: Changes, change: Change, project: Project, record: Record) -> Wording:
    """Words for a cost or alternative that was added or removed, or for a change in which alternatives have a cost."""
    if change.before and change.after:
        return Wording("Alternatives that have it", *(_owner_words(changes, owners) for owners in change.owners))
    if isinstance(record, Alternative):
        kind, words = "Alternative", counted(len(record.costs), "cost")
    else:
        cost = cast(Cost, record)
        amounts = (f for f in own_fields(project, cost) if f.kind in _AMOUNT_AND_TIME and not cost.is_default(f.name))
        kind = project.rules.kind_name(type(cost))
        given = [f"{field.label}: {_value(field, cost)}" for field in amounts] or ["No amount"]
        words = "; ".join(given[:_MOST_AMOUNTS]) + ("; …" if len(given) > _MOST_AMOUNTS else "")
    return Wording(f"{kind} added", "", words) if change.after else Wording(f"{kind} removed", words, "")


def _described(changes: Changes, change: Change) -> Described:
    old, new = changes.earlier.project, changes.later.project
    before, after = change.before, change.after
    if isinstance(before, StudyData) and isinstance(after, StudyData):
        editions = [_editions(name, before, after) for name in change.names if name in _EDITIONS]
        return Described("Federal data editions", editions or _unlabelled(change), change.effect)
    if change.what in (What.BASE_CASE, What.FOLLOWED):
        assert isinstance(before, Alternative) and isinstance(after, Alternative)
        label = "Base case" if change.what is What.BASE_CASE else "Alternative compared"
        return Described("Study", [Wording(label, old.name_of(before), new.name_of(after))], change.effect)
    project, record = (new, after) if after else (old, before)
    assert record is not None
    place = _title(project, record)
    if isinstance(record, BaseCost) and len(changes.matching.alternatives) > 1:
        place += f", in {_owner_words(changes, change.owners[1] or change.owners[0])}"
    if change.what is What.PRESENCE:
        return Described(place, [_presence(changes, change, project, record)], change.effect)
    return Described(place, list(_inputs(changes, change)) or _unlabelled(change), change.effect)


def describe_changes(changes: Changes) -> list[Described]:
    """The changes in words, largest effect first. One that no form shows and that moves no figure is left out."""
    described = (_described(changes, change) for change in changes.items)
    return sorted((each for each in described if each.inputs), key=lambda each: -abs(each.effect))
