"""Run by the packed Python in the Wine trial: the build must have left out nothing that the app loads."""

import importlib
import pkgutil
import ssl
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import truststore
from PySide6.QtGui import QIcon, QImageReader
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook
from scipy import optimize, sparse, special

import blcc_desktop
from blcc_desktop import win32
from blcc_desktop.files import write_atomically
from blcc_desktop.paths import RESOURCES
from blcc_desktop.ui.documents.recovery import RecoveryCopy
from blcc_desktop.ui.widgets.clipboard import copy_data

assert sys.platform == "win32"
app = QApplication([])
for module in pkgutil.walk_packages(blcc_desktop.__path__, "blcc_desktop."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)

# Each of Python's own extensions must find its DLLs. Most would otherwise fail quietly, to a slower or weaker fallback.
for extension in Path(sys.executable).parent.glob("*.pyd"):
    importlib.import_module(extension.stem)

assert CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()

# Downloading needs OpenSSL's DLLs, Windows' certificate store, and the codec for host names.
assert ssl.OPENSSL_VERSION.startswith("OpenSSL 3"), ssl.OPENSSL_VERSION
context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
assert context.check_hostname and context.verify_mode == ssl.CERT_REQUIRED
assert "truststore._windows" in sys.modules
assert "localhost".encode("idna") == b"localhost"

budget = optimize.LinearConstraint(sparse.csr_array([[5.0, 4.0, 3.0]]), ub=7)
chosen = optimize.milp([-6, -4, -3.5], constraints=budget, integrality=np.ones(3), bounds=optimize.Bounds(0, 1))
assert chosen.x.round().tolist() == [0, 1, 1], chosen
assert abs(optimize.brentq(lambda x: special.ndtr(x) - 0.975, 0, 5) - 1.959964) < 1e-6
assert abs(np.random.default_rng(1).triangular(0, 1, 2, 10_000).mean() - 1) < 0.02

formats = {bytes(name.data()).decode() for name in QImageReader.supportedImageFormats()}
assert formats >= {"bmp", "gif", "ico", "jpeg", "png", "svg"}, formats
assert not QIcon(str(RESOURCES / "icons" / "app.svg")).pixmap(32).isNull()
QPrinter()

with tempfile.TemporaryDirectory() as folder:
    study, new, backup = (Path(folder, name) for name in ("étude.lcca", "new", "backup"))
    study.write_bytes(b"first")
    new.write_bytes(b"second")
    assert win32.replace_file(study, new, backup) and backup.read_bytes() == b"first"
    backup.unlink()
    # Windows won't replace a file that is open, as a virus scanner has it for a moment.
    threading.Timer(0.3, study.open("rb").close).start()
    write_atomically(study, b"third")
    assert [path.read_bytes() for path in Path(folder).iterdir()] == [b"third"]

copy = RecoveryCopy()
assert copy.write(b"work", None, None) and not list(RecoveryCopy.abandoned())
copy.release()
copy.path.with_suffix(".lock").touch()
(found,) = RecoveryCopy.abandoned()
found.discard()

assert not win32.is_high_contrast()
# The exit status shows whether this outlives Python safely.
copy_data("application/x-trial", b"cost")
assert app.clipboard().mimeData().data("application/x-trial").data() == b"cost"
