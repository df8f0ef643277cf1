"""Splitting a year's utility bills into prices for use, a rate for demand, and fixed charges."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from blcc_desktop.engine.bills.year import Remark, Year, latest_year
from blcc_desktop.engine.timeline import Floats
from blcc_desktop.model.bills import Bill, Bills
from blcc_desktop.model.choices import Choice
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.tariffs import billed_demand
from blcc_desktop.text.wording import money, percent

_MOST_ERROR = 0.2
"""The largest standard error of a fitted price, as a fraction of that price."""
_ROUNDING = 1e-4
"""The fraction of a bill that rounding may explain."""
_MOST_UNEXPLAINED = 0.25
_RATCHETS = [share / 100 for share in range(50, 100, 5)]


class How(Choice):
    ITEMIZED = "itemized", "Each price is its own charges over its own quantity."
    FITTED = "fitted", "The prices are those that best fit the bills' totals, by least squares."
    BLENDED = "blended", "The price is the bills' dollars over their use."


@dataclass(frozen=True)
class Prices:
    """The prices found from bills, with a year's quantities and charges. Prices include taxes but no fixed charges."""

    year: Year
    how: How
    quantities: tuple[float, ...]
    """A year's use in each time-of-use period, or one figure in all. `use_prices` has a price for each."""
    use_prices: tuple[float, ...]
    blended_price: float
    billed_kw: tuple[float, ...]
    demand_rate: float | None = None
    sewer_price: float | None = None
    fixed: float | None = None
    remarks: tuple[Remark, ...] = ()

    @property
    def quantity(self) -> float:
        return sum(self.quantities)

    @property
    def price(self) -> float:
        """The mean price of use, over all periods."""
        return float(np.dot(self.quantities, self.use_prices)) / self.quantity


class _NoFitError(Exception):
    """No prices explain the bills. The message is a clause that says why."""


def _fit(dollars: Floats, terms: Sequence[Floats], prices: int, noise: float) -> Floats:
    """Fit `dollars` to `terms` by least squares, and give each term's total. The first `prices` terms are use."""
    is_used = np.array([term.any() for term in terms])
    sizes = np.array([np.linalg.norm(term) or 1.0 for term in terms])
    matrix = (np.column_stack(terms) / sizes)[:, is_used]
    spare = len(dollars) - matrix.shape[1]
    if spare < 1:
        raise _NoFitError("there are too few of them")
    if np.linalg.matrix_rank(matrix, tol=1e-6) < matrix.shape[1]:
        raise _NoFitError("their use varies too little, or only in step with demand")
    found, errors, inverse = np.zeros(len(terms)), np.zeros(len(terms)), np.linalg.pinv(matrix)
    found[is_used] = inverse @ dollars
    errors[is_used] = np.linalg.norm(inverse, axis=1) * np.linalg.norm(dollars - matrix @ found[is_used]) / spare**0.5
    parts: Floats = found / sizes * [term.sum() for term in terms]
    if (parts < -noise).any():
        raise _NoFitError("the best fit has a negative charge")
    if (errors > _MOST_ERROR * found)[:prices].any():
        raise _NoFitError("the price that fits them best is too uncertain")
    return np.maximum(parts, 0.0)


def _column(bills: Sequence[Bill], name: str) -> Floats | None:
    values = [getattr(bill, name) for bill in bills]
    return None if any(value is None or value == () for value in values) else np.array(values, float)


class _Split:
    """The bills' total dollars split into use, demand, sewer and fixed charges. Charges not itemized are fitted."""

    def __init__(self, bills: Sequence[Bill], kw: Floats | None) -> None:
        self.use, self.kw = np.array([bill.use for bill in bills], float), kw
        totals, charges = np.array([bill.total for bill in bills], float), _column(bills, "use_charges")
        listed = [_column(bills, name) for name in ("demand_charge", "sewer_charge", "fixed_charge")]
        self.total, self.how, self.remarks = float(totals.sum()), How.ITEMIZED, list[Remark]()
        self._noise = _ROUNDING * self.total
        self.demand, self.sewer, self.fixed = (None if each is None else float(each.sum()) for each in listed)
        rest = totals - sum(each for each in listed if each is not None)
        if charges is not None or any(each is not None for each in listed):
            rest = rest - [bill.other_charges for bill in bills]
        if charges is None:
            self.energy = self._from_totals(rest)
        else:
            self.energy = self._by_period(charges)
            self._assign_rest(rest - charges.sum(axis=1))

    def _by_period(self, charges: Floats) -> Floats:
        used = self.use.sum(axis=0)
        if charges.shape[1] == len(used):
            return np.asarray(charges.sum(axis=0))
        try:
            parts = _fit(charges[:, 0], list(self.use.T), len(used), self._noise)
            words = "The charge for use is not given by period, so the periods' prices are fitted to it."
            self.remarks.append(Remark("periods-fitted", words, False))
        except _NoFitError as reason:
            parts = used
            self.remarks.append(Remark("periods-blended", f"The bills give one price for all periods: {reason}."))
        return np.asarray(parts * charges.sum() / (parts.sum() or 1))

    def _unlisted_terms(self) -> dict[str, Floats]:
        terms = {"demand": self.kw} if self.kw is not None and self.demand is None else {}
        return terms | ({"fixed": np.ones(len(self.use))} if self.fixed is None else {})

    def _take(self, names: Sequence[str], parts: Floats) -> None:
        found = dict(zip(names, map(float, parts), strict=True))
        self.demand, self.fixed = found.get("demand", self.demand), found.get("fixed", self.fixed)

    def _from_totals(self, rest: Floats) -> Floats:
        terms, periods = self._unlisted_terms(), self.use.shape[1]
        if not terms:
            return self._by_period(rest[:, None])
        parts, self.how = _fit(rest, [*self.use.T, *terms.values()], periods, self._noise), How.FITTED
        self._take(list(terms), parts[periods:])
        return parts[:periods]

    def _assign_rest(self, rest: Floats) -> None:
        """Take the totals' dollars beyond the listed charges as a fixed charge if level, or else fit them to demand."""
        terms = self._unlisted_terms()
        if rest.sum() <= self._noise:
            return
        if "fixed" in terms and len(rest) > 2 and np.ptp(rest) < 0.05:
            self.fixed = float(rest.sum())
            words = f"Each total is {money(rest[0], 2)} more than its parts, which is taken as a fixed charge."
            self.remarks.append(Remark("fixed-unlisted", words, False))
        elif "demand" in terms:
            with suppress(_NoFitError):
                self._take(list(terms), _fit(rest, list(terms.values()), 1, self._noise))
                self.how = How.FITTED

    def share_out(self) -> float:
        """The multiplier that spreads taxes and other unclassified charges over the known kinds. It adds a remark."""
        known = float(self.energy.sum()) + sum(each or 0.0 for each in (self.demand, self.sewer, self.fixed))
        if known <= 0 or (self.energy < 0).any():
            raise _NoFitError("their charges for use are zero or negative")
        if abs(extra := self.total - known) > self._noise:
            what = "taxes and other charges" if extra > 0 else "credits"
            words = f"The bills' {money(abs(extra))} of {what} of no kind is shared out in proportion, "
            words += f"which {'adds' if extra > 0 else 'takes off'} {percent(abs(extra) / known, 1)}."
            self.remarks.append(Remark("charges-shared", words, abs(extra) > _MOST_UNEXPLAINED * known))
            return self.total / known
        return 1.0


def _better_ratchet(bills: Sequence[Bill], peaks: Floats, given: float) -> list[Remark]:
    """A remark that suggests another demand ratchet, if one fits the bills far better than `given`. Else empty."""
    charges = _column(bills, "demand_charge")
    dollars = np.array([bill.total for bill in bills]) if charges is None else charges
    others = [np.ones(len(bills)), *np.array([bill.use for bill in bills]).T] if charges is None else []

    def miss(ratchet: float) -> float:
        matrix = np.column_stack([billed_demand(list(peaks), ratchet), *others])
        return float(np.linalg.norm(dollars - matrix @ np.linalg.lstsq(matrix, dollars)[0]))

    best = min([0.0, *_RATCHETS], key=miss)
    if len(bills) < len(others) + 5 or miss(given) <= 4 * miss(best) + _ROUNDING * np.linalg.norm(dollars):
        return []
    words = f"The bills fit {f'a ratchet of {percent(best)}' if best else 'no ratchet'} far better. Check the tariff."
    return [Remark("ratchet-doubted", words)]


def price_bills(source: Bills) -> Prices:
    year = latest_year(source)
    bills, remarks = year.bills, list(year.remarks)
    used, total = np.array([bill.use for bill in bills], float).sum(axis=0), sum(bill.total for bill in bills)
    if used.sum() < 1e-6 or total <= 0:
        raise InputError(f"The bills that count come to no {'use' if total > 0 else 'dollars'}, so they give no price.")
    kw, peaks = _column(bills, "billed_kw"), _column(bills, "peak_kw")
    if kw is None and peaks is not None:
        kw = np.array(billed_demand(list(peaks), source.ratchet))
        remarks += _better_ratchet(bills, peaks, source.ratchet)
    kw = kw if kw is not None and kw.sum() > 1e-6 else None
    quantities, blended = tuple(map(float, used * year.use_scale)), total / float(used.sum())
    billed = () if kw is None else tuple(map(float, kw))
    try:
        split = _Split(bills, kw)
        factor = split.share_out()
    except _NoFitError as reason:
        words = f"The bills can't be parted into prices, since {reason}. The blended price counts fixed and demand "
        remarks.append(Remark("blended-price", words + "charges as avoidable, so it may misvalue a measure."))
        return Prices(year, How.BLENDED, quantities, (blended,) * len(used), blended, billed, remarks=tuple(remarks))
    if split.demand and kw is None:
        words = f"The bills have {money(split.demand)} of demand charges but no kW, so they give no demand rate."
        remarks.append(Remark("demand-unpriced", words))
    return Prices(
        year,
        split.how,
        quantities,
        tuple(float(factor * paid / use) if use > 1e-6 else 0.0 for paid, use in zip(split.energy, used, strict=True)),
        blended,
        billed,
        demand_rate=None if kw is None or split.demand is None else factor * split.demand / float(kw.sum()),
        sewer_price=None if split.sewer is None else factor * split.sewer / float(used.sum()),
        fixed=factor * (split.fixed or 0.0) * year.bills_a_year / len(bills),
        remarks=(*remarks, *split.remarks),
    )
