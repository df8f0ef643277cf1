"""Random but valid costs and studies."""

from datetime import date

from hypothesis import strategies as st

from blcc_desktop.fields.by_year import list_changes
from blcc_desktop.model.choices import Basis, ConstructionInterest, Dollars, Fuel, Module, Payout, Residual, Timing
from blcc_desktop.model.costs import (
    Capital,
    ContractFee,
    ContractPayment,
    Energy,
    Financing,
    Investment,
    OneOff,
    Replacement,
    Water,
    Yearly,
)
from blcc_desktop.model.kinds import yearly_fields
from blcc_desktop.model.schedules import Afterward, ByYear, Escalation, RateStep, UsageStep
from blcc_desktop.model.site import QUANTITIES
from blcc_desktop.model.span import Span
from tests.support import study

amounts = st.integers(1, 1_000_000).map(float)
rates = st.integers(-40, 80).map(lambda tenths: tenths / 1000)
spans = st.integers(1, 360).map(Span.of) | st.integers(1, 30).map(Span)
escalations = st.builds(
    Escalation, st.lists(st.builds(RateStep, spans, rates), min_size=1, max_size=3).map(tuple), st.booleans()
)
usages = st.lists(st.builds(UsageStep, spans, st.sampled_from([0.0, 0.5, 1.0])), min_size=1, max_size=3).map(tuple)
_optional = st.just(0.0) | amounts
_asset = {
    "amount": amounts,
    "escalation": escalations,
    "life": spans,
    "residual": st.sampled_from(Residual),
    "residual_share": st.sampled_from([0.0, 0.25]),
    "residual_amount": amounts,
    "disposal": _optional,
}
_due = {"start": spans, "repeat": st.sampled_from([Span(), Span(1), Span(7)]), "repeats_at_end": st.booleans()}
_fuel = {
    "fuel": st.sampled_from([Fuel.ELECTRICITY, Fuel.NATURAL_GAS]),
    "usage": usages,
    "escalation": st.none() | escalations,
}
_yearly, _contract = (
    st.builds(kind, amount=amounts, usage=usages, escalation=escalations) for kind in (Yearly, ContractPayment)
)
_one_off, _fee = (st.builds(kind, amount=amounts, escalation=escalations, **_due) for kind in (OneOff, ContractFee))
utilities = st.one_of(
    st.builds(Energy, quantity=amounts, price=st.just(0.1), demand_charge=amounts, **_fuel),
    st.builds(Energy, quantity=amounts, price=st.just(0.1), demand_kw=st.just(40.0), demand_rate=st.just(9.0), **_fuel),
    st.builds(Energy, by_bill=st.just(True), bill=amounts, rebate=_optional, **_fuel),
    st.builds(Water, summer_use=amounts, summer_price=st.just(0.01), usage=usages),
    st.builds(Water, summer_use=amounts, winter_disposal=amounts, winter_disposal_price=st.just(0.02)),
    st.builds(Water, by_bill=st.just(True), bill=amounts, escalation=escalations),
)


def with_list(cost, name, multiples, dollars=Dollars.CONSTANT, afterward=Afterward.STOP):
    """The field by year, as these multiples of its value."""
    values = tuple(getattr(cost, name) * multiple for multiple in multiples)
    is_quantity = name in (*QUANTITIES, "demand_kw")
    given = ByYear(field=name, values=values, dollars=None if is_quantity else dollars, afterward=afterward)
    return cost.replace(**list_changes(cost, name, given))


def given_fields(cost):
    return st.sampled_from([name for name in yearly_fields(cost) if getattr(cost, name)])


@st.composite
def listed(draw, plain):
    """With one or two of its fields given by year."""
    cost = draw(plain).replace(start=draw(st.sampled_from([Span(), Span(), Span(2)])))
    for name in draw(st.lists(given_fields(cost), min_size=1, max_size=2, unique=True)):
        multiples = draw(st.lists(st.sampled_from([1.0, 0.0, 0.5, 1.25]), min_size=1, max_size=6).filter(any))
        cost = with_list(cost, name, multiples, draw(st.sampled_from(Dollars)), draw(st.sampled_from(Afterward)))
    return cost


@st.composite
def financings(draw):
    price, years = draw(amounts), draw(st.integers(5, 25))
    cost = Financing(
        amount=price,
        buy_down=draw(st.sampled_from([0.0, price / 10])),
        rate=draw(st.sampled_from([0.0, 0.05])),
        term=Span(years, draw(st.sampled_from([0, 5]))),
        payments_a_year=draw(st.sampled_from([1, 12])),
        rise=draw(st.sampled_from([0.0, 0.02])),
        construction_interest=draw(st.sampled_from(ConstructionInterest)),
        services=draw(st.sampled_from([0.0, price / 100])),
    )
    quoted = cost.replace(payment=1.5 * price / years)
    return draw(st.sampled_from([cost, cost, quoted, with_list(quoted, "payment", [1.0] * years, Dollars.CURRENT)]))


savings = st.one_of(utilities, _yearly, _one_off, listed(utilities | _yearly))
costs = st.one_of(
    st.builds(Capital, payout=st.sampled_from(Payout), **_asset),
    st.builds(Replacement, **_due, **_asset),
    _contract | _fee | listed(_contract),
    financings(),
    savings,
)
_settings = {
    "basis": st.sampled_from([Basis.CALENDAR, Basis.HANDBOOK, Basis.BLCC5]),
    "dollars": st.sampled_from(Dollars),
    "timing": st.sampled_from(Timing),
    "base_date": st.dates(date(2020, 1, 1), date(2028, 12, 31)),
    "construction": st.integers(0, 30).map(Span.of),
    "study": st.integers(36, 480).map(Span.of) | st.integers(3, 40).map(Span),
    "discount_rate": rates,
    "rate_is_nominal": st.booleans(),
    "inflation": st.sampled_from([None, 0.0, 0.04]),
}
settings = st.fixed_dictionaries(
    {"module": st.sampled_from([Module.FEMP, Module.FINANCED, Module.OMB, Module.MILCON_ENERGY]), **_settings}
)
studies = st.builds(
    lambda one, other, chosen: study(one, other, **chosen), *[st.lists(costs, max_size=4)] * 2, settings
)
ecip_studies = st.builds(
    lambda price, saved, chosen: study([Investment(construction=price), *saved], module=Module.ECIP, **chosen),
    amounts,
    st.lists(savings, max_size=4),
    st.fixed_dictionaries(_settings),
)
