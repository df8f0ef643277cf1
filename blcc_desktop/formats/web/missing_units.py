"""Energy and water that a .blcc file gives no unit for. The web app's converter drops BLCC 5.3's “1,000 Gallons”."""

from collections.abc import Mapping

from blcc_desktop.model.choices import Unit
from blcc_desktop.model.kinds import UtilityCost
from blcc_desktop.model.project import Project

HINT = "The file that this came from gave no unit, so one was assumed. Check it."
"""The hint that marks a cost whose unit was assumed."""
_NO_UNIT = "has no unit in the file"


def missing_unit_note(assumed: Unit) -> str:
    """The note that a cost's unit was assumed, as the rest of a sentence that starts with the cost's name."""
    return (
        f"{_NO_UNIT}, so it is shown in {assumed.plural}. That changes no cost. "
        "Advice: Choose its unit in the window, which asks as it opens the file."
    )


def costs_without_units(project: Project) -> list[UtilityCost]:
    return [cost for cost in project.costs if isinstance(cost, UtilityCost) and cost.hint == HINT]


def with_units(project: Project, units: Mapping[int, Unit]) -> Project:
    """The study with the user's unit for each cost id, and without the notes that asked for them."""
    costs = tuple(cost.replace(unit=units[cost.id], hint="") if cost.id in units else cost for cost in project.costs)
    return project.replace(
        costs=costs, import_notes=tuple(note for note in project.import_notes if _NO_UNIT not in note)
    )
