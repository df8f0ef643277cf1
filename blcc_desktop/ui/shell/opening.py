"""Turning a file into an open document, and an open document into its view."""

import contextlib
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from blcc_desktop.data import new_study
from blcc_desktop.data.library import data_for
from blcc_desktop.files import about_file, read_bytes
from blcc_desktop.formats import lcca
from blcc_desktop.formats.editions.edition_reader import is_data_file
from blcc_desktop.formats.editions.energyplus_sets import is_data_set
from blcc_desktop.formats.energyplus.runs import is_energyplus_file
from blcc_desktop.formats.portfolios import lccp
from blcc_desktop.formats.portfolios.audit_layout import find_layout
from blcc_desktop.formats.portfolios.buildingsync import is_buildingsync
from blcc_desktop.formats.portfolios.columns import Role
from blcc_desktop.formats.portfolios.study_folders import STUDY_SUFFIXES
from blcc_desktop.formats.projects import open_project
from blcc_desktop.formats.tables import read_grids
from blcc_desktop.model.findings import InputError
from blcc_desktop.ui.data.importing import import_data
from blcc_desktop.ui.documents.host import DocumentView, Host
from blcc_desktop.ui.documents.portfolio import OpenPortfolio
from blcc_desktop.ui.documents.state import OpenDocument
from blcc_desktop.ui.documents.study import OpenStudy
from blcc_desktop.ui.imports.web_units import ask_for_units
from blcc_desktop.ui.views.wizard import Wizard
from blcc_desktop.ui.views.workspace import Workspace


def read_document(path: Path) -> OpenDocument:
    """Open a study or portfolio. A file in another program's format gets no path, so Save asks for a new name."""
    raw, suffix = read_bytes(path), path.suffix.lower()
    if suffix == lccp.FORMAT.suffix or lccp.FORMAT.name.encode() in raw[:100]:
        with about_file(path):
            return OpenPortfolio(lccp.read_lccp(raw)[0], path)
    return OpenStudy(open_project(path), path if suffix == lcca.SUFFIX else None, path)


def ask_what_is_missing(window: Host) -> None:
    """If the study just opened came from another program's file, ask for any units that the file left out."""
    if isinstance(window.document, OpenStudy) and window.document.path is None:
        ask_for_units(window, window.document)


def new_portfolio(window: Host) -> bool:
    return window.replace_document(OpenPortfolio(new_study.new_portfolio(data_for(date.today()))))


def are_for_review(window: Host, paths: Sequence[Path]) -> bool:
    """Whether dropped files are studies to review together. Audits and EnergyPlus's files have their own imports."""
    studies = [path for path in paths if path.suffix.lower() in STUDY_SUFFIXES]
    if len(paths) > 1:
        return bool(studies) or any(path.is_dir() for path in paths)
    if studies and isinstance(window.document, OpenPortfolio) and window.document.portfolio.study_paths:
        with contextlib.suppress(InputError):
            return not is_buildingsync(read_bytes(studies[0]))
    return False


def review_studies(window: Host, paths: Sequence[Path]) -> None:
    """Add these files and folders to the open portfolio, or else to a new one."""
    from blcc_desktop.ui.portfolio.view import PortfolioView

    if isinstance(window.document, OpenPortfolio) or new_portfolio(window):
        assert isinstance(window.view, PortfolioView)
        window.view.add_studies(paths)


def _is_measure_table(path: Path) -> bool:
    with contextlib.suppress(InputError):
        roles = {column.role for column in find_layout(read_grids(read_bytes(path))).columns}
        return Role.NAME in roles and bool(roles & {Role.INVESTMENT, Role.OVERALL, Role.LIFE})
    return False


def import_other(window: Host, path: Path) -> bool:
    """Import a folder, EnergyPlus run, audit or file of federal data. Returns False for any other file."""
    if path.is_dir():
        review_studies(window, [path])
    elif is_energyplus_file(path) and not is_data_set(path):
        from blcc_desktop.ui.imports.energyplus import import_energyplus

        import_energyplus(window, path)
    elif not is_data_file(path) and not is_buildingsync(read_bytes(path)):
        return False
    elif is_data_file(path) and not _is_measure_table(path):
        import_data(window, path)
    elif isinstance(window.document, OpenPortfolio) or new_portfolio(window):
        from blcc_desktop.ui.portfolio.view import PortfolioView

        assert isinstance(window.view, PortfolioView)
        window.view.import_audit(path)
    return True


def make_view(
    window: Host, document: OpenDocument, in_wizard: bool, save: Callable[[], object], export_pdf: Callable[[], object]
) -> DocumentView:
    if isinstance(document, OpenPortfolio):
        from blcc_desktop.ui.portfolio.view import PortfolioView

        return PortfolioView(window, document)
    assert isinstance(document, OpenStudy)
    if not in_wizard:
        return Workspace(document, window.settings)
    wizard = Wizard(document, save, export_pdf)
    wizard.finished.connect(lambda: window.show_document(document))
    return wizard
