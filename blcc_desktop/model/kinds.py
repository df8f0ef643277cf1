"""What each kind of cost is called and can do. docs/architecture.md says how to add a kind.

Code that treats several kinds alike tests for one of the groups below, and code that treats each kind in its own way
is a `match` that ends in `assert_never`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import (
    BaseCost,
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
from blcc_desktop.model.span import ONE_YEAR

Equipment = Capital | Replacement
"""The kinds that have a life and a residual value."""
DatedCost = Replacement | OneOff | ContractFee
"""The kinds that fall due on a date of their own, and may repeat."""
YearlyCost = Yearly | ContractPayment | Energy | Water | Benefit
"""The kinds that recur, and whose amounts can be listed by year."""
UtilityCost = Energy | Water
"""The kinds that buy a quantity at the site's price."""
Contract = ContractPayment | Financing
"""The kinds that are paid to a contractor or lender over a term."""
ComponentPart = Replacement | Yearly | OneOff
"""The kinds that can belong to a capital component."""


class Term(NamedTuple):
    """The names of the fields that make up one part of a yearly cost: size x price x escalation x usage."""

    size: str
    """The name of the field that holds the term's dollars, or its quantity if the term has a price."""
    price: str = ""
    escalation: str = "escalation"
    usage: str = "usage"

    @property
    def fields(self) -> tuple[str, ...]:
        return (self.size, self.price) if self.price else (self.size,)


@dataclass(frozen=True, kw_only=True)
class CostKind:
    name: str
    explanation: str
    icon: str
    """The name of a file in resources/icons."""
    modules: tuple[Module, ...]
    """The modules whose studies may hold this kind."""
    is_offered: bool = True
    """Whether the grid and the Add menu list this kind among a module's usual costs."""
    module_names: Mapping[Module, str] = field(default_factory=dict)
    """The kind's name in the modules that have their own word for it."""
    terms: tuple[Term, ...] = ()
    """The parts that a yearly cost of this kind is the sum of."""


_ALL = tuple(Module)
_ALL_BUT_ECIP = tuple(module for module in Module if module is not Module.ECIP)
_DISPOSAL = ("disposal_escalation", "disposal_usage")


def _in_milcon(name: str) -> dict[Module, str]:
    return {Module.MILCON_ENERGY: name, Module.MILCON_NON_ENERGY: name}


COST_KINDS: dict[type[Cost], CostKind] = {
    Capital: CostKind(
        name="Capital component",
        explanation="Equipment or construction bought at the start",
        icon="capital",
        modules=_ALL_BUT_ECIP,
    ),
    Replacement: CostKind(
        name="Replacement",
        explanation="Equipment bought again later",
        icon="replacement",
        modules=_ALL_BUT_ECIP,
        module_names=_in_milcon("Major repair and replacement"),
    ),
    Energy: CostKind(
        name="Energy",
        explanation="Electricity or a fuel, with demand charges",
        icon="energy",
        modules=_ALL,
        module_names={Module.ECIP: "Energy saving"},
        terms=(
            Term("quantity", "price"),
            Term("bill"),
            Term("demand_charge"),
            Term("demand_kw", "demand_rate"),
            Term("rebate"),
        ),
    ),
    Water: CostKind(
        name="Water",
        explanation="Water and sewer, by season",
        icon="water",
        modules=_ALL,
        module_names={Module.ECIP: "Water saving"},
        terms=(
            Term("summer_use", "summer_price"),
            Term("winter_use", "winter_price"),
            Term("bill"),
            Term("summer_disposal", "summer_disposal_price", *_DISPOSAL),
            Term("winter_disposal", "winter_disposal_price", *_DISPOSAL),
        ),
    ),
    Yearly: CostKind(
        name="Yearly OM&R",
        explanation="Operation, upkeep or rent in every year",
        icon="yearly",
        modules=_ALL,
        module_names={**_in_milcon("Routine yearly OM&R"), Module.ECIP: "Yearly non-energy saving"},
        terms=(Term("amount"),),
    ),
    OneOff: CostKind(
        name="One-off OM&R",
        explanation="A repair or overhaul, once or every few years",
        icon="one-off",
        modules=_ALL,
        module_names={**_in_milcon("Routine one-off OM&R"), Module.ECIP: "One-off non-energy saving"},
    ),
    Financing: CostKind(
        name="Financing",
        explanation="An ESPC, UESC or loan, from its price, rate and term",
        icon="percent",
        modules=(Module.FINANCED,),
    ),
    ContractPayment: CostKind(
        name="Contract payment",
        explanation="Yearly payments to a contractor or lender",
        icon="contract",
        modules=(Module.FINANCED,),
        terms=(Term("amount"),),
    ),
    ContractFee: CostKind(
        name="One-off contract cost",
        explanation="A fee or buy-down that is paid once",
        icon="contract",
        modules=(Module.FINANCED,),
    ),
    Benefit: CostKind(
        name="Benefit or quantity",
        explanation="Revenue, a wider benefit, or something counted",
        icon="benefit",
        modules=_ALL,
        is_offered=False,
        terms=(Term("quantity", "value"),),
    ),
    Investment: CostKind(
        name="Investment",
        explanation="Construction, SIOH and design",
        icon="money",
        modules=(Module.ECIP,),
        is_offered=False,
    ),
}
"""Every kind of cost, in the order in which the window lists them."""


_Kind = TypeVar("_Kind", bound=BaseCost)


def of_kind(costs: Iterable[BaseCost], kind: type[_Kind]) -> list[_Kind]:
    return [cost for cost in costs if isinstance(cost, kind)]


def terms_of(cost: BaseCost) -> tuple[Term, ...]:
    """The size x price parts (`Term`s) of a cost charged once a year. Empty for any other cost."""
    if not isinstance(cost, YearlyCost) or cost.interval != ONE_YEAR or (isinstance(cost, Benefit) and cost.once):
        return ()
    return COST_KINDS[type(cost)].terms


def yearly_fields(cost: BaseCost) -> list[str]:
    """The names of the cost's fields that can be listed by year."""
    if isinstance(cost, Financing):
        return ["payment", "services"]
    return [name for term in terms_of(cost) for name in term.fields]
