"""Install the app outside the checkout, start it, open an example and export its PDF.

python tests/trials/installed_app.py                    from a wheel and from a git URL, each in a new environment
python tests/trials/installed_app.py --reuse-libraries  from a wheel, with this environment's libraries
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DRIVE = """
import sys
from importlib.metadata import entry_points
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton
import blcc_desktop
from blcc_desktop.ui.shell.file_actions import FileActions

here = Path.cwd().resolve()
assert here in Path(blcc_desktop.__file__).resolve().parents, blcc_desktop.__file__
QFileDialog.getSaveFileName = lambda *_: (str(here / "sheet.pdf"), "")

def drive(files, _):
    window = files.parent()
    next(b for b in window.findChildren(QPushButton) if "ECIP example" in b.accessibleName()).click()
    window.menus.export_pdf.trigger()
    QTimer.singleShot(0, QApplication.quit)

FileActions.start_up = drive
(app,) = entry_points(group="gui_scripts", name="blcc-desktop")
assert app.load()() == 0
from pypdfium2 import PdfDocument
assert "$1,285,176" in PdfDocument(here / "sheet.pdf")[0].get_textpage().get_text_bounded()
"""


def trial(source, reuse_libraries):
    with tempfile.TemporaryDirectory() as folder:
        place = Path(folder) / "installed"
        environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", "BLCC_DATA_DIR": folder}
        if reuse_libraries:
            python, options = sys.executable, ["--no-deps", "--target", place]
            environment["PYTHONPATH"] = str(place)
        else:
            venv.create(place, with_pip=True)
            python, options = place / ("Scripts/python.exe" if os.name == "nt" else "bin/python"), []
        subprocess.run([python, "-m", "pip", "install", "-q", *options, source], check=True)
        subprocess.run([python, "-c", DRIVE], cwd=folder, env=environment, check=True, timeout=180)
    print(f"Installed from {Path(source).name}: the app started, opened an example and exported its PDF.")


if __name__ == "__main__":
    reuse = "--reuse-libraries" in sys.argv
    with tempfile.TemporaryDirectory() as wheels:
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", wheels, ROOT], check=True)
        trial(str(next(Path(wheels).glob("*.whl"))), reuse)
    if not reuse:
        trial(f"git+{ROOT.as_uri()}", False)
