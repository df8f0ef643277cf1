"""What each column of a table of bills holds, going by the headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from blcc_desktop.data.spellings import find_unit
from blcc_desktop.formats.header_words import resource_of, words_of
from blcc_desktop.model.choices import Choice, Fuel, Unit
from blcc_desktop.model.portfolio.savings import Resource


class Role(Choice):
    NONE = "none", "Left out"
    MONTH = "month", "Month or date"
    YEAR = "year", "Year"
    START = "start", "Start date"
    END = "end", "End date"
    USE = "use", "Use"
    UNIT = "unit", "Unit of use"
    PEAK = "peak", "Peak kW"
    BILLED = "billed", "Billed kW"
    USE_CHARGE = "use-charge", "Charge for use"
    DEMAND_CHARGE = "demand-charge", "Demand charge"
    SEWER_CHARGE = "sewer-charge", "Sewer charge"
    FIXED = "fixed", "Fixed charge"
    OTHER = "other", "Tax or other"
    CREDIT = "credit", "Credit"
    MIXED = "mixed", "Use and demand"
    TOTAL = "total", "Total"
    BALANCE = "balance", "Balance or late fee"
    PAYMENT = "payment", "Payment received"


DATES = (Role.MONTH, Role.START, Role.END)
PARTS = (Role.USE_CHARGE, Role.DEMAND_CHARGE, Role.SEWER_CHARGE, Role.FIXED, Role.OTHER, Role.CREDIT, Role.MIXED)
DOLLARS = (*PARTS, Role.TOTAL)
FIGURES = (Role.USE, Role.PEAK, Role.BILLED, *DOLLARS)
OWED = (Role.BALANCE, Role.PAYMENT)
"""The roles of amounts that a bill's total due may include, though they are not charges for that month."""
SINGLE = (*DATES, Role.YEAR, Role.UNIT, Role.BILLED, Role.TOTAL, Role.PEAK)
"""The roles that only one column can have."""
WATER = "water"
Supply = Fuel | str
"""A fuel, or WATER."""


@dataclass(frozen=True)
class Column:
    title: str
    role: Role = Role.NONE
    period: str = ""
    """The time-of-use period, such as “On-peak”, of the use or the charge for use that the column holds."""
    unit: Unit | None = None
    scale: float = 1.0
    """The multiplier that turns a figure in the column into dollars or into `unit`."""
    supply: Supply | None = None
    rank: int = 0
    """The column's claim on a role that only one column can have. The lowest rank gets the role."""
    remark: str = ""
    """Why the column is left out, if that is not obvious."""


_PERIODS = {
    "Super off-peak": r"super ?off ?(peak|pk)",
    "Critical peak": r"critical",
    "Off-peak": r"off ?(peak|pk)|\boff\b",
    "Mid-peak": r"(mid|part|partial|semi) ?(peak|pk)|\bmid\b|intermediate",
    "Shoulder": r"shoulder",
    "On-peak": r"on ?(peak|pk)|\bpeak\b|^on\b",
    "Day": r"^day(time)?\b",
    "Night": r"\bnight",
    "Weekend": r"weekend",
}
_MONEY = r"\$|\b(usd|dollars?|costs?|charges?|chgs?|amount|amt|fees?|paid|spend|expenses?|due|tax(es)?|surcharges?)\b"
_USE = r"\b(use|usage|used|consumption|consumed|quantity|qty|volume|delivered)\b"
_DEMAND = r"\b(demand|dmd|kw|kva|capacity)\b"
_IGNORED = (
    r"(/|\bper\b) ?(?!mo|bill)|%|\b(rate|price|avg|average|blended|unit cost|cents|factor|pf|hdd|cdd|degree|temp\w*|"
    r"days|reading|reads|previous|prev|prior|last year|balance|payments?|late|budget|ytd|cumulative|sub ?total|"
    r"multiplier|number|no|id|kvarh?|reactive|co2e?|notes?|comments?|due date|date (due|paid)|paid date|"
    r"contract|generated|exported|(meter|current|present) read(?! date))\b|[#¢]"
)
_NOT_IGNORED = r"(#|\bno) ?[1246] (?=(fuel |heating )?oil)|(?<=oil) (#|no) ?\d|/(?=quantity)"
"""Text that would match `_IGNORED` but is part of a useful title, as in “#2 oil” or “Usage/Quantity”."""
_OWED = (
    (Role.BALANCE, r"\b(prev\w*|prior|opening|unpaid) bal|\bbal\w* (brought |carried )?(forward|fwd)|past due|arrears"),
    (Role.BALANCE, r"^balance$|\blate (fee|charge|pay)"),
    (Role.PAYMENT, r"\bpayments?( received| made)?( \$)?$"),
)
# The first pattern that a header of dollars matches gives its role.
_CHARGES = (
    (Role.TOTAL, r"\b(incl\w*|with|after) tax|total.*\b(before|excl\w*) tax|pre ?tax"),
    (Role.CREDIT, r"credit|discount|rebate|refund"),
    (Role.OTHER, r"\btax|franchise|surcharge|\bother\b|\bmisc|rider"),
    (Role.FIXED, r"delivery fee"),
    (Role.DEMAND_CHARGE, _DEMAND),
    (Role.FIXED, r"customer|\bcust\b|fixed|\bbasic|\bbase\b|standing|\bmeter|account|admin|facilit|storm|connection"),
    (Role.TOTAL, r"water ?(&|and|\+) ?sew"),
    (Role.SEWER_CHARGE, r"sewer|sewage|waste ?water"),
    (Role.MIXED, r"deliver|distribution|transmission|transport|\bt ?& ?d\b"),
    (Role.USE_CHARGE, rf"{_USE}|\b(energy|supply|commodity|generation|fuel|volumetric|variable)\b"),
    (Role.FIXED, r"\b(service|svc) (charge|fee|chg)|monthly (fee|charge)$"),
)
_TOTAL_WORDS = re.compile(
    rf"{_MONEY}|\b(total|bill|billed|invoice|current|new|monthly|utility|net|grand|in|of|k|\d+)\b"
)
_SOLD_AS = {Unit.KWH: Fuel.ELECTRICITY, Unit.MWH: Fuel.ELECTRICITY, Unit.TON_HOUR: Fuel.CHILLED_WATER}
_SOLD_AS |= dict.fromkeys((Unit.THERM, Unit.DEKATHERM, Unit.MCF), Fuel.NATURAL_GAS) | {Unit.KILOPOUND: Fuel.STEAM}
MLB = re.compile(r"(?i)\bm[- ]?lbs?\b")
_THOUSANDS = {Unit.GALLON: Unit.KILOGALLON, Unit.POUND: Unit.KILOPOUND, Unit.CUBIC_FOOT: Unit.MCF}


def supply_named(text: str) -> Supply | None:
    """The one fuel, or water, that a header or a title names."""
    named = {resource_of(word) for word in words_of(text) if word not in ("other", "power", "om")} - {Resource.DEMAND}
    supplies = {each.fuel or WATER for each in named if each}
    return supplies.pop() if len(supplies) == 1 else None


def _respelled(text: str) -> str:
    """The text with each unit that was typed in parts, such as K Wh or kilowatt hours, as one word."""
    text = re.sub(r"(?i)\bkilo ?watts?(?=hour|\b)|\bk[ .]w(?=h?\b)", "kw", text)
    # Mlb may also be a million pounds. The reader checks that against the price.
    text = MLB.sub("klb", text)
    return re.sub(r"(?i)\bkw[- ]?(hours?|hrs?|h)\b", "kwh", text)


def unit_named(text: str) -> tuple[Unit | None, float]:
    """The unit in a header or after a figure, and the factor that words such as “thousand” put on it."""
    # Portfolio Manager explains its units, as in “ccf (hundred cubic feet)”.
    words = words_of(re.sub(r"(?i)(?<=cf|wh|al|tu|bs) \((hundred|thousand|million) .*", "", _respelled(text)))
    scale = 1e3 if "thousand" in words else 1e2 if "hundred" in words else 1e6 if "million" in words else 1.0
    if "kbtu" in words:
        return Unit.MMBTU, scale / 1000
    unit = next(filter(None, map(find_unit, words)), None)
    if unit in _THOUSANDS and scale == 1e3:
        return _THOUSANDS[unit], 1.0
    return (Unit.CCF, 1.0) if (unit, scale) == (Unit.CUBIC_FOOT, 1e2) else (unit, scale)


def supply_sold_as(unit: Unit | None) -> Fuel | None:
    return _SOLD_AS.get(unit) if unit else None


def _plain(title: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|[-_–()\[\].,:*]", " ", title[:200]).lower()
    return " ".join(_respelled(spaced).split())


def _period(text: str) -> str:
    name = next((name for name, pattern in _PERIODS.items() if re.search(pattern, text)), "")
    if tier := re.search(r"\b(tier|block|period) ?(\d)\b", text):
        name = f"{tier[1].capitalize()} {tier[2]}"
    season = re.search(r"summer|winter", text)
    return f"{season[0]} {name}".strip().capitalize() if season else name


def _charge(column: Column, text: str) -> Column:
    role = next((role for role, pattern in _CHARGES if re.search(pattern, text)), None)
    is_total = "total" in text
    if column.period and role in (None, Role.USE_CHARGE):
        return replace(column, role=Role.USE_CHARGE)
    if role is None and column.unit and not is_total:
        role = Role.USE_CHARGE
    elif role is None:
        is_plain = column.supply or not _TOTAL_WORDS.sub("", text).strip()
        role = Role.TOTAL if is_total or is_plain else Role.OTHER
    rank = 3 if re.search(r"(before|excl\w*|pre) ?tax", text) else 0 if is_total else 2 if column.supply else 1
    return replace(column, role=role, period="", rank=rank)


def _date_column(title: str, text: str, has_dates: bool) -> Column | None:
    """The column as the start, the end or the month of each bill, or None if its title names something else."""
    if re.search(r"\b(from|start\w*|begin\w*|previous|prior|prev)\b", text) and not re.search(r"\bto\b", text):
        return Column(title, Role.START)
    if re.search(r"^(\w+ )*(to|end|ending|ends|thru|through|until)\b", text) and "from" not in text:
        return Column(title, Role.END)
    if has_dates or not re.search(rf"{_USE}|{_DEMAND}|days", text):
        rank = 3 if re.search(r"due|paid", text) else 0 if re.search(r"month|period", text) else 1
        return Column(title, Role.MONTH, rank=rank + 5 * (not has_dates))
    return None


def understand(title: str, has_dates: bool = False, has_dollars: bool = False) -> Column:
    """A column as its title describes it. `has_dates` and `has_dollars` say whether most of its cells look so."""
    text, (unit, scale) = _plain(title), unit_named(title)
    column = Column(title, Role.NONE, _period(text), unit, scale, supply_named(title) or supply_sold_as(unit))
    is_money = has_dollars or re.search(_MONEY, text)
    names_date = not (is_money or unit) and re.search(r"\b(month|mo|date|period|from|to|start|end)\b", text)
    if (has_dates or names_date) and (dated := _date_column(title, text, has_dates)):
        return dated
    if re.fullmatch(r"((calendar|fiscal|bill|billing) )?(year|yr)|[fc]y", text):
        return Column(title, Role.YEAR)
    if re.fullmatch(r"((usage|use) )?(units?|uom|units? of measure)", text):
        return Column(title, Role.UNIT)
    if owed := next((role for role, pattern in _OWED if re.search(pattern, text)), None):
        return Column(title, owed)
    if re.search(_IGNORED, re.sub(_NOT_IGNORED, " ", text)):
        return Column(title)
    if is_money and not (unit and not has_dollars and re.fullmatch(r"amount( \w+)?", text)):
        return _charge(replace(column, scale=1e3 if re.search(r"\$ ?k\b|\bk ?\$", text) else scale), text)
    return _metered_column(column, text)


def _metered_column(column: Column, text: str) -> Column:
    """The column, with no sign of dollars, given its role: demand, use, a charge that its title names, or none."""
    title, unit, scale = column.title, column.unit, column.scale
    if re.search(_DEMAND, text) or (text == "peak" and not unit) or re.search(r"\bmw\b", text):
        role = Role.BILLED if re.search(r"\bbill|ratchet", text) else Role.PEAK
        scale *= 1e3 if re.search(r"\bmw\b", text) else 1
        is_off_peak = column.period not in ("", "On-peak")
        return Column(title, role, scale=scale, supply=Fuel.ELECTRICITY, rank=is_off_peak + 2 * ("kva" in text))
    if re.search(r"sewer|sewage|waste ?water", text):
        return Column(title) if unit else _charge(column, text)
    if unit or re.search(_USE, text) or (column.period and not re.search(r"bill|total", text)):
        return replace(column, role=Role.USE)
    charge = _charge(column, text)
    is_named = charge.role is not Role.OTHER or re.search(r"\b(other|misc)", text)
    # A bare “Meter” or “Account” holds its number, not its charge.
    is_number = re.search(r"meter|account|facility|name|invoice$", text)
    if (text == "energy" or column.supply) and not re.search(r"bill|total|invoice", text):
        return replace(column, role=Role.USE, rank=5)
    return charge if text and is_named and not is_number else Column(title)


class Columns(list[Column]):
    """A table's columns, from left to right."""

    def having(self, *roles: Role) -> list[int]:
        """The positions of the columns that have any of these roles."""
        return [k for k, each in enumerate(self) if each.role in roles]

    def give(self, positions: Sequence[int], role: Role, remark: str = "") -> None:
        for k in positions:
            self[k] = replace(self[k], role=role, remark=remark)


def _leave_out_other_supplies(columns: Columns, supply: Supply) -> None:
    """Leave out the figures of other supplies. A column that names no supply has the nearest one on its left."""
    if len({columns[k].supply for k in columns.having(Role.USE)} - {None}) < 2:
        return
    current = None
    for k, each in enumerate(columns):
        current = each.supply or current
        is_grand_total = each.role is Role.TOTAL and not each.supply and columns.having(Role.TOTAL)[0] < k
        if each.role in FIGURES and (current != supply or is_grand_total):
            columns.give([k], Role.NONE, "It is not for this fuel.")


def _leave_out_earlier_years(columns: Columns) -> None:
    years = [max(re.findall(r"\b(?:fy ?)?(20\d\d)\b", x.title.lower()), default="") for x in columns]
    earlier = [k for k in columns.having(*FIGURES) if "" < years[k] < max(years)]
    columns.give(earlier, Role.NONE, "It is for an earlier year.")


def _settle_use(columns: Columns) -> None:
    having, give = columns.having, columns.give
    # “Energy” or “Gas” is use where nothing else is, and otherwise dollars.
    if any(columns[k].rank < 5 for k in having(Role.USE)):
        give([k for k in having(Role.USE) if columns[k].rank == 5], Role.USE_CHARGE)
    periods = {columns[k].period for k in having(Role.USE)} - {""}
    if not periods:
        if having(Role.PEAK):
            give([k for k in having(Role.USE_CHARGE) if columns[k].period == "On-peak"], Role.DEMAND_CHARGE)
        # A gas bill gives the volume and its heat, and is priced by the heat.
        uses = sorted(having(Role.USE), key=lambda k: columns[k].unit not in (Unit.THERM, Unit.DEKATHERM, Unit.KWH))
        others = [k for k in uses if columns[k].unit is not columns[uses[0]].unit]
        give(others, Role.NONE, "Another column gives the use.")


def _settle_charges(columns: Columns) -> None:
    having, give = columns.having, columns.give
    # “Gas cost” is the whole bill unless the table lists other charges.
    if not having(Role.USE_CHARGE) and (having(*PARTS[1:4]) or len(having(Role.TOTAL)) > 1):
        give([k for k in having(Role.TOTAL) if columns[k].rank == 2][:1], Role.USE_CHARGE)
    if len(dollars := having(*DOLLARS)) == 1 and not re.search(r"(?i)charge", columns[dollars[0]].title):
        give([k for k in dollars if columns[k].role in (Role.USE_CHARGE, Role.OTHER)], Role.TOTAL)
    _settle_amounts_due(columns)
    if having(Role.DEMAND_CHARGE) or not having(Role.PEAK, Role.BILLED):
        give(having(Role.MIXED), Role.USE_CHARGE)


def _settle_amounts_due(columns: Columns) -> None:
    having, give = columns.having, columns.give
    # An amount due may count old debts. It is needed only for taxes and credits that the other total may lack.
    current = [k for k in having(Role.TOTAL) if columns[k].rank < 2 and "due" not in _plain(columns[k].title)]
    if current and not having(Role.OTHER, Role.CREDIT):
        due = [k for k in having(Role.TOTAL) if "due" in _plain(columns[k].title)]
        give(due, Role.NONE, "Another column gives the bill's own charges.")
        if any(re.search(r"current|new", _plain(columns[k].title)) for k in current):
            give(having(*OWED), Role.NONE)
    if not (having(Role.TOTAL) and having(Role.BALANCE)):
        give(having(*OWED), Role.NONE)


def settled(found: Sequence[Column], supply: Supply) -> Columns:
    """The columns with their final roles, judged together. A role that only one may have goes to the likeliest."""
    columns = Columns(found)
    _leave_out_other_supplies(columns, supply)
    _leave_out_earlier_years(columns)
    _settle_use(columns)
    _settle_charges(columns)
    having, give = columns.having, columns.give
    if having(Role.START) and not having(Role.END):
        ends = [k for k in having(Role.MONTH) if re.search(r"(?i)read|current|present", columns[k].title)]
        give(ends[:1], Role.END)
    for role in SINGLE:
        # Totals stand after what they add up, and the first date is the likeliest.
        order = sorted(having(role), key=lambda k: (columns[k].rank, -k if role is Role.TOTAL else k))
        give(order[1:], Role.NONE, f"Another column gives the {role.label[0].lower()}{role.label[1:]}.")
    if having(Role.START) and having(Role.END):
        give(having(Role.MONTH, Role.YEAR), Role.NONE)
    return columns
