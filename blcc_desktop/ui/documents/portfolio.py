"""The open portfolio, screened and optimised in the background after each edit."""

from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from blcc_desktop.engine.portfolio.screening import Screened, screen
from blcc_desktop.engine.portfolio.selection import Plan
from blcc_desktop.fields.field import Field
from blcc_desktop.formats.portfolios.lccp import FORMAT
from blcc_desktop.formats.portfolios.solver_output import quiet_plan
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import Portfolio
from blcc_desktop.reports.portfolio.ranking import total_summary
from blcc_desktop.ui.documents.state import OpenDocument
from blcc_desktop.ui.tasks import Task

_SEARCHES = ThreadPoolExecutor(2, "search")
"""The threads that search for the best measures. They are separate, since a search can't be cancelled mid-solve."""


class OpenPortfolio(OpenDocument):
    calculated = Signal()
    suffix = FORMAT.suffix
    file_kind = "BLCC Desktop portfolio"

    def __init__(self, portfolio: Portfolio, path: Path | None = None, source: Path | None = None) -> None:
        super().__init__(portfolio, path, source)
        self.screened: list[Screened] = []
        self.plan: Plan | None = None
        """The choice of measures. It is None while it is being worked out, or if `problem` says why it can't be."""
        self.problem = ""
        self._screening, self._choosing = Task(self), Task(self, _SEARCHES)
        self._screening.finished.connect(self._take_figures)
        self._choosing.finished.connect(self._take_plan)
        for task in (self._screening, self._choosing):
            task.failed.connect(self._fail)
        self._screening.start(partial(screen, portfolio))

    @property
    def portfolio(self) -> Portfolio:
        portfolio: Portfolio = self.value
        return portfolio

    def figures_of(self, position: int) -> Screened | None:
        """The calculated figures of the measure at this index in the portfolio, or None while they are stale."""
        measures = self.portfolio.measures
        is_known = position < min(len(measures), len(self.screened))
        return self.screened[position] if is_known and self.screened[position].measure == measures[position] else None

    def total_words(self, positions: Sequence[int]) -> str:
        """A line of text with the totals of the measures at these indexes, or "" while there is no plan."""
        return total_summary(self.plan, positions) if self.plan else ""

    def obstacle(self, position: int) -> str | None:
        return self.plan.obstacles.get(position) if self.plan else None

    def set_field(self, field: Field, value: Any, run: Hashable) -> None:
        self.edit(f"Change {field.label.lower()}", self.portfolio.replace(**{field.name: value}), run)

    def encode(self) -> bytes:
        return FORMAT.encode(self.portfolio)

    def _become(self, value: Portfolio) -> None:
        self._screening.cancel()
        self._choosing.cancel()
        self.plan, self.problem = None, ""
        super()._become(value)
        self._screening.start(partial(screen, self.portfolio), pause=120)

    def _take_figures(self, screened: list[Screened]) -> None:
        self.screened = screened
        self.calculated.emit()
        self._choosing.start(partial(quiet_plan, screened, self.portfolio.budget))

    def _take_plan(self, plan: Plan) -> None:
        self.plan = plan
        self.calculated.emit()

    def _fail(self, error: InputError) -> None:
        self.problem = str(error)
        self.calculated.emit()
