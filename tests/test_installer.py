"""The Windows build's logic. The packages themselves are tried by tests/trials/wine.py."""

import hashlib
import io
import json
import marshal
import re
import runpy
import sys
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from blcc_desktop.reports.render.style import fallback_font, text_font

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "installer"))

from windows import inputs, msi, notices, product, runtime, sbom  # noqa: E402
from windows.pruning import is_shipped  # noqa: E402
from windows.tools import BuildError, files_in  # noqa: E402

build = runpy.run_path(str(ROOT / "installer" / "build.py"))
GNU = {"LGPL-3": "the lesser terms", "GPL-3": "the general terms"}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def wheel(folder, files):
    path = folder / "Some_Lib-1.2-py3-none-any.whl"
    path.write_bytes(zipped(files))
    return inputs.Pin("some-lib", "1.2", "MIT", hashlib.sha256(path.read_bytes()).hexdigest()), path


def embeddable(stem="python313", machine=b"\x64\x86"):
    library = b"PE\0\0" + machine + "ProductVersion\x003.13.7\0".encode("utf-16-le")
    return zipped(
        {
            f"{stem}.dll": library,
            f"{stem}._pth": "",
            "libssl-3.dll": "",
            "sqlite3.dll": "",
            "LICENSE.txt": "the terms of Python",
        }
    )


def test_the_pins_cover_what_the_app_requires():
    inputs.check_pins_meet(inputs.requirements(), inputs.WHEELS)
    assert all(re.fullmatch("[0-9a-f]{64}", pin.sha256) for pin in (*inputs.CONDA_PACKAGES, *inputs.WHEELS))


@pytest.mark.parametrize("requirement", ["other>=1", "Some_Lib>=1.10", "Some_Lib>=1,<1.9"])
def test_a_missing_old_or_too_new_pin_stops_the_build(requirement):
    with pytest.raises(BuildError, match=requirement):
        inputs.check_pins_meet([requirement], [inputs.Pin("some-lib", "1.9", "MIT", "")])


def test_a_cached_file_is_used_only_while_its_hash_matches(tmp_path):
    pin, path = wheel(tmp_path, {"a.py": ""})
    assert inputs.fetch([pin], tmp_path) == {pin: path}
    path.write_bytes(zipped({"a.py": "changed"}))
    with pytest.raises(BuildError, match=f"not {pin.sha256}"):
        inputs.fetch([pin], tmp_path)


def test_a_python_zip_needs_its_hash(tmp_path, capsys):
    (tmp_path / "python.zip").write_bytes(embeddable())
    arguments = ["--out", str(tmp_path), "--python-zip", str(tmp_path / "python.zip")]
    with pytest.raises(SystemExit):
        build["parse"](arguments)
    assert "go together" in capsys.readouterr().err
    with pytest.raises(BuildError, match="SHA-256"):
        build["add_python"](build["parse"]([*arguments, "--python-sha256", "0" * 64]), tmp_path / "runtime", None)


def test_the_embeddable_zip_takes_the_place_of_every_conda_package(tmp_path):
    (archive := tmp_path / "python.zip").write_bytes(embeddable())
    digest, folder = hashlib.sha256(archive.read_bytes()).hexdigest(), tmp_path / "runtime"
    options = build["parse"](["--out", str(tmp_path), "--python-zip", str(archive), "--python-sha256", digest])
    licenses = build["add_python"](options, folder, None)
    assert licenses == {inputs.Pin("cpython", "3.13.7", "PSF-2.0", digest): {"LICENSE.txt": "the terms of Python"}}
    assert {path.name for path in folder.iterdir()} == {
        "python313._pth",
        "python313.dll",
        "libssl-3.dll",
        "LICENSE.txt",
    }
    assert "Lib\\site-packages" in (folder / "python313._pth").read_text(encoding="ascii")
    (python,) = json.loads(sbom.compose(licenses))["components"]
    assert (python["purl"], python["cpe"][:31]) == ("pkg:generic/cpython@3.13.7", "cpe:2.3:a:python:python:3.13.7:")


def unpacked(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def test_conda_packages_are_laid_out_like_the_embeddable_zip(tmp_path):
    names = {
        "python": "python.exe pythonw.exe python313.dll python313.pdb DLLs/_ssl.pyd DLLs/_tkinter.pyd "
        "DLLs/_sqlite3.pyd DLLs/_testcapi.pyd "
        "Lib/os.py Lib/json/decoder.py Lib/tkinter/ttk.py Lib/venv/python.exe include/Python.h",
        "openssl": "Library/bin/libssl-3-x64.dll Library/bin/openssl.exe Library/lib/libssl.lib info/recipe/a.py",
        "vc14_runtime": "vcruntime140.dll msvcp140.dll Library/bin/msvcp140.dll Library/bin/vcruntime140_threads.dll",
    }
    packages = [unpacked(tmp_path / name, dict.fromkeys(files.split(), "x = 1")) for name, files in names.items()]
    runtime.add_conda_python(packages, folder := tmp_path / "runtime", sys.executable)
    binaries = {"python.exe", "python313.dll", "_ssl.pyd", "libssl-3-x64.dll", "vcruntime140.dll"}
    assert {path.name for path in folder.iterdir()} == {*binaries, "python313.zip", "python313._pth"}
    with zipfile.ZipFile(folder / "python313.zip") as library:
        assert library.namelist() == ["json/decoder.pyc", "os.pyc"]
        # A traceback must not show the builder's folders.
        assert Path(marshal.loads(library.read("os.pyc")[16:]).co_filename) == Path(product.NAME, "os.py")


def test_a_cached_conda_package_is_used_only_while_its_hash_matches(tmp_path):
    (path := tmp_path / "libffi-3.7.0-h1_0.conda").write_bytes(b"as published")
    (tmp_path / "libffi-3.7.0-h1_1.conda").write_bytes(b"another build")
    pin = inputs.Pin("libffi", "3.7.0", "MIT", hashlib.sha256(b"as published").hexdigest(), "h1_0")
    assert inputs.fetch([pin], tmp_path) == {pin: path}
    path.write_bytes(b"changed")
    with pytest.raises(BuildError, match=f"not {pin.sha256}"):
        inputs.fetch([pin], tmp_path)


def test_the_app_is_packed_with_all_that_its_wheel_holds(tmp_path):
    runtime.add_app(tmp_path)
    wanted = [*inputs.included_files().values(), "blcc_desktop/version.py", "blcc_desktop/resources/examples/femp.lcca"]
    assert [name for name in wanted if not (tmp_path / runtime.LIBRARIES / name).exists()] == []


@pytest.mark.parametrize(
    ("content", "words"),
    [(embeddable(stem="python312"), "Python 3.13"), (embeddable(machine=b"\x4c\x01"), "amd64"), (b"text", "not")],
    ids=["3.12", "32-bit", "no archive"],
)
def test_the_wrong_python_is_refused(tmp_path, content, words):
    (tmp_path / "python.zip").write_bytes(content)
    with pytest.raises(BuildError, match=words):
        runtime.add_embeddable_python(tmp_path / "python.zip", tmp_path / "runtime")


def test_every_qt_module_scipy_package_and_font_that_the_app_uses_is_shipped():
    source = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "blcc_desktop").rglob("*.py"))
    qt = set(re.findall(r"\bPySide6\.Qt(\w+)", source))
    scipy = set(re.findall(r"(?:from scipy\.|import scipy\.|from scipy import )(\w+)", source))
    assert qt and scipy
    needed = [
        *(name for module in qt for name in (f"PySide6/Qt{module}.pyd", f"PySide6/Qt6{module}.dll")),
        *(f"scipy/{package}/__init__.py" for package in scipy),
        *("/".join(text_font(bold).parts[-3:]) for bold in (False, True)),
        "/".join(fallback_font().parts[-5:]),
        "docx/templates/default.docx",
    ]
    assert [name for name in needed if not is_shipped(name)] == []


def test_wheels_are_pruned_as_they_are_unpacked(tmp_path):
    kept = ["PySide6/plugins/platforms/qwindows.dll", "numpy.libs/blas.dll", "numpy/lib/a.py", "x.dist-info/METADATA"]
    unused = ["PySide6/Qt6Network.dll", "PySide6/qml/a.qml", "scipy/stats/a.py", "numpy/lib/tests/a.py", "x.data/a/b"]
    runtime.add_wheels([wheel(tmp_path, dict.fromkeys(kept + unused, ""))[1]], tmp_path)
    libraries = tmp_path / runtime.LIBRARIES
    assert {path.relative_to(libraries).as_posix() for path in files_in(libraries)} == set(kept)


def test_notices_hold_every_licence_in_a_wheel(tmp_path):
    texts = {"x.dist-info/licenses/zlib.txt": "first terms", "x/fonts/LICENSE_FONT": "second terms"}
    pin, path = wheel(tmp_path, texts | {"x/license.py": "some code"})
    text = notices.compose({pin: notices.texts_in_zip(path)}, GNU)
    assert all(words in text for words in (*texts.values(), *GNU.values(), "some-lib 1.2: MIT"))
    assert "some code" not in text


def test_notices_hold_the_plain_licences_of_a_conda_package(tmp_path):
    unpacked(tmp_path, {"info/licenses/LICENSE.TXT": "terms", "info/licenses/LICENSE.DOCX": "PK", "info/files": ""})
    assert notices.texts_in_conda_package(tmp_path) == {"LICENSE.TXT": "terms"}


def test_a_missing_licence_text_stops_the_build(tmp_path):
    pin, path = wheel(tmp_path, {"a.py": ""})
    with pytest.raises(BuildError, match="no licence text"):
        notices.compose({pin: notices.texts_in_zip(path)}, GNU)
    with pytest.raises(BuildError, match="--gnu-licenses"):
        notices.gnu_texts(tmp_path)


def test_the_bill_of_materials_lists_every_pin_with_its_source():
    pins = (*inputs.CONDA_PACKAGES, *inputs.WHEELS)
    found = {each["hashes"][0]["content"]: each for each in json.loads(sbom.compose(pins))["components"]}
    assert len(found) == len(pins)
    for pin in inputs.WHEELS:
        assert found[pin.sha256]["purl"] == f"pkg:pypi/{pin.name}@{pin.version}"
    for pin in inputs.CONDA_PACKAGES:
        assert found[pin.sha256]["purl"].startswith(f"pkg:conda/{pin.name}@{pin.version}?build={pin.build}&")
    assert {each["cpe"].split(":")[4] for each in found.values() if "cpe" in each} == {"python", "openssl"}


def test_checksums_are_in_the_form_that_sha256sum_reads(tmp_path):
    (tmp_path / "a.exe").write_bytes(b"abc")
    build["write_checksums"]([tmp_path / "a.exe"], tmp_path)
    assert (tmp_path / "SHA256SUMS.txt").read_bytes() == f"{hashlib.sha256(b'abc').hexdigest()}  a.exe\n".encode()


def test_a_file_keeps_its_msi_component_from_version_to_version(tmp_path):
    def components(version, *names):
        for name in names:
            (tmp_path / version / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / version / name).touch()
        wix = msi.describe(tmp_path / version)
        assert {c.get("Id") for c in wix.iter("Component")} == {c.get("Id") for c in wix.iter("ComponentRef")}
        return {each.get("Guid") for each in wix.iter("Component")}

    earlier, later = components("1", "b/same.py"), components("2", "a/same.py", "b/same.py")
    assert earlier < later and len(later - earlier) == 1


@pytest.mark.parametrize("path", ["", r"C:\a", r"%HOME%\bin;C:\App 2;"])
def test_the_users_path_gains_the_folder_once_and_is_put_back(path):
    edited = runpy.run_path(str(product.TEMPLATES / "user_path.py"))["edited"]
    added = edited(path, r"C:\App", True)
    assert added.startswith(path) and added.split(";")[-1] == r"C:\App"
    assert edited(added, "c:\\app\\", True) == added
    assert edited(added, r"C:\App", False) == path


def test_the_icon_has_the_sizes_that_windows_asks_for():
    with Image.open(product.ICON) as icon:
        assert icon.info["sizes"] >= {(size, size) for size in (16, 24, 32, 48, 256)}
