"""Reading folders of submitted studies into a portfolio, and reading them again when corrected files arrive."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from blcc_desktop.files import FileError, is_possible_path
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.editions import StudyData
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.portfolio.records import MOST_STUDIES, Measure, Portfolio, UnreadFile
from blcc_desktop.model.project import Project
from blcc_desktop.model.record import matching
from blcc_desktop.progress import Progress, no_progress

STUDY_SUFFIXES = (".lcca", ".blcc", ".xml")
_MOST_FILES_SEEN = 100_000
"""The search stops at this many files and folders of any kind, in case a whole drive was chosen."""
_TOO_MANY = f"A review takes at most {MOST_STUDIES:,} files, and there are more. Choose a smaller folder."


@dataclass
class Submissions:
    """The studies and other files found at `paths`. Each file's path starts with the given path that led to it."""

    paths: list[str]
    studies: dict[str, Project] = field(default_factory=dict)
    unread: list[UnreadFile] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    """The paths of files in the folders that were skipped for not having a study's suffix, such as cover letters."""


def _files_below(folder: str, found: Submissions, progress: Progress) -> Iterator[str]:
    def refused(error: OSError) -> None:
        found.unread.append(UnreadFile(str(error.filename), f"The folder can't be read. {error.strerror}."))

    seen = 0
    for parent, folders, names in os.walk(folder, onerror=refused):
        progress(0)
        if (seen := seen + 1 + len(names)) > _MOST_FILES_SEEN:
            raise InputError(_TOO_MANY)
        folders[:] = sorted((name for name in folders if not name.startswith(".")), key=str.casefold)
        # Office and macOS leave hidden companions beside a file, with its suffix.
        for name in sorted((name for name in names if not name.startswith((".", "~"))), key=str.casefold):
            if (path := Path(parent, name)).suffix.lower() in STUDY_SUFFIXES:
                yield str(path)
            else:
                found.passed_over.append(str(path))


def _study_files(found: Submissions, progress: Progress) -> list[str]:
    """The files to read, each once however many of the paths lead to it."""
    files: dict[str, str] = {}
    for path in found.paths:
        is_folder = is_possible_path(path) and Path(path).is_dir()
        for file in _files_below(path, found, progress) if is_folder else [path]:
            files.setdefault(_key(file), file)
            if len(files) > MOST_STUDIES:
                raise InputError(_TOO_MANY)
    return list(files.values())


def _key(file: str) -> str:
    """A key that is equal for every spelling of a path. It does not read the disk, which may be a slow share."""
    return os.path.normcase(os.path.normpath(Path(file).absolute()))


def read_submissions(paths: Sequence[Path | str], progress: Progress = no_progress) -> Submissions:
    """Read these files, and the studies in these folders and all below them. A bad file does not stop the rest."""
    found = Submissions(list(map(str, paths)))
    files = _study_files(found, progress)
    editions: dict[StudyData, StudyData] = {}
    for done, file in enumerate(files):
        progress(done / len(files))
        try:
            study = open_project(file)
        except FileError as error:
            found.unread.append(UnreadFile(file, error.cause))
        else:
            # Most of a study is its editions, so equal ones are held once.
            found.studies[file] = study.replace(data=editions.setdefault(study.data, study.data))
    return found


def _name(study: Project, file: str) -> str:
    return study.name.strip() or Path(file).stem


def _identity(study: Project, file: str) -> tuple[str, str]:
    return matching(_name(study, file)), matching(study.report.installation)


def _successors(lost: dict[str, Project], new: dict[str, Project]) -> dict[str, str]:
    """A map from lost files to new ones with the same name and installation, each used once. Equal studies go first."""
    waiting: dict[tuple[str, str], list[str]] = defaultdict(list)
    for file, study in new.items():
        waiting[_identity(study, file)].append(file)
    found: dict[str, str] = {}
    for must_be_equal in (True, False):
        for file, study in lost.items():
            namesakes = [] if file in found else waiting[_identity(study, file)]
            if fitting := [each for each in namesakes if not must_be_equal or new[each] == study]:
                found[file] = fitting[-1]
                namesakes.remove(fitting[-1])
    return found


def _corrected(measure: Measure, study: Project, file: str) -> Measure:
    """The measure with a new study and file. Its name and facility become the study's, unless the user changed them."""
    assert measure.study
    follows_name = measure.name == _name(measure.study, measure.file)
    follows_facility = measure.facility == measure.study.report.installation.strip()
    return measure.replace(
        study=study,
        file=file,
        name=_name(study, file) if follows_name else measure.name,
        facility=study.report.installation.strip() if follows_facility else measure.facility,
    )


@dataclass
class Merged:
    """A portfolio that has taken in some submissions, and the names of the studies that this affected."""

    portfolio: Portfolio
    added: list[str] = field(default_factory=list)
    corrected: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)


def merge(portfolio: Portfolio, found: Submissions, is_refresh: bool = False) -> Merged:
    """Take in the submissions. A study that the portfolio has already is replaced, and keeps the user's settings.

    It is known by its file or, once that file has gone, by its name and installation. A refresh also drops the studies
    whose files have gone, and leaves out those that the user removed.
    """
    files = {_key(file): str(Path(file).absolute()) for file in found.studies}
    studies = dict(zip(files, found.studies.values(), strict=True))
    new = _new_keys(portfolio, studies, is_refresh)
    lost = _lost_studies(portfolio, studies)
    successors = _successors(lost, {key: studies[key] for key in new})
    merged, measures = Merged(portfolio, passed_over=[Path(file).name for file in found.passed_over]), []
    for measure in portfolio.measures:
        key = _key(measure.file) if measure.file else ""
        if measure.file in lost:
            key = successors.get(measure.file, "")
            new.pop(key, None)
            if not key and is_refresh:
                merged.gone.append(measure.name)
                continue
        if key in studies and studies[key] != measure.study:
            merged.corrected.append(measure.name)
        measures.append(_corrected(measure, studies[key], files[key]) if key in studies else measure)
    added = [_new_measure(studies[key], files[key]) for key in new]
    merged.added = [each.name for each in added]
    if sum(bool(each.study) for each in measures) + len(added) > MOST_STUDIES:
        raise InputError(_TOO_MANY)
    with_studies = Audit(added).added_to(portfolio.replace(measures=tuple(measures)))
    merged.portfolio = _with_files_noted(with_studies, found, is_refresh)
    return merged


def _new_keys(portfolio: Portfolio, keys: Iterable[str], is_refresh: bool) -> dict[str, None]:
    """The keys of the files not yet in the portfolio, as an ordered set. A refresh skips files the user removed."""
    removed = set(map(_key, portfolio.removed_files)) if is_refresh else set()
    held = {_key(each.file) for each in portfolio.measures if each.file}
    return dict.fromkeys(key for key in keys if key not in held and key not in removed)


def _lost_studies(portfolio: Portfolio, read: Collection[str]) -> dict[str, Project]:
    """The portfolio's studies whose files have gone, by file. `read` has the keys of the files that were just read."""
    unseen = {m.file: m.study for m in portfolio.measures if m.file and m.study and _key(m.file) not in read}
    return {file: study for file, study in unseen.items() if _has_gone(file)}


def _with_files_noted(portfolio: Portfolio, found: Submissions, is_refresh: bool) -> Portfolio:
    """The portfolio with its lists of folders, unread files and removed files brought up to date."""
    read = set(map(_key, found.studies))
    unread = {_key(each.file): each.replace(file=str(Path(each.file).absolute())) for each in found.unread}
    tried = read | unread.keys()
    earlier = [] if is_refresh else [each for each in portfolio.unread if _key(each.file) not in tried]
    paths = [*portfolio.study_paths, *(str(Path(path).absolute()) for path in found.paths)]
    return portfolio.replace(
        study_paths=tuple(path for path in dict.fromkeys(paths) if not _has_gone(path)),
        unread=(*earlier, *unread.values()),
        removed_files=tuple(file for file in portfolio.removed_files if is_refresh or _key(file) not in read),
    )


def _new_measure(study: Project, file: str) -> Measure:
    return Measure(name=_name(study, file), facility=study.report.installation.strip(), study=study, file=file)


def _has_gone(path: str) -> bool:
    """Whether the path is known not to exist. It is False if that can't be checked, as in a locked folder."""
    try:
        Path(path).stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return True
    except OSError:
        return False
    return False


def refresh(portfolio: Portfolio, progress: Progress = no_progress) -> Merged:
    """Read the portfolio's folders and files again. Raises FileError, and drops nothing, if a folder is missing."""
    missing = [path for path in portfolio.study_paths if _has_gone(path)]
    files = {*portfolio.files, *portfolio.removed_files}
    if lost := next((path for path in missing if path not in files or _has_gone(str(Path(path).parent))), None):
        raise FileError(lost, "It can't be found. Check the network connection, or add the folder from its new place.")
    present = [path for path in portfolio.study_paths if path not in missing]
    return merge(portfolio, read_submissions(present, progress), is_refresh=True)
