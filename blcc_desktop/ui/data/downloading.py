"""The command that downloads NIST's newest data, previews it, installs it and offers it to the open study."""

from PySide6.QtWidgets import QApplication

from blcc_desktop.data import library
from blcc_desktop.formats.download import newest
from blcc_desktop.model.findings import InputError
from blcc_desktop.reports.federal.editions import title_of
from blcc_desktop.ui.data.importing import confirm, import_data, offer_to_study
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.widgets import dialogs

_IMPORT, _COPY = "&Import a file…", "Copy the &address"


def get_newest_data(window: Host) -> None:
    try:
        found: newest.Download | None = dialogs.with_progress(
            window, "Getting the newest prices and discount rates. Nothing about your studies is sent.", newest.download
        )
    except InputError as error:
        _offer_manual_route(window, error)
        return
    if found is None:
        return
    if not found.editions:
        text = f"The newest prices here are those of {library.installed().price_years[-1]}. {found.caveat}"
        dialogs.inform(window, "Nothing newer was found.", text)
    elif confirm(window, found, "The newest federal data", found.caveat):
        with dialogs.telling_errors(window, "Nothing was saved."):
            library.install(*found.editions)
            window.say(f"Installed: {'; '.join(map(title_of, found.editions))}.")
    else:
        return
    offer_to_study(window)


def _offer_manual_route(window: Host, error: InputError) -> None:
    answer = dialogs.ask(window, "Nothing was downloaded.", str(error), _IMPORT, _COPY, "Close")
    if answer == _IMPORT:
        import_data(window)
    elif answer == _COPY:
        QApplication.clipboard().setText(newest.PINNED_FILE)
        window.say("Copied. Paste the address into a web browser, save the file, and drop it on this window.")
