"""The fields of each kind of cost, in its module's words."""

import math
import re
from dataclasses import replace
from functools import lru_cache
from typing import Any, assert_never

from blcc_desktop.data.sources import inputs_of
from blcc_desktop.fields.assets import capital_fields, life_fields
from blcc_desktop.fields.by_year import with_lists
from blcc_desktop.fields.cost_parts import ESCALATION, USAGE, contract_term, dollars, per_interval, source_field, window
from blcc_desktop.fields.due import due_field, due_fields
from blcc_desktop.fields.field import Field, Group, Kind, Options, choice, fields_in, options
from blcc_desktop.fields.financing import financing_fields
from blcc_desktop.fields.study import COMMENT, NAME
from blcc_desktop.fields.utilities import energy_fields, water_fields
from blcc_desktop.model.choices import Markup, Reach
from blcc_desktop.model.costs import (
    Asset,
    Benefit,
    Capital,
    ContractFee,
    ContractPayment,
    Cost,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import ComponentPart
from blcc_desktop.model.options.depreciation import Depreciation
from blcc_desktop.model.project import Alternative, Project
from blcc_desktop.model.record import Same
from blcc_desktop.text.arithmetic import parse_share_sum, parse_sum
from blcc_desktop.text.wording import money

_TAGS = Field(
    "tags", "Tags", Kind.TAGS, hint="Separate them with semicolons. Results are totalled by tag.", listed=False
)
_NOTES = Group("Notes and tags", [COMMENT, _TAGS], folded=True)


def cost_fields(project: Project, cost: Cost, brief: bool = False) -> list[Group]:
    """The groups of fields that edit a cost. `brief` omits the slow "Belongs to" list of capital components."""
    component = [] if brief else _component(project, cost)
    match cost:
        case Capital():
            groups = capital_fields(project, cost)
        case Replacement():
            amount = dollars("amount", "Cost", hint="At base-date prices.")
            first = [NAME, amount, *due_fields(project, cost), ESCALATION, *component]
            groups = [Group("", first), Group("Life and residual value", life_fields(cost))]
        case OneOff() | ContractFee():
            amount = dollars("amount", *_amount_words(project))
            groups = [Group("", [NAME, amount, *due_fields(project, cost), ESCALATION, *component])]
        case Yearly() | ContractPayment():
            amount = dollars("amount", *_amount_words(project), unit=per_interval(cost.interval))
            terms = [contract_term(project, cost)] if isinstance(cost, ContractPayment) else []
            first = [NAME, amount, *terms, ESCALATION, USAGE, *component]
            groups = [Group("", first), window(project, with_duration=not terms)]
        case Financing():
            groups = financing_fields(project, cost)
        case Energy():
            groups = energy_fields(project, cost)
        case Water():
            groups = water_fields(project, cost)
        case Benefit():
            groups = _benefit(project, cost)
        case Investment():
            groups = _investment(cost)
        case _:
            assert_never(cost)
    if isinstance(cost, Asset) and project.tax.rate:
        methods = ((None, f"As the project ({project.tax.depreciation.label})"), *options(Depreciation))
        groups.append(Group("Income tax", [choice("depreciation", "Depreciation", methods, topic="tax")]))
    sources = [source_field(each.field, each.noun, each.source) for each in inputs_of(cost)]
    return [*with_lists(cost, groups), Group("Sources", sources, folded=True), _NOTES]


def own_fields(project: Project, cost: Cost) -> list[Field]:
    """The cost's fields in one list, without the "Belongs to" choice of a capital component."""
    return fields_in(cost_fields(project, cost, brief=True))


def amount_fields(project: Project, cost: Cost) -> list[Field]:
    """The fields for the cost's dollar amounts, quantities and prices."""
    return [each for each in own_fields(project, cost) if each.kind in (Kind.MONEY, Kind.NUMBER) and not each.optional]


def _amount_words(project: Project) -> tuple[str, str]:
    """The (label, hint) of a cost's amount field, which asks for a saving in a study that is entered as savings."""
    if project.rules.entered_as_savings:
        return "Saving", "At base-date prices. Enter an added cost as a negative saving."
    return "Amount", "At base-date prices. Enter income as a negative amount."


@lru_cache(maxsize=4)
def _known_components(costs: Same[Cost]) -> dict[tuple[Alternative, ...], Options]:
    """The cache that `_components_in` fills, keyed by alternatives. Each tuple of costs starts an empty one."""
    return {}


def _components_in(project: Project, owners: tuple[Alternative, ...]) -> Options:
    """Options that name these alternatives' capital costs. They are cached, so listing every cost takes linear time."""
    known = _known_components(Same(project.costs))
    if owners not in known:
        costs = (cost for owner in owners for cost in project.costs_of(owner))
        names = dict.fromkeys(cost.name for cost in costs if isinstance(cost, Capital) and cost.name)
        known[owners] = (("", "The alternative as a whole"), *((name, name) for name in names))
    return known[owners]


def _component(project: Project, cost: Cost) -> list[Field]:
    if not isinstance(cost, ComponentPart) or project.rules.entered_as_savings:
        return []
    choices = _components_in(project, tuple(project.owners(cost.id)))
    if cost.component and (own := (cost.component, cost.component)) not in choices:
        choices = (*choices, own)
    return [choice("component", "Belongs to", choices, listed=False)] if len(choices) > 1 else []


def _benefit(project: Project, cost: Benefit) -> list[Group]:
    each = "" if cost.once else per_interval(cost.interval)
    fields = [
        NAME,
        choice("reach", "Kind", options(Reach)),
        choice("once", "How often", ((False, "Every year"), (True, "Once")), topic="reach"),
        Field("quantity", "Quantity", Kind.NUMBER, each, blank="0", topic="reach"),
        Field("unit", "Unit", Kind.TEXT, blank="Such as visitors or hours", listed=False, topic="reach"),
    ]
    if cost.reach.is_money:
        hint = f"{money(cost.quantity * cost.value)} {each or 'in all'} at base-date prices."
        fields += [dollars("value", "Value", hint, "each", topic="reach"), ESCALATION]
    if cost.once:
        return [Group("", [*fields, due_field(project, cost)])]
    return [Group("", [*fields, USAGE]), window(project)]


def _or_share(cost: Investment, field: Field) -> Field:
    """The SIOH or design dollar field, where typing a percentage switches both to shares of construction cost."""

    def is_share(text: str) -> bool:
        return bool(re.fullmatch(r"\s*[\d.]+\s*%\s*", text))

    def as_shares(text: str) -> dict[str, Any]:
        if not is_share(text):
            return {}
        shares = {f"{name}_share": getattr(cost, name) / (cost.construction or math.inf) for name in ("sioh", "design")}
        return shares | {"markup": Markup.OF_CONSTRUCTION, f"{field.name}_share": parse_share_sum(text)}

    return replace(field, reader=lambda text: 0.0 if is_share(text) else parse_sum(text), implies=as_shares)


def _investment(cost: Investment) -> list[Group]:
    costs = [
        dollars("construction", "Construction cost", topic="construction_cost"),
        choice("markup", "SIOH and design as", options(Markup)),
    ]
    if cost.markup is Markup.DOLLARS:
        about = "Supervision, inspection and overhead: dollars, or a percentage of construction such as 6%."
        costs += [_or_share(cost, dollars("sioh", "SIOH", about)), _or_share(cost, dollars("design", "Design cost"))]
    else:
        whole = "of total cost" if cost.markup is Markup.OF_TOTAL else "of construction"
        sioh, design = cost.markups if cost.has_valid_shares else (0.0, 0.0)
        costs += [
            Field("sioh_share", "SIOH", Kind.SHARE, whole, f"{money(sioh)}.", bounds=(0, 1), topic="sioh"),
            Field("design_share", "Design cost", Kind.SHARE, whole, f"{money(design)}.", bounds=(0, 1), topic="design"),
        ]
    costs.append(dollars("cybersecurity", "Cybersecurity", "For ERCIP projects. It adds to the total cost."))
    credits = [dollars("salvage", "Salvage of old equipment"), dollars("rebate", "Utility rebate")]
    return [Group("", costs), Group("Credits", credits)]
