"""The answers of the factor calculator and of the contract escalation calculator, and the prices they rest on."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from blcc_desktop.engine.calculators.eerc import ContractRate
from blcc_desktop.engine.calculators.factors import Factors
from blcc_desktop.engine.review.editions import price_warnings
from blcc_desktop.model.editions import PriceEdition, PriceSeries
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.reports.document import Block, Callout, Figure, Paragraph, Row, Table, Tiles, Tone, Weight


def factor_table(factors: Factors, years: int, delay: int, escalates: bool, amount: float | None = None) -> Table:
    paid = f"$1 a year{', escalating,' if escalates else ''} in years {delay + 1} to {delay + years}"
    lines = [("SPV", f"$1 in year {delay + years}", factors.spv), ("UPV*" if escalates else "UPV", paid, factors.upv)]
    if factors.pif is not None:
        lines.append(("PIF", "$1 now and at the end of each life", factors.pif))
    rows = [
        Row([name, what, Figure(value, "number", 4), Figure(None if amount is None else value * amount)])
        for name, what, value in lines
    ]
    return Table(["Factor", "Present value of", "Value", "Factor × amount"], rows).without_empty_columns()


def contract_rate_blocks(rate: ContractRate) -> list[Block]:
    def percent(value: float) -> Figure:
        return Figure(value, "percent", 3)

    rows = [
        Row([each.series.fuel.label, Figure(each.share, "percent"), *map(percent, (each.real, each.exact_real))])
        for each in rate.fuels
    ]
    rows += [
        Row(["Real rate", "", percent(rate.real), percent(rate.exact_real)], Weight.TOTAL),
        Row(["Nominal rate", "", percent(rate.nominal()), percent(rate.nominal(exact=True))], Weight.SUBTOTAL),
    ]
    return [
        Tiles([("Nominal rate", percent(rate.nominal())), ("Real rate", percent(rate.real))]),
        Table(["Fuel", "Share", "By NIST's steps", "Exact"], rows),
        Paragraph.muted("Contracts quote NIST's calculator, which solves roughly, so its figure comes first."),
    ]


@dataclass(frozen=True)
class PricesUsed:
    edition: PriceEdition
    findings: tuple[Finding, ...]

    @classmethod
    def today(cls, edition: PriceEdition, used: Collection[PriceSeries]) -> "PricesUsed":
        """The edition with warnings about its `used` series as of today, for an answer that has no base date."""
        return cls(edition, tuple(price_warnings(edition, date.today(), used)) if used else ())

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [Paragraph.muted(f"Energy prices: DOE's {self.edition.name} edition.")]
        for finding in self.findings:
            if finding.severity is Severity.WARNING:
                blocks.append(Callout("Check the prices", finding.message, Tone.CAUTION))
            else:
                blocks.append(Paragraph.muted(finding.message))
        return blocks

    def as_json(self) -> dict[str, Any]:
        warnings = [{"code": f.code, "severity": f.severity.name.lower(), "message": f.message} for f in self.findings]
        return {"release": self.edition.year, "case": self.edition.case, "warnings": warnings}
