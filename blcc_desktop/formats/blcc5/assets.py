"""Rewriting components, replacements and one-off costs to fit BLCC 5.3's limits.

BLCC takes no negative cost, residual value beyond twice the cost, or stepped escalation, and phases must total 100%.
"""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import TypeVar

from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.streams import Streams, residual_value
from blcc_desktop.formats.comments import with_comment
from blcc_desktop.model.choices import Payout, Residual
from blcc_desktop.model.costs import Asset, Capital, ContractFee, OneOff, Replacement
from blcc_desktop.model.schedules import ALL_AT_ONCE, TO_NOTHING, Escalation, Phase, Phasing
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.wording import percent, quoted

A = TypeVar("A", bound=Asset)
_LARGEST_SHARE = 2.0
_STEADY_NOTE = "Stepped price changes on one-off amounts are written as the steady rates that give the same amounts."


class Assets:
    """Rewrites costs for BLCC, and says how in `notes`. Each must have real escalation, no repeats and no disposal."""

    def __init__(self, streams: Streams, notes: list[str]) -> None:
        self._timeline, self._curves = streams.timeline, streams.curves
        self._notes = notes

    def capital(self, cost: Capital, name: str) -> Iterator[Capital]:
        dues = accumulate(phase.length for phase in cost.phasing)
        times = [min(self._timeline.after_base(due), self._timeline.close) for due in dues]
        escalation = self._steady(cost.escalation, times[-1])
        shares = [
            phase.value * self._price_ratio(cost.escalation, escalation, time)
            for phase, time in zip(cost.phasing, times, strict=True)
        ]
        total = round(math.fsum(shares), 14)
        if cost.amount * total > 0:
            amount, phasing = cost.amount * total, _with_shares(cost.phasing, shares, 1 / total)
            if not math.isclose(entered := sum(phase.value for phase in cost.phasing), 1):
                self._notes.append(f"The phases of {name} total {percent(entered)}, so its cost is scaled to match.")
        elif cost.amount:
            amount = abs(cost.amount)
            phasing = self._rest_unpaid(_with_shares(cost.phasing, shares, amount / cost.amount))
            self._notes.append(
                f"BLCC refuses a negative cost, so {name} is written as a positive one with negative phases. "
                "A last phase, after the study, brings them to 100% and is not counted."
            )
            cost = with_comment(cost, "A credit. Its last phase falls after the study, and is not counted.")
        else:
            amount, phasing = 0.0, ALL_AT_ONCE
        sold = self._steady(cost.residual_escalation, resale(cost, NO_TIME, self._timeline).time)
        written = cost.replace(amount=amount, phasing=phasing, escalation=escalation, residual_escalation=sold)
        yield from self._with_residual(written, residual_value(cost, cost.residual_share), cost.life, sold, name)

    def replacement(self, cost: Replacement, name: str) -> Iterator[Capital | Replacement]:
        (start,) = occurrences(cost, self._timeline)
        bought, sold = self._timeline.after_service(start), resale(cost, start, self._timeline).time
        escalation = self._steady(cost.escalation, min(bought, self._timeline.end))
        residual = residual_value(cost, cost.residual_share) * self._price_ratio(cost.escalation, escalation, sold)
        written = cost.replace(escalation=escalation)
        life = None if cost.life is None else start + cost.life
        if cost.amount >= 0:
            yield from self._with_residual(written, residual, life, escalation, name)
            return
        self._notes.append(
            f"BLCC refuses a negative cost, so {name} is written as a positive one, sold at once for twice as much."
        )
        share = _LARGEST_SHARE if self._timeline.counts(bought) else 0.0
        written = with_comment(written, "A credit, written as a cost that is sold at once for twice as much.")
        yield written.replace(amount=-cost.amount, life=NO_TIME, residual=Residual.SHARE, residual_share=share)
        if residual:
            yield self._stand_in(cost, residual, life, escalation, name)

    def one_off(self, cost: OneOff | ContractFee) -> OneOff | ContractFee:
        due = min(self._timeline.after_service(cost.start), self._timeline.close)
        return cost.replace(escalation=self._steady(cost.escalation, due))

    def _steady(self, escalation: Escalation, time: float) -> Escalation:
        """A constant escalation that gives the same price as `escalation` at `time`, in years from the base date."""
        if len(escalation.steps) == 1:
            return escalation
        self._notes.append(_STEADY_NOTE)
        log_rate = self._curves.growth(escalation).log_index_at(time) / time if time else 0.0
        return Escalation.steady(max(math.expm1(log_rate), TO_NOTHING))

    def _price_ratio(self, entered: Escalation, written: Escalation, time: float) -> float:
        """The price at `time` by the entered escalation, divided by the price by the written one."""
        wanted, given = (self._curves.growth(each).log_index_at(time) for each in (entered, written))
        return math.exp(min(wanted - given, 100.0))

    def _rest_unpaid(self, phasing: Phasing) -> Phasing:
        """The phases, brought to 100% by one more that falls after the study and so is never paid."""
        rest = 1 - sum(phase.value for phase in phasing)
        return (*phasing, Phase(self._timeline.study + Span(months=1), rest))

    def _with_residual(
        self, asset: A, residual: float, life: Span | None, escalation: Escalation, name: str
    ) -> Iterator[A | Capital]:
        fits = abs(residual) <= _LARGEST_SHARE * abs(asset.value)
        share = float(f"{residual / asset.value:.15g}") if fits and residual else 0.0
        yield asset.replace(residual=Residual.SHARE, residual_share=share)
        if not fits:
            yield self._stand_in(asset, residual, life, escalation, name)

    def _stand_in(self, asset: Asset, residual: float, life: Span | None, escalation: Escalation, name: str) -> Capital:
        """An unpaid dummy component to carry a residual value over twice its asset's cost, as for an owned building."""
        self._notes.append(
            f"The residual value of {name} is no share of its cost that BLCC takes, so it has a component of its own, "
            "whose cost falls after the study and is not counted."
        )
        return Capital(
            name=f"{asset.name or 'Equipment'} (residual value)",
            comment=f"Carries the residual value of {quoted(asset.name or 'Equipment')}. Its cost is not counted.",
            amount=abs(residual),
            payout=Payout.PHASED,
            phasing=self._rest_unpaid(()),
            life=life,
            residual_share=math.copysign(1.0, residual),
            residual_escalation=escalation,
        )


def _with_shares(phasing: Phasing, shares: list[float], scale: float) -> Phasing:
    return tuple(phase.replace(value=share * scale) for phase, share in zip(phasing, shares, strict=True))
