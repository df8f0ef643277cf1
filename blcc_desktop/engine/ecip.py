"""The lines of the ECIP sheet. Savings are positive here."""

from collections.abc import Sequence
from dataclasses import dataclass

from blcc_desktop.engine.ledger import COLUMN, Ledger
from blcc_desktop.engine.measures import NEGLIGIBLE, Ratios, ratios
from blcc_desktop.engine.streams import Payment, Streams
from blcc_desktop.model.choices import Category
from blcc_desktop.model.costs import Cost, Investment


@dataclass(frozen=True)
class EcipLine:
    cost: Cost
    category: Category
    amount: float
    """A yearly amount at base-date prices and before its usage schedule, or a one-off amount as escalated."""
    present_value: float
    time: float | None = None
    """When a one-off amount falls."""

    @property
    def factor(self) -> float | None:
        return self.present_value / self.amount if self.amount else None


@dataclass(frozen=True)
class EcipSheet:
    investments: tuple[Investment, ...]
    lines: tuple[EcipLine, ...]
    total_investment: float
    first_year_savings: float
    discounted_savings: float
    simple_payback: float | None
    ratios: Ratios


def ecip_sheet(costs: Sequence[Cost], streams: Streams, ledger: Ledger, rate: float) -> EcipSheet:
    lines = []
    years = streams.timeline.end
    first_year = 0.0
    for item, cost in enumerate(costs):
        if isinstance(cost, Investment):
            continue
        own_rows = (ledger.item == item).nonzero()[0]
        by_category = {stream.category: stream for stream in streams.of(cost)}
        for category, stream in by_category.items():
            rows = own_rows[ledger.category[own_rows] == COLUMN[category]]
            if isinstance(stream, Payment):
                for row in rows:
                    amount, value = -float(ledger.amount[row]), -float(ledger.present_value[row])
                    lines.append(EcipLine(cost, category, amount, value, float(ledger.time[row])))
                    first_year += amount / years
            else:
                lines.append(
                    EcipLine(cost, category, -stream.amount, -float(ledger.present_value[rows].sum()))
                )
                first_year -= stream.amount

    investments = tuple(cost for cost in costs if isinstance(cost, Investment))
    invested = sum((investment.total for investment in investments), 0.0)
    saved = sum((line.present_value for line in lines), 0.0)
    return EcipSheet(
        investments=investments,
        lines=tuple(lines),
        total_investment=invested,
        first_year_savings=first_year,
        discounted_savings=saved,
        simple_payback=invested / first_year if first_year > NEGLIGIBLE and invested >= 0 else None,
        ratios=ratios(saved, invested, rate, years),
    )
