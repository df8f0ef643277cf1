"""The grid's rows under a piece of equipment: its life, and the replacements and residual value that follow."""

import re
from datetime import date
from typing import NamedTuple

from blcc_desktop.data.typical_lives import replacements_of
from blcc_desktop.engine.occurrences import occurrences, resale
from blcc_desktop.engine.streams import residual_value
from blcc_desktop.engine.timeline import Timeline
from blcc_desktop.fields.assets import LIFE as LIFE_FIELD
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import NO_REPLACEMENT, NO_RESIDUAL, Capital, Replacement
from blcc_desktop.model.edits import lives
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import Equipment
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import NO_TIME, Span
from blcc_desktop.text.arithmetic import parse_share_sum, parse_sum
from blcc_desktop.text.wording import money, percent, price, quoted
from blcc_desktop.ui.editors.grid.details import Detail, tidied

_NONE, _SAME, _SEPARATE, _STRAIGHT = "None", "Same cost", "Entered separately", "Straight line"
_SAYS_NONE = ("none", "no", "never", "nothing")


class _Credit(NamedTuple):
    day: date
    amount: float
    """The residual value, in base-date dollars."""


def with_repurchase(project: Project, asset: Equipment) -> list[Equipment]:
    """A list of the asset and then, if it has one, the replacement cost that buys it again when it wears out."""
    return [asset, *lives.repurchases_of(project, asset)[:1]]


def _purchases(project: Project, asset: Equipment) -> list[Span]:
    """Each time within the study at which the asset is bought, counted from the service date."""
    if isinstance(asset, Capital):
        return [NO_TIME]
    timeline = Timeline(project)
    starts = [] if asset.undated else occurrences(asset, timeline)
    return [start for start in starts if timeline.counts(timeline.after_service(start))]


def _replacement_days(project: Project, asset: Equipment) -> list[date]:
    starts = [start for each in with_repurchase(project, asset) for start in _purchases(project, each)]
    return [(project.construction + start).after(project.base_date) for start in starts[1:]]


def _credits(project: Project, asset: Equipment) -> list[_Credit]:
    timeline = Timeline(project)
    sales = (
        (each, resale(each, start, timeline))
        for each in with_repurchase(project, asset)
        for start in _purchases(project, each)
    )
    credits = (_Credit(timeline.date_at(sale.time), residual_value(each, sale.share)) for each, sale in sales)
    return [credit for credit in credits if credit.amount]


def _years(days: list[date]) -> str:
    years = [str(day.year) for day in days]
    return ", ".join(years) if len(years) <= 2 else f"{len(years)} times, {years[0]}–{years[-1]}"


def _edit_life(project: Project, asset: Equipment, text: str) -> Project:
    """The study with the asset's life set. A first life also turns on `follows_life`, unless it has a replacement."""
    is_first = asset.life == NO_TIME and not replacements_of(project, asset)
    return edits.change(project, asset.id, life=LIFE_FIELD.parse(text), follows_life=asset.follows_life or is_first)


def _is_due_again(project: Project, asset: Equipment) -> bool:
    return lives.wears_out(project, asset) and not (isinstance(asset, Replacement) and asset.undated)


def _write_replacement(project: Project, asset: Equipment) -> str:
    last = with_repurchase(project, asset)[-1]
    if last is not asset:
        return _SAME if last.amount == asset.value else price(last.amount)
    if not _is_due_again(project, asset):
        return ""
    if isinstance(asset, Replacement) and asset.repeat:
        return _SAME
    return _SEPARATE if replacements_of(project, asset) else _NONE


def _show_replacement(project: Project, asset: Equipment) -> str:
    if _replacement_days(project, asset):
        return money(with_repurchase(project, asset)[-1].amount)
    if _is_due_again(project, asset):
        return _write_replacement(project, asset)
    return "Lasts the study" if asset.life != NO_TIME else ""


def _edit_replacement(project: Project, asset: Equipment, text: str) -> Project:
    tidy = tidied(text)
    is_usual = tidy in ("", "yes") or _SAME.casefold().startswith(tidy)
    if not (_is_due_again(project, asset) or lives.repurchases_of(project, asset)):
        if is_usual or tidy in _SAYS_NONE:
            return project
        raise InputError(
            "It lasts the study, so it is not bought again." if asset.life else "Give the equipment's life first."
        )
    if tidy in (*_SAYS_NONE, _SEPARATE.casefold()) or not (is_usual or parse_sum(text)):
        return lives.never_replace(project, asset.id)
    amount = asset.value if is_usual else parse_sum(text)
    if isinstance(asset, Replacement):
        if amount != asset.value:
            raise InputError("Later ones cost what the first does. For another cost, type none and add a replacement.")
        return edits.change(project, asset.id, meant=asset.meaning(NO_REPLACEMENT, False), follows_life=True)
    if not lives.repurchases_of(project, asset):
        project = lives.buy_again(project, asset.id)
    for again in lives.repurchases_of(project, project.cost(asset.id)):
        project = edits.change(project, again.id, amount=amount)
    return project


def _write_residual(project: Project, asset: Equipment) -> str:
    """The cell's text for the residual value of the last purchase, which is the one left when the study ends."""
    last = with_repurchase(project, asset)[-1]
    if not last.has_residual:
        return _NONE if asset.life or NO_RESIDUAL in asset.meant else ""
    if last.residual is Residual.STRAIGHT_LINE:
        return _STRAIGHT
    words = price(last.residual_amount) if last.residual is Residual.DOLLARS else percent(last.residual_share, 6)
    return f"{words} each" if len(_purchases(project, last)) > 1 else words


def _show_residual(project: Project, asset: Equipment) -> str:
    words, total = _write_residual(project, asset), sum(credit.amount for credit in _credits(project, asset))
    if words == _STRAIGHT and not total and asset.value and asset.life:
        return "No life left" if _purchases(project, asset) else ""
    return f"{words}: {money(total)}" if total and (words in (_STRAIGHT, _NONE) or words.endswith("%")) else words


def _edit_residual(project: Project, asset: Equipment, text: str) -> Project:
    tidy, last = tidied(text), with_repurchase(project, asset)[-1]
    if not tidy and not asset.life:
        cleared = lives.set_residual(project, asset.id, Residual.SHARE).cost(asset.id)
        return project.with_changed(cleared.replace(meant=cleared.meaning(NO_RESIDUAL, False)))
    if tidy in ("", "sl") or _STRAIGHT.casefold().startswith(tidy.replace("-", " ")):
        if not asset.life:
            raise InputError("A straight-line value needs the equipment's life. Give that first.")
        kind, value = Residual.STRAIGHT_LINE, 0.0
    elif tidy in _SAYS_NONE:
        kind, value = Residual.SHARE, 0.0
    else:
        figure = re.sub(r"(?i) ?each$", "", text)
        kind = Residual.SHARE if "%" in text else Residual.DOLLARS
        value = parse_share_sum(figure) if "%" in text else parse_sum(figure)
        if value and figure == text and (count := len(_purchases(project, last))) > 1:
            raise InputError(
                f"It is replaced {count} times, and the value would be credited each time. "
                f"If that is meant, type {quoted(f'{text} each')}. Straight line credits the last one alone."
            )
    # A figure is for the last purchase only. Straight line or none goes on the asset too, in case it becomes the last.
    for each in [last] if value else with_repurchase(project, asset):
        project = lives.set_residual(project, each.id, kind, value)
    return project


LIFE = Detail(
    "life",
    "Life",
    "The equipment's life, such as 15 years. Replacements and residual value follow. Alt+Down offers typical lives.",
    lambda _, asset: LIFE_FIELD.text(asset.life),
    edit=_edit_life,
    is_asked=True,
    missing="Years?",
    show=lambda _, asset: "Outlasts the study" if asset.life is None else LIFE_FIELD.text(asset.life),
)
REPLACEMENT = Detail(
    "repeat",
    "Bought again",
    "The equipment is bought again each time it wears out, at the same real price. Type another cost, none, or same.",
    _write_replacement,
    edit=_edit_replacement,
    is_used=_write_replacement,
    is_optional=False,
    show=_show_replacement,
    note=lambda project, asset: _years(_replacement_days(project, asset)),
)
RESIDUAL = Detail(
    "residual",
    "Residual value",
    "What is left when the study ends. Straight line credits the share of its life that remains. "
    "Or type dollars at base-date prices, a percentage of its cost, or none.",
    _write_residual,
    edit=_edit_residual,
    is_used=_write_residual,
    show=_show_residual,
    note=lambda project, asset: _years([credit.day for credit in _credits(project, asset)]),
)
