"""An 18-year proposal with a row for construction, and its figures by plain arithmetic."""

from blcc_desktop.model.choices import Basis, Dollars, Module, Timing
from blcc_desktop.model.costs import Financing
from blcc_desktop.model.span import Span
from tests.support import study

ESTIMATED = [180_000, *(round(950_000 * 1.025**k) for k in range(18))]
GUARANTEED = [180_000, *(round(each * (0.93 - 0.002 * k)) for k, each in enumerate(ESTIMATED[1:]))]
PAYMENTS = [each - 1 for each in GUARANTEED]
VERIFIED = {1: 969_000, 2: 944_538, 3: 878_323}
REALIZATION = sum(VERIFIED.values()) / sum(ESTIMATED[1:4])
NOMINAL_RATE = 1.03 * 1.02 - 1


def present_value(amounts):
    """Construction counts on the base date. It lasts a year, so year k ends k + 1 years after the base date."""
    return amounts[0] + sum(amount / (1 + NOMINAL_RATE) ** (k + 1) for k, amount in enumerate(amounts) if k)


NET_SAVINGS = present_value(ESTIMATED) - present_value(PAYMENTS)
NET_SAVINGS_AT_RATE = present_value(
    [VERIFIED.get(year, amount * REALIZATION) for year, amount in enumerate(ESTIMATED)]
) - present_value(PAYMENTS)


def unquoted_study(base=(), **settings):
    """A financed study that has the contractor's price, and nothing else of the proposal."""
    usual = {"construction": Span(1), "study": Span(19), "basis": Basis.HANDBOOK, "timing": Timing.END}
    usual |= {"dollars": Dollars.CURRENT, "discount_rate": 0.03, "inflation": 0.02, "name": "Fort Example ESPC"}
    return study(base, [Financing(name="ESPC", amount=10_260_000)], module=Module.FINANCED, **usual | settings)


def schedule_text(payments=PAYMENTS):
    titles = ["Year", "Estimated annual cost savings", "Guaranteed annual cost savings", "Annual contractor payments"]
    lines = zip(["Implementation Period", *range(1, 19)], ESTIMATED, GUARANTEED, payments, strict=True)
    lines = [*lines, ("Total", sum(ESTIMATED), sum(GUARANTEED), sum(payments))]
    rows = [
        ["Schedule TO-1"],
        titles,
        *([str(label), *(f"${each:,}" for each in amounts)] for label, *amounts in lines),
    ]
    return "\n".join(map("\t".join, rows))
