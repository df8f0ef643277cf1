"""Which prices an answer outside a study rests on, and what to distrust in them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from blcc_desktop.engine.review.editions import price_warnings
from blcc_desktop.model.editions import PriceEdition, PriceSeries
from blcc_desktop.model.findings import Finding, Severity
from blcc_desktop.reports.document import Block, Callout, Paragraph, Tone


@dataclass(frozen=True)
class PricesUsed:
    edition: PriceEdition
    findings: tuple[Finding, ...]

    @classmethod
    def today(cls, edition: PriceEdition, used: Collection[PriceSeries]) -> "PricesUsed":
        """The prices with their warnings as of today, for an answer that has no base date."""
        return cls(edition, tuple(price_warnings(edition, date.today(), used)) if used else ())

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(f"Energy prices: DOE's {self.edition.name} edition.", Tone.MUTED)]
        for finding in self.findings:
            if finding.severity is Severity.WARNING:
                blocks.append(Callout("Check the prices", finding.message, Tone.CAUTION))
            else:
                blocks.append(Paragraph(finding.message, Tone.MUTED))
        return blocks

    def as_json(self) -> dict[str, Any]:
        warnings = [{"code": f.code, "severity": f.severity.name.lower(), "message": f.message} for f in self.findings]
        return {"release": self.edition.year, "case": self.edition.case, "warnings": warnings}
