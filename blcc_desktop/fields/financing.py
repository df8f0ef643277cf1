"""The fields of a financing."""

import math
from dataclasses import replace

from blcc_desktop.fields.cost_parts import dollars
from blcc_desktop.fields.field import Field, Group, Kind, choice, options, under_topic
from blcc_desktop.fields.study import NAME
from blcc_desktop.model.choices import ConstructionInterest
from blcc_desktop.model.costs import MOST_RISE, Financing
from blcc_desktop.model.project import Project
from blcc_desktop.model.savings_record import given_years
from blcc_desktop.text.wording import long_date

_RISES = (-MOST_RISE, MOST_RISE)
_FREQUENCY = choice("payments_a_year", "Paid", ((1, "Yearly"), (12, "Monthly")))
INTEREST_RATE = Field("rate", "Interest rate", Kind.RATE, "nominal", bounds=(0, 1))
_RISE = Field("rise", "Payments rise by", Kind.RATE, "a year", blank="Level", bounds=_RISES)
_SERVICES_RISE = Field("services_rise", "Services rise by", Kind.RATE, "a year", blank="Level", bounds=_RISES)
_GUARANTEE = Field("guarantee", "Guaranteed share", Kind.SHARE, "of estimated savings", bounds=(0, 1))
_PREMIUM = Field("premium", "Cancellation premium", Kind.SHARE, "of the balance owed", blank="None", bounds=(0, 1))
_CONSTRUCTION_SAVINGS = Field("construction_savings", "Savings in construction", Kind.MONEY, blank="None", listed=False)
_CONSTRUCTION_PAYMENT = Field(
    "construction_payment",
    "Payment in construction",
    Kind.MONEY,
    hint="This payment lowers the loan as a buy-down does, but the savings in construction must cover it.",
    blank="None",
    listed=False,
)
_WAIT = Field("wait_years", "Wait for an appropriation", Kind.WHOLE, "years", bounds=(0, 40))


def _term(project: Project, financing: Financing) -> Field:
    end = (project.construction + financing.length).after(project.base_date)
    included = f", {project.construction + financing.length} with construction" if project.construction else ""
    return Field("term", "Term", Kind.SPAN, hint=f"It ends on {long_date(end)}{included}.")


def financing_fields(project: Project, financing: Financing) -> list[Group]:
    loan = [
        dollars("amount", "Price", "The contractor's price for the work, before interest."),
        dollars("buy_down", "Buy-down", "The part of the price that the agency pays on the base date."),
    ]
    if not financing.is_quoted:
        loan.append(INTEREST_RATE)
    if not financing.years_of("payment"):
        loan += [_term(project, financing), _RISE]
    loan.append(_FREQUENCY)
    if project.construction:
        choices = options(ConstructionInterest)
        loan.append(choice("construction_interest", "Interest in construction", choices))
    hint = "With services, in place of the interest rate. Type the first year's, or paste the schedule."
    loan.append(Field("payment", "Vendor's payment", Kind.MONEY, "a year", hint, blank="Not quoted", listed=False))

    hint = "M&V, maintenance and the like, in the first year's dollars."
    services = [dollars("services", "Services", hint, "a year")]
    if not financing.years_of("services"):
        services.append(_SERVICES_RISE)
    owners = project.owners(financing.id)
    listed = given_years(owners[0].savings.guaranteed) if len(owners) == 1 else {}
    years = range(1, (math.ceil(financing.length.in_years) or 1) + 1)
    if financing.guarantee < 1 or any(year not in listed for year in years):
        hint = "Only for a year in which the vendor's schedule guarantees no amount." if listed else ""
        services.append(replace(_GUARANTEE, hint=hint))
    title = "Services and guarantee" if services[-1].name == "guarantee" else "Services"
    building = under_topic("vendor_schedule", [_CONSTRUCTION_SAVINGS, _CONSTRUCTION_PAYMENT])
    return [
        Group("", [NAME, *under_topic("financing", loan)]),
        Group(title, under_topic("financing", services)),
        Group("During construction", building, folded=True),
        Group("Cancelling or waiting", under_topic("financing", [_PREMIUM, _WAIT]), folded=True),
    ]
