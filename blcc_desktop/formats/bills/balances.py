"""Finding whether the bills' totals include balances owed from earlier months, and taking those balances off."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np

from blcc_desktop.engine.bills.year import Remark
from blcc_desktop.model.bills import Bill
from blcc_desktop.text.wording import money, quoted_list

_MOST_COLUMNS = 4


def _listed_charges(bill: Bill) -> float:
    return sum(filter(None, (*bill.use_charges, bill.demand_charge, bill.sewer_charge, bill.fixed_charge)))


def without_balances(bills: list[Bill], owed: Mapping[str, Sequence[float]]) -> tuple[list[Bill], list[Remark]]:
    """The bills, less any `owed` columns that a fit to charges and use clearly shows in their totals, and remarks."""
    titles = [title for title, amounts in owed.items() if any(amounts)][:_MOST_COLUMNS]
    if not titles:
        return bills, []
    totals = np.array([bill.total for bill in bills])
    terms = np.array(
        [(_listed_charges(x) + x.other_charges, sum(x.use), 1, x.billed_kw or x.peak_kw or 0) for x in bills]
    )
    # Use fewer terms when there are few bills, or any totals would fit.
    terms = terms[:, terms.any(axis=0)][:, : max(1, len(bills) - 3)]
    choices = [each for size in range(len(titles) + 1) for each in combinations(titles, size)]
    left = {each: totals - np.sum([owed[title] for title in each], axis=0) for each in choices}
    misses = {each: round(np.linalg.norm(x - terms @ np.linalg.lstsq(terms, x)[0])) for each, x in left.items()}
    best = min(choices, key=misses.__getitem__)
    names = quoted_list(best or titles)
    if any(misses[each] <= 2 * misses[best] and abs(left[each] - left[best]).max() > 1 for each in choices):
        words = f"The figures do not show whether the totals include {names}, so the totals are taken as they are."
        return bills, [Remark("balance-unclear", f"{words} If they do, give each bill's current charges instead.")]
    if not best:
        return bills, [Remark("balance", f"The totals do not include {names}, whose figures are left out.", False)]
    words = f"The totals include {money(float((totals - left[best]).sum()))} of {names}, which is taken off them."
    bills = [bill.replace(total=float(total)) for bill, total in zip(bills, left[best], strict=True)]
    return bills, [Remark("balance", words, False)]
