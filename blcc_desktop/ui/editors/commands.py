"""What can be done to the chosen alternative or cost. Each command is one undo step."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import msgspec
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from blcc_desktop.model import edits
from blcc_desktop.model.costs import Benefit, Capital, Cost, Investment
from blcc_desktop.model.edits.lives import put_aside
from blcc_desktop.model.kinds import COST_KINDS
from blcc_desktop.model.project import Project
from blcc_desktop.text.due_dates import with_date_kept
from blcc_desktop.text.wording import shortened
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets.basics import action, add_focus_actions, literal
from blcc_desktop.ui.widgets.clipboard import copy_data

_COST_TYPE = "application/x-blcc-desktop-cost"


@dataclass(frozen=True)
class Spot:
    """What an outline line points to: a page's key, an alternative's id, or the ids of an alternative and its cost."""

    page: str = ""
    alternative: int | None = None
    cost: int | None = None

    @property
    def item(self) -> int | None:
        return self.cost or self.alternative

    def exists(self, project: Project) -> bool:
        found = [alternative for alternative in project.alternatives if alternative.id == self.alternative]
        return bool(self.page) or (bool(found) and self.cost in (None, *found[0].costs))


class Commands(QObject):
    choose = Signal(object, bool)
    """Signals the Spot to go to, and whether to start typing there."""

    def __init__(self, study: OpenStudy, outline: QWidget, rename: Callable[[], object]) -> None:
        super().__init__(outline)
        self._study, self._outline = study, outline
        self.spot = Spot("project")
        self.page_adders: list[QAction] = []
        keys = QKeySequence.StandardKey
        self.add_alternative = action(self, "&Alternative", self._add_alternative, "Ctrl+Shift+A", "alternative")
        self.rename = action(self, "Re&name", rename, "F2")
        self.duplicate = action(self, "D&uplicate", self._duplicate, "Ctrl+D", "copy")
        self.copy = action(self, "&Copy cost", self._copy, keys.Copy)
        self.paste = action(self, "&Paste cost", self._paste, keys.Paste)
        self.up = action(self, "Move u&p", partial(self._move, -1), "Ctrl+Up", "up")
        self.down = action(self, "Move do&wn", partial(self._move, 1), "Ctrl+Down", "down")
        self.make_base = action(self, "Make this the &base case", self._make_base, picture="base")
        self.unshare = action(self, "Stop s&haring", self._unshare)
        self.delete = action(self, "&Delete", self._delete, keys.Delete, "remove")
        rules = study.project.rules
        self.adders = {kind: self._adder(literal(rules.kind_name(kind)), kind) for kind in rules.kinds}
        self.add_benefit = self._adder("&Benefit or quantity", Benefit)
        self._edits = [self.rename, self.duplicate, self.copy, self.paste, self.up, self.down, self.make_base]
        outline.addActions([self.add_alternative, *self._edits, self.unshare])
        add_focus_actions(outline, [self.copy, self.paste, self.delete])

    @property
    def _project(self) -> Project:
        return self._study.project

    @property
    def _target(self) -> int:
        """The id of the selected alternative, or else of the last one. New costs go into it."""
        return self.spot.alternative or self._project.alternatives[-1].id

    @property
    def _cost(self) -> Cost:
        """The chosen cost, for the commands that are enabled only while there is one."""
        return self._project.cost(self.spot.cost or 0)

    @property
    def _copied(self) -> Cost:
        """The chosen cost as a copy needs it. Equipment holds its edited repurchase, which `add_cost` restores."""
        cost = self._cost
        return put_aside(self._project, cost).cost(cost.id) if isinstance(cost, Capital) and cost.follows_life else cost

    def follow(self, spot: Spot) -> None:
        """Remember `spot` as the outline's selection, and enable the commands that apply to it."""
        self.spot, project = spot, self._project
        if not self._outline.isVisible():
            # What is chosen can't be seen, so nothing may act on it.
            spot = Spot()
        is_single = project.rules.entered_as_savings
        is_cost = spot.cost is not None and not isinstance(project.cost(spot.cost), Investment)
        is_alternative = spot.alternative is not None and spot.cost is None
        movable = is_cost or (is_alternative and not is_single)
        for each in (self.duplicate, self.up, self.down):
            each.setEnabled(movable)
        self.delete.setEnabled(is_cost or (is_alternative and len(project.alternatives) > 1))
        self.rename.setEnabled(spot.item is not None)
        self.copy.setEnabled(is_cost)
        self.paste.setEnabled(spot.alternative is not None)
        self.make_base.setEnabled(is_alternative and spot.alternative != project.base.id)
        self.unshare.setEnabled(spot.cost is not None and len(project.owners(spot.cost)) > 1)
        self.add_alternative.setEnabled(not (is_single and project.alternatives))
        for each in (*self.adders.values(), self.add_benefit):
            each.setEnabled(bool(project.alternatives))

    def fill_add_menu(self, menu: QMenu) -> None:
        menu.addActions(list(self.adders.values()))
        if not self._project.rules.entered_as_savings:
            menu.addAction(self.add_benefit)
            menu.addSeparator()
            menu.addAction(self.add_alternative)
        menu.addSeparator()
        menu.addActions(self.page_adders)

    def fill_menu(self, menu: QMenu) -> None:
        """Fill a menu with every command. Call this each time the menu is about to show."""
        menu.clear()
        self.fill_add_menu(menu.addMenu("&Add"))
        menu.addSeparator()
        menu.addActions(self._edits)
        project, cost = self._project, self.spot.cost
        others = [each for each in project.alternatives if cost and cost not in each.costs]
        for title, send in (("C&opy to", self._copy_to), ("&Share with", self._share_with)):
            targets = menu.addMenu(title)
            targets.setEnabled(bool(others))
            for other in others:
                name = literal(shortened(project.name_of(other), 60))
                targets.addAction(action(targets, name, partial(send, other.id)))
        menu.addActions([self.unshare, self.delete])

    def _adder(self, text: str, kind: type[Cost]) -> QAction:
        return action(self, text, partial(self._add_cost, kind), picture=COST_KINDS[kind].icon)

    def _do(self, label: str, project: Project, then: Spot | None = None, start_typing: bool = False) -> None:
        self._study.edit(label, project)
        if then:
            self.choose.emit(then, start_typing)

    def _insert(self, label: str, cost: Cost, start_typing: bool = True) -> None:
        project, target = self._project, self._target
        added = Spot("", target, edits.next_id(project))
        self._do(label, edits.add_cost(project, target, cost, self.spot.cost), added, start_typing)

    def _add_cost(self, kind: type[Cost]) -> None:
        self._insert(f"Add {self._project.rules.kind_name(kind)}", edits.blank_cost(self._project, self._target, kind))

    def _add_alternative(self) -> None:
        self._do("Add alternative", edits.add_alternative(self._project), Spot("", edits.next_id(self._project)), True)

    def _duplicate(self) -> None:
        project = self._project
        if self.spot.cost:
            self._insert("Duplicate cost", self._copied.replace(name=f"{project.name_of(self._cost)} copy"), False)
        else:
            added = Spot("", edits.next_id(project))
            self._do("Duplicate alternative", edits.duplicate_alternative(project, self._target), added)

    def _copy(self) -> None:
        copy_data(_COST_TYPE, msgspec.json.encode(self._copied))

    def _paste(self) -> None:
        content = QApplication.clipboard().mimeData()
        try:
            cost: Cost = msgspec.json.decode(content.data(_COST_TYPE).data() if content else b"", type=Cost)
        except msgspec.MsgspecError:
            return
        self._insert("Paste cost", with_date_kept(self._project, cost), False)

    def _copy_to(self, alternative: int) -> None:
        self._do("Copy cost", edits.add_cost(self._project, alternative, self._copied))

    def _share_with(self, alternative: int) -> None:
        self._do("Share cost", edits.share_cost(self._project, alternative, self._cost.id))

    def _unshare(self) -> None:
        own = Spot("", self._target, edits.next_id(self._project))
        self._do("Stop sharing", edits.unshare_cost(self._project, self._target, self._cost.id), own)

    def _move(self, by: int) -> None:
        if self.spot.cost:
            self._do("Move cost", edits.move_cost(self._project, self._target, self.spot.cost, by))
        else:
            self._do("Move alternative", edits.move_alternative(self._project, self._target, by))

    def _make_base(self) -> None:
        self._do("Change the base case", self._project.replace(base_case=self._target))

    def _delete(self) -> None:
        if self.spot.cost:
            self._do("Delete cost", edits.remove_cost(self._project, self._target, self.spot.cost))
        else:
            self._do("Delete alternative", edits.remove_alternative(self._project, self._target))
