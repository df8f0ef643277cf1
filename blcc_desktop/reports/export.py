"""Writing a document in the format that a file name asks for."""

from pathlib import Path

from blcc_desktop.engine.results import Results
from blcc_desktop.files import FileError, write_atomically
from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.catalog import FORMATS
from blcc_desktop.reports.document import Document
from blcc_desktop.reports.tidying import cleaned, for_reading
from blcc_desktop.text.wording import listed


def render(document: Document, suffix: str, results: Results | None = None, progress: Progress = no_progress) -> bytes:
    """The document as the bytes of a `suffix` file. With `results`, a workbook gains inputs, ledger and formulas."""
    document = cleaned(document)
    if suffix == ".pdf":
        from blcc_desktop.reports.render.pdf import render_pdf

        return render_pdf(for_reading(document), progress)
    if suffix == ".docx":
        from blcc_desktop.reports.render.word import render_word

        return render_word(for_reading(document), progress)
    if suffix == ".xlsx":
        from blcc_desktop.reports.render.workbook import render_workbook

        return render_workbook(document, results, progress)
    from blcc_desktop.reports.render.html import render_html

    return render_html(for_reading(document), progress).encode("utf-8")


def export(document: Document, path: Path, results: Results | None = None) -> None:
    suffix = {".htm": ".html"}.get(path.suffix.lower(), path.suffix.lower())
    if suffix not in FORMATS:
        raise FileError(path, f"The name must end in {listed(list(FORMATS), 'or')}.")
    write_atomically(path, render(document, suffix, results))
