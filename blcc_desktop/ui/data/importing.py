"""Importing a year's prices or rates: read a file or pasted cells, preview, install, and offer to the open study."""

from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from blcc_desktop.data import library
from blcc_desktop.data.plausibility import is_unfit
from blcc_desktop.data.updating import newest_data
from blcc_desktop.engine.review.editions import uses_projections
from blcc_desktop.formats.editions.edition_reader import find_editions, read_editions
from blcc_desktop.formats.editions.gathered_prices import Found
from blcc_desktop.model.editions import Edition
from blcc_desktop.reports.document import Bullets, Callout, Tone
from blcc_desktop.reports.federal import editions
from blcc_desktop.ui.data.change_preview import take_newest_data
from blcc_desktop.ui.data.edition_view import EditionView
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.widgets import dialogs
from blcc_desktop.ui.widgets.basics import ComboBox, button, page
from blcc_desktop.ui.widgets.blocks_view import BlocksView

_KINDS = f"NIST's price files and BLCC's data (*.txt *.csv *.xlsx *.idf *.data *.jar *.zip *{library.SUFFIX})"
_CHOOSE, _PASTE = "Choose a &file…", "&Paste cells"
_WHERE = (
    "Bring NIST's ENCOST text file, or its CSV file of prices or of indices, from any computer. These work too: "
    "DOEPrices.data or the .jar file from BLCC 5.3, EnergyPlus's LCCusePriceEscalationDataSet files, and the Ca tables "
    "of the Annual Supplement to Handbook 135, copied with their titles."
)


def confirm(parent: QWidget, found: Found, title: str = "Import federal data", caveat: str = "") -> bool:
    dialog = dialogs.Dialog(parent, title, 820, 620)
    view, which = EditionView(), ComboBox("Edition to look at")
    which.offer([(edition, editions.title_of(edition)) for edition in found.editions], None)

    def show() -> None:
        view.show_edition(which.value, editions.effect_of_import(which.value, library.installed()))

    which.activated.connect(show)
    show()
    caveats = [Callout("This may not be the newest", caveat, Tone.CAUTION)] if caveat else []
    findings = BlocksView(
        [*caveats, *editions.doubt_blocks(found.editions), *([Bullets(found.notes)] if found.notes else [])]
    )
    is_doubtful = any(map(is_unfit, found.editions))
    cancel = dialog.closer("Cancel")
    accept = button("Import anyway", dialog.accept) if is_doubtful else dialog.accepter("Import")
    cancel.setDefault(is_doubtful)
    chooser = [which] if len(found.editions) > 1 else []
    dialog.lay_out(page(findings, *chooser, view), None, accept, cancel)
    return dialog.ask()


def _ask_for_editions(parent: QWidget) -> Found | None:
    """Ask for a file or pasted cells, and read them. None means that the user cancelled."""
    answer = dialogs.ask(parent, "Import a year's prices or rates", _WHERE, _CHOOSE, _PASTE, "Cancel")
    if answer == _PASTE:
        return find_editions(QApplication.clipboard().text().encode("utf-8", "replace"), "Pasted in")
    path = dialogs.choose_to_open(parent, "Import federal data", _KINDS) if answer == _CHOOSE else None
    return read_editions(path) if path else None


def choose_and_import(parent: QWidget, path: Path | None = None) -> list[Edition]:
    """Show what a file holds, asking for one if none is given, and install it. Returns the editions installed."""
    with dialogs.telling_errors(parent, "Nothing was imported."):
        found = read_editions(path) if path else _ask_for_editions(parent)
        if found and found.editions and confirm(parent, found):
            library.install(*found.editions)
            return found.editions
    return []


def offer_to_study(window: Host) -> None:
    window.editions_changed.emit()
    study = window.settled_document()
    if isinstance(study, OpenStudy):
        # The lists of editions have changed even if the study does not.
        study.calculated.emit()
        project = study.project
        data, own = newest_data(project), project.data.replace(release=None)
        if data == own:
            return
        if data.replace(prices=own.prices) == project.data and not uses_projections(project):
            # No figure rests on the prices yet, so there is nothing to ask.
            study.edit("Update this study's data", project.replace(data=data))
        else:
            take_newest_data(window, study)


def import_data(window: Host, path: Path | None = None) -> None:
    if imported := choose_and_import(window, path):
        window.say(f"Imported: {'; '.join(map(editions.title_of, imported))}.")
        offer_to_study(window)
