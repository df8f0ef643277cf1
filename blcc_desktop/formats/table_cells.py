"""A table's cells, which are text: how a workbook holds them, and whether they are blank, figures or words."""

import math
import re
from collections.abc import Iterable
from functools import cache

from blcc_desktop.text.wording import number, percent

_NOTHING = frozenset({"", "n/a", "na", "n.a.", "none", "—", "–", "--", "---"})
_FIGURE = re.compile(r"[-+−~≈$( ]*\.?\d[\d.,\s]*[)%*$kKM]*")
_THOUSANDS = re.compile(r"[$(]+000\)?|\(\$?1,?000\)")


class Stored(str):
    """A cell that a workbook holds as a number, so its point is surely a decimal point."""


class Percentage(Stored):
    """A fraction that a workbook shows as a percentage."""


class Dollars(Stored):
    """A number that a workbook shows with a dollar sign."""


class _Copy(str):
    """A cell of a merged range other than the first, whose text it repeats."""


class Formula(str):
    """A formula whose result the workbook does not hold, as when a script wrote it."""


def is_blank(cell: str) -> bool:
    return cell.lower() in _NOTHING


def is_figure(cell: str) -> bool:
    """Whether a cell is a number, and not a header such as “#2 fuel oil” or “($000)”."""
    return bool(_FIGURE.fullmatch(cell)) and not _THOUSANDS.fullmatch(cell)


def shows_percent(cell: str) -> bool:
    return "%" in cell or isinstance(cell, Percentage)


def shows_dollars(cell: str) -> bool:
    return "$" in cell or isinstance(cell, Dollars)


def as_shown(cell: str) -> str:
    """A cell much as its spreadsheet shows it: a stored number is rounded, and has its dollar or percent sign."""
    if not isinstance(cell, Stored) or not math.isfinite(value := float(cell)):
        return cell
    if isinstance(cell, Percentage):
        return percent(value)
    figure = number(value, 2 if abs(value) >= 10 else 4)
    if isinstance(cell, Dollars):
        return f"${figure}".replace("$-", "-$")
    return figure if abs(value) >= 10_000 else figure.replace(",", "")


def is_merged_copy(cell: str) -> bool:
    return isinstance(cell, _Copy)


def own_cells(row: Iterable[str]) -> list[str]:
    """The row's cells, without those that are empty or only repeat the first cell of a merged range."""
    return [cell for cell in row if cell and not isinstance(cell, _Copy)]


@cache
def _copy_class(kind: type[str]) -> type[str]:
    return _Copy if kind is str or issubclass(kind, _Copy) else type("Copy", (_Copy, kind), {})


def merged_copy(cell: str) -> str:
    return _copy_class(type(cell))(cell)
