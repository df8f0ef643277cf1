"""Picking a typical life, with the replacements and residual value that follow from it."""

from collections.abc import Callable

from PySide6.QtWidgets import QBoxLayout, QWidget

from blcc_desktop.data import typical_lives
from blcc_desktop.fields.field import Field, Group, choice
from blcc_desktop.model import edits
from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import NO_REPLACEMENT, NO_RESIDUAL, Replacement
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.kinds import Equipment
from blcc_desktop.model.project import Project
from blcc_desktop.model.span import NO_TIME
from blcc_desktop.reports.document import Block, Bullets, Paragraph
from blcc_desktop.text.sources import source_words
from blcc_desktop.text.wording import listed, money, percent
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets.basics import button
from blcc_desktop.ui.widgets.calculator import Calculator, Values
from blcc_desktop.ui.widgets.inputs import LineInput


def life_input(pick: Callable[[], object], field: Field) -> LineInput:
    """An input for a length of time. For the `life` field it has a "Typical lives…" link, which calls `pick`."""
    entry = LineInput(field)
    layout = entry.layout()
    if field.name == "life" and isinstance(layout, QBoxLayout):
        layout.insertWidget(layout.count() - 1, button("Typical lives…", pick, "link"))
    return entry


def _yes_or_no(name: str, label: str, yes: str, no: str) -> Field:
    return choice(name, label, ((True, yes), (False, no)), topic="life")


_EQUIPMENT = ((None, "Choose one"), *((life, f"{life.equipment}: {life.span}") for life in typical_lives.LIVES))
_FIELDS = [
    choice("equipment", "Equipment", _EQUIPMENT, topic="life"),
    _yes_or_no("replaced", "When it wears out", "Buy it again", "Leave replacements as they are"),
    _yes_or_no("credited", "When the study ends", "Credit the life left", "Leave the residual value as it is"),
]


def _consequences(project: Project, asset: Equipment, values: Values) -> list[Block]:
    life = values.equipment
    if life is None:
        raise InputError("Choose the equipment.")
    times = typical_lives.worn_out(project, asset, life.span)
    is_replaced = bool(values.replaced and times)
    again = typical_lives.repurchase_of(project, asset)
    cost = again.value if again and is_replaced else asset.value
    lines = ["It lasts the study, so it needs no replacement."]
    if times:
        after = listed([str(time) for time in (times if is_replaced else times[:1])], most=4)
        outcome = f"is bought again, at its own cost of {money(cost)}," if is_replaced else "wears out"
        lines = [f"It {outcome} after {after} of service."]
    last = times[-1] if is_replaced else asset.in_service
    left = (project.construction + last + life.span).in_years - project.study.in_years
    if values.credited and 0 < left <= life.years:
        share = left / life.years
        lines.append(f"{percent(share, 1)} of its life is left at the end, worth {money(share * cost)} undiscounted.")
    elif values.credited:
        lines.append("None of its life is left to credit at the end.")
    return [Bullets(lines), Paragraph.muted(f"Source: {source_words(life.source)}")]


def pick_life(parent: QWidget, study: OpenStudy, asset: Equipment) -> None:
    """Ask for a typical life and give it to the asset. Entered replacements and residual value are kept by default."""
    project = study.project
    again = typical_lives.repurchase_of(project, asset)
    has_replacements = any(each != again for each in typical_lives.replacements_of(project, asset))
    if isinstance(asset, Replacement):
        has_replacements = asset.repeat not in (NO_TIME, asset.life)
    has_residual = asset.residual is Residual.DOLLARS or (asset.residual is Residual.SHARE and asset.residual_share)
    if asset.follows_life:
        has_replacements, has_residual = NO_REPLACEMENT in asset.meant, has_residual or NO_RESIDUAL in asset.meant
    values = Values(equipment=None, replaced=not has_replacements, credited=not has_residual)
    dialog = Calculator(
        parent,
        "Typical lives",
        values,
        lambda _: [Group("", _FIELDS[:1] if asset.follows_life else _FIELDS)],
        lambda chosen: _consequences(project, asset, chosen),
        (860, 280),
        form_width=480,
    )
    if not dialog.ask_to("Use this life"):
        return
    if asset.follows_life:
        changed = edits.change(project, asset.id, life=values.equipment.span, life_source=values.equipment.source)
    else:
        changed = typical_lives.with_life(project, asset, values.equipment, values.replaced, values.credited)
    study.edit("Use a typical life", changed)
