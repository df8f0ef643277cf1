"""The menus' commands. Each needs the engine and numpy, so it imports late and the start screen appears sooner."""

from blcc_desktop.formats.targets import Target
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.widgets import dialogs


def new_portfolio(window: Host) -> None:
    from blcc_desktop.ui.shell import opening

    opening.new_portfolio(window)


def review_folder(window: Host) -> None:
    from blcc_desktop.ui.shell import opening

    if folder := dialogs.choose_folder(window, "Review a folder of studies"):
        opening.review_studies(window, [folder])


def import_energyplus(window: Host) -> None:
    from blcc_desktop.ui.imports import energyplus

    energyplus.import_energyplus(window)


def report(window: Host, export_pdf: bool = False, then_print: bool = False) -> None:
    if window.settled_document() and window.view:
        window.say_saved(window.view.report(export_pdf, then_print))


def export_to(window: Host, target: Target) -> None:
    from blcc_desktop.ui.documents.study import OpenStudy
    from blcc_desktop.ui.reporting import study_exports

    if isinstance(study := window.settled_document(), OpenStudy):
        window.say_saved(study_exports.export_to(window, study, target))


def compare_versions(window: Host) -> None:
    from blcc_desktop.ui.documents.study import OpenStudy
    from blcc_desktop.ui.reporting import study_exports

    if isinstance(study := window.settled_document(), OpenStudy):
        study_exports.compare_versions(window, study)


def get_newest_data(window: Host) -> None:
    from blcc_desktop.ui.data import downloading

    downloading.get_newest_data(window)


def save_starting_point(window: Host) -> None:
    from blcc_desktop.ui.documents.study import OpenStudy
    from blcc_desktop.ui.editors import starting_points

    study = window.settled_document()
    if isinstance(study, OpenStudy) and (done := starting_points.save_starting_point(window, study.project)):
        window.say(done)


def import_data(window: Host) -> None:
    from blcc_desktop.ui.data import importing

    importing.import_data(window)


def bring_up_to_date(window: Host) -> None:
    from blcc_desktop.ui.data.change_preview import update_study
    from blcc_desktop.ui.documents.study import OpenStudy

    if isinstance(study := window.settled_document(), OpenStudy):
        update_study(window, study)


def show_data_manager(window: Host) -> None:
    from blcc_desktop.ui.data.manager import show_manager

    show_manager(window)


def show_factor_tables(window: Host) -> None:
    from blcc_desktop.ui.data.factor_dialogs import show_tables

    show_tables(window)


def show_factor_calculator(window: Host) -> None:
    from blcc_desktop.ui.data.factor_dialogs import show_calculator

    show_calculator(window)


def show_eerc(window: Host) -> None:
    from blcc_desktop.ui.data import eerc_dialog

    eerc_dialog.show_eerc(window)
