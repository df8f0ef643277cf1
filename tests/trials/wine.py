"""Install, use, upgrade and remove the Windows packages under Wine. Too slow for CI; see docs/install.md."""

import argparse
import hashlib
import shutil
import time
import zipfile
from contextlib import contextmanager
from pathlib import Path

import screen
import wine_data
import wine_usage as usage
from wine_box import Wine, wait_for
from wine_upgrade import EarlierWork

APPS = r"Software\Microsoft\Windows\CurrentVersion\Uninstall"
MACHINE_ENVIRONMENT = r"HKLM\System\CurrentControlSet\Control\Session Manager\Environment"
SUFFIXES = (".lcca", ".lccp", ".lccdata")
# Longer than an NSIS string, and with a variable that must stay unexpanded.
USERS_PATH = ";".join([r"%USERPROFILE%\bin", *(rf"C:\Tools\number {n}" for n in range(80))])
IN_USE = 3
MSI_REFUSED = 1603 % 256


@contextmanager
def step(claim):
    start = time.monotonic()
    yield
    print(f"ok {time.monotonic() - start:4.0f} s  {claim}", flush=True)


def listing(folder):
    return {path.relative_to(folder) for path in folder.rglob("*")}


class Trial:
    def __init__(self, wine, options):
        self.wine, self.options, self.pictures = wine, options, options.pictures
        self.profile = wine.drive / "users" / "root"
        self.data = self.profile / "AppData/Local/BLCC Desktop"
        # Wine puts the MSI's shortcut here too, where Windows uses the menu of all users.
        self.shortcut = self.profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/BLCC Desktop.lnk"
        self.studies = usage.lay_out_studies(wine)
        self.log = self.data / "blcc-desktop.log"

    def package(self, ending, earlier=False):
        """A checked copy on the Windows drive, and its version."""
        folder = (earlier and self.options.earlier) or self.options.packages
        lines = (folder / "SHA256SUMS.txt").read_text(encoding="utf-8").splitlines()
        ((digest, name),) = (line.split() for line in lines if line.endswith(ending))
        assert hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest
        return Path(shutil.copy(folder / name, self.wine.drive)), name.split("-")[-2]

    def assert_installed(self, hive, program, version):
        apps = [entry for entry in self.wine.registry(rf"{hive}\{APPS}").split("HKEY_") if "BLCC Desktop" in entry]
        assert len(apps) == 1 and f"DisplayVersion    REG_SZ    {version}" in apps[0], apps
        for suffix in SUFFIXES:
            kind = self.wine.run("reg", "query", rf"{hive}\Software\Classes\{suffix}", "/ve").split()[-1]
            opener = f'"{self.wine.name(program / "BLCC Desktop.exe")}" "%1"'
            assert opener in self.wine.registry(rf"{hive}\Software\Classes\{kind}")
        assert self.wine.run("cmd", "/c", "blcc", "--version").strip() == f"BLCC Desktop {version}"

    def assert_open_with(self, hive):
        """Offered for web BLCC's files, without becoming their default."""
        entries = self.wine.registry(rf"{hive}\Software\Classes\.blcc")
        assert entries.count("BLCCDesktop.WebProject") == 1 and "WebProject    REG_SZ" in entries, entries
        assert "BLCC Desktop.exe" in self.wine.registry(rf"{hive}\Software\Classes\BLCCDesktop.WebProject")

    @contextmanager
    def removal(self, hive, program, environment):
        kept = listing(self.data), listing(self.studies)
        assert all(kept) and program.exists() and self.shortcut.exists()
        yield
        keys = [rf"{hive}\{APPS}", rf"{hive}\Software\Classes", environment]
        wait_for("the program's folder to go", lambda: not program.exists())
        wait_for("the registry to be clean", lambda: not any("BLCC" in self.wine.registry(key) for key in keys), 30)
        assert not self.shortcut.exists()
        assert (listing(self.data), listing(self.studies)) == kept

    def exe(self):
        wine, program = self.wine, self.profile / "AppData/Local/Programs/BLCC Desktop"
        with step("exe: installs silently, for this user alone"):
            installer, version = self.package("user.exe", earlier=True)
            wine.run(installer, "/S")
            self.assert_installed("HKCU", program, version)
            assert "BLCC" not in wine.registry(r"HKLM\Software")
        work = self.work_before_upgrade(program)
        installer, version = self.package("user.exe")
        stale = program / "blcc-runtime" / "from an earlier version.txt"
        stale.touch()
        with step("exe: starts from the Start menu, and is not upgraded while it runs"):
            usage.start_from_menu(wine, self.shortcut, self.pictures / "exe-start.png")
            wine.run(installer, "/S", status=IN_USE)
            assert stale.exists()
            usage.close_app()
        with step("exe: upgrades in place"):
            wine.run(installer, "/S")
            self.assert_installed("HKCU", program, version)
            assert not stale.exists() and wine.registry(r"HKCU\Environment").count("BLCC Desktop") == 1
            self.assert_open_with("HKCU")
        self.use(program, work)
        with step("exe: opens a study by double-click"), wine.users_file_types(".lcca", "BLCCDesktop.Study"):
            usage.double_click_study(wine, self.studies, self.pictures / "exe-study.png")
        with step("exe: uninstalls, keeping the user's files and PATH"):
            path = (r"HKCU\Environment", "/v", "Path")
            wine.run("reg", "add", *path, "/t", "REG_EXPAND_SZ", "/d", f"{USERS_PATH};{wine.name(program)}", "/f")
            with self.removal("HKCU", program, r"HKCU\Environment"):
                # From a batch file, since Wine would put quotes around the folder.
                uninstaller, script = program / "Uninstall BLCC Desktop.exe", wine.drive / "remove.bat"
                script.write_text(f'start /wait "" "{wine.name(uninstaller)}" /S _?={wine.name(program)}', "ascii")
                wine.run("cmd", "/c", script)
                uninstaller.unlink()
                program.rmdir()
            assert wine.run("reg", "query", *path).strip().endswith(f"REG_EXPAND_SZ    {USERS_PATH}")
            # Wine itself cannot use a PATH so long.
            wine.run("reg", "delete", *path, "/f")

    def work_before_upgrade(self, program):
        with step("the earlier version saves studies, a portfolio, imported prices and settings"):
            return EarlierWork(self.wine, program, self.studies, self.data)

    def use(self, program, work):
        installed = listing(program)
        with step("the earlier version's studies, portfolio, prices and settings are as they were"):
            work.check(program, self.pictures)
        with step("opens a BLCC file from a folder with spaces and accents, previews and exports the ECIP PDF"):
            usage.preview_and_export(self.wine, program, self.studies, self.pictures)
        with step("draws charts in the window, and exports them in a Word report"):
            usage.view_charts_and_export_word(self.wine, program, self.studies, self.pictures)
        with step("blcc writes PDF, Word, Excel and HTML, imports an .xlsx and runs eerc"):
            usage.use_command(self.wine, program / "blcc.exe", self.studies)
        with step("blcc shares 220 files among two workers, and stops quietly when its reader does"):
            usage.run_many(self.wine, program / "blcc.exe", self.studies)
        with step("every module loads; the libraries, picture formats and calls to Windows work"):
            usage.use_libraries(self.wine, program)
        if self.options.suite:
            with step("blcc passes the reference suite"):
                usage.run_suite(self.wine, program / "blcc.exe", *self.options.suite)
        assert listing(program) == installed, "The app wrote into its own folder."

    def msi(self):
        wine, program = self.wine, self.wine.drive / "Program Files" / "BLCC Desktop"
        for claim, earlier in (("installs silently", True), ("upgrades", False)):
            with step(f"msi: {claim}"):
                package, version = self.package("machine.msi", earlier)
                wine.run("msiexec", "/i", package, "/qn")
                self.assert_installed("HKLM", program, version)
        self.assert_open_with("HKLM")
        if self.options.earlier:
            with step("msi: refuses to go back to the earlier version"):
                wine.run("msiexec", "/i", self.package("machine.msi", earlier=True)[0], "/qn", status=MSI_REFUSED)
                self.assert_installed("HKLM", program, version)
        with step("msi: starts from the Start menu, and by double-click"):
            usage.start_from_menu(wine, self.shortcut, self.pictures / "msi-start.png")
            usage.close_app()
            usage.double_click_study(wine, self.studies, self.pictures / "msi-study.png")
        with step("msi: uninstalls, keeping the user's files"):
            with self.removal("HKLM", program, MACHINE_ENVIRONMENT):
                wine.run("msiexec", "/x", package, "/qn")
            assert "system32" in wine.registry(MACHINE_ENVIRONMENT)

    def extract(self, folder, earlier=False):
        with zipfile.ZipFile(self.package("portable.zip", earlier)[0]) as archive:
            archive.extractall(self.wine.drive / folder)
        return self.wine.drive / folder / "BLCC Desktop"

    def portable(self):
        wine, program = self.wine, self.extract("Clé USB")
        if self.options.only and "exe" not in self.options.only:
            # Otherwise the .exe's turn does this.
            self.use(program, self.work_before_upgrade(self.extract("Earlier", earlier=True)))
        with step("portable: runs from a folder with spaces and accents"):
            wine.run(program / "blcc.exe", "report", self.studies / "bâtiment nº 1.xml", "-o", "portable.pdf")
            assert usage.INVESTMENT in usage.pdf_text(wine.drive / "portable.pdf")
            usage.start_from_menu(wine, program / "BLCC Desktop.exe", self.pictures / "portable-start.png")
            screen.press("Return")
            screen.focus(" - BLCC Desktop$")
            screen.photograph(self.pictures / "portable-wizard.png", after=3)
            usage.close_app()
        with step("portable: logs and shows why it can't start without a library or a plugin"):
            assert not self.log.exists(), self.log.read_text(encoding="utf-8")
            usage.fail_to_start(wine, program, self.log, self.pictures)
        with step("portable: refuses to download from a server with an unknown certificate"):
            wine_data.refuse_unknown_certificate(wine, program / "blcc.exe")
        if self.options.stand_in:
            with wine_data.serving(wine, self.options.stand_in, wine_data.PORT):
                self.update(program)

    def update(self, program):
        with step("portable: blcc data update gets the newest data"):
            wine_data.forget_newest_prices(program, self.data)
            release = wine_data.update_by_command(self.wine, program / "blcc.exe")
        with step(f"portable: the window gets the {release} data from the policy's source"):
            wine_data.forget_newest_prices(program, self.data)
            wine_data.update_in_window(self.wine, program, self.data, release, self.pictures)


def main():
    kinds = ("exe", "msi", "portable")
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("packages", type=Path, help="the folder that installer/build.py filled")
    add("--chroot", required=True, type=Path, help="made on first use, then reused")
    add("--pictures", required=True, type=Path, help="a folder for the screenshots")
    add("--earlier", type=Path, help="the packages of a version to upgrade from; default: the same packages")
    add("--suite", nargs=2, type=Path, metavar=("CHECKER", "SUITE"), help="also run a reference suite against blcc")
    add(
        "--stand-in",
        type=Path,
        metavar="PROGRAM",
        help="`PROGRAM PORT` serves like NIST; the portable copy updates from it",
    )
    add("--only", choices=kinds, action="append")
    options = parser.parse_args()
    options.pictures.mkdir(parents=True, exist_ok=True)
    wine = Wine(options.chroot)
    with screen.own_display():
        try:
            wine.start_afresh()
            trial = Trial(wine, options)
            for kind in options.only or kinds:
                getattr(trial, kind)()
            assert not trial.log.exists(), trial.log.read_text(encoding="utf-8")
        except BaseException:
            screen.photograph(options.pictures / "failure.png")
            raise
        finally:
            wine.stop()
    print(f"The trial passed. Look at the screenshots in {options.pictures}.")


if __name__ == "__main__":
    main()
