"""What a review finds in a study. The review list, the checklist and the reports are views of these findings."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from typing import Any, NamedTuple

import msgspec

from blcc_desktop.model.choices import Choice
from blcc_desktop.model.project import Justification, Project

COST_EFFECTIVE = "436.18(c)"


class Severity(IntEnum):
    ERROR = 0
    """A finding that stops the calculation."""
    WARNING = 1
    NOTE = 2
    UNLISTED = 3
    """Left out of the review list, because the finding is only a line of the checklist, or the user has answered it."""


class Status(Choice):
    MET = "met", "Met"
    NOT_MET = "not-met", "Not met"
    CONFIRM = "confirm", "To confirm"


@dataclass(frozen=True)
class Place:
    """The address of a field. `item` is a cost's or alternative's id, or None for the project's own."""

    item: int | None = None
    field: str = ""


class Link(NamedTuple):
    words: str
    place: Place


class Citation(NamedTuple):
    rule: str
    """The section, such as `436.14(b)`. A study has at most one finding that cites each."""
    title: str


@dataclass(frozen=True)
class Fix:
    """A named edit that settles a finding."""

    label: str
    """The words on the fix's button, and in the Undo menu."""
    apply: Callable[[Project], Project] = field(compare=False)
    supposing: str = ""
    """The opening words of the sentence that says what the fix is worth, such as `With a straight-line value`."""


class Price(NamedTuple):
    """What a finding's fix is worth."""

    effect: float
    """The change in the life-cycle cost of the alternative that the finding concerns, in dollars."""
    changes_winner: bool
    """Whether another alternative then costs least. In ECIP, whether the SIR crosses 1."""
    words: str


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    statement: str
    """What was found. Reports print it."""
    place: Place = Place()
    advice: str = ""
    """What to do about it, which no report prints."""

    fix: Fix | None = None
    price: Price | None = None
    """What the fix is worth. None until `engine.review.pricing` has calculated the fixed study."""
    answer: Fix | None = None
    """The edit that dismisses the finding, by recording that the user intends the entry as it is."""
    is_answered: bool = False
    """Whether the user has said that the entry is intended. The statement is then printed with the assumptions."""

    citation: Citation | None = None
    """The federal rule that the finding checks. Having one makes the finding a line of the checklist."""
    status: Status | None = None
    links: Sequence[Link] = field(default=(), hash=False)
    figures: object = field(default=(), compare=False)
    """The values that decide `status`, in any form that JSON can hold. A change in them outdates a justification."""

    handbook_lcc: float | None = None
    """The alternative's life-cycle cost on the handbook basis, if the finding is about a quirk of BLCC 5.3's method."""

    @property
    def rule(self) -> str:
        return self.citation.rule if self.citation else ""

    @property
    def title(self) -> str:
        return self.citation.title if self.citation else ""

    @property
    def changes_winner(self) -> bool:
        return bool(self.price and self.price.changes_winner)

    @property
    def priced_statement(self) -> str:
        return f"{self.statement} {self.price.words}".strip() if self.price else self.statement

    @property
    def printed(self) -> str:
        """The finding as a report's list of warnings gives it: rule, statement and price."""
        rule = f"10 CFR {self.rule}" if self.rule.startswith("436.") else self.rule
        is_cited = rule and self.severity is not Severity.UNLISTED
        return f"{rule}: {self.priced_statement}" if is_cited else self.priced_statement

    @property
    def message(self) -> str:
        """The finding as the analyst reads it, with the advice."""
        return f"{self.printed} {self.advice}".strip()

    @property
    def digest(self) -> str:
        # OpenSSL is slow to load, and few studies have a justification.
        import hashlib

        return hashlib.sha256(msgspec.json.encode((self.status, self.figures))).hexdigest()[:16]


def blocker(code: str, statement: str, item: int | None = None, field: str = "") -> Finding:
    """An error, which stops the calculation."""
    return Finding(code, Severity.ERROR, statement, Place(item, field))


def warning(code: str, statement: str, item: int | None = None, field: str = "", **parts: Any) -> Finding:
    return Finding(code, Severity.WARNING, statement, Place(item, field), **parts)


def note(code: str, statement: str, item: int | None = None, field: str = "", **parts: Any) -> Finding:
    return Finding(code, Severity.NOTE, statement, Place(item, field), **parts)


def check(
    citation: Citation, status: Status, statement: str, links: Sequence[Link] = (), warns_as: str = "", **parts: Any
) -> Finding:
    """A finding that is a line of the checklist. Given a code in `warns_as`, it is also a warning with that code."""
    parts.setdefault("place", links[0].place if links else Place(field="checklist"))
    severity = Severity.WARNING if warns_as else Severity.UNLISTED
    return Finding(warns_as or "checklist", severity, statement, citation=citation, status=status, links=links, **parts)


def justification_of(project: Project, check: Finding) -> Justification | None:
    return next((each for each in project.report.justifications if each.rule == check.rule), None)


def is_outdated(justification: Justification, check: Finding) -> bool:
    return justification.digest != check.digest


def justified(project: Project, check: Finding, text: str, today: date) -> Project:
    """The study with `text` saved as the check's justification, with a digest of its figures. Blank text removes it."""
    kept = [each for each in project.report.justifications if each.rule != check.rule]
    if text.strip():
        kept.append(Justification(check.rule, text, today, check.statement, check.digest))
    return project.replace(report=project.report.replace(justifications=tuple(kept)))


class InputError(Exception):
    """Bad input. The message names the place and the cause, in words fit to show a user."""


class StudyError(InputError):
    """A study that can't be calculated as it stands. `findings` holds its whole review."""

    def __init__(self, *findings: Finding) -> None:
        errors = [finding.message for finding in findings if finding.severity is Severity.ERROR]
        more = f" There are {len(errors) - 3} more errors." if len(errors) > 3 else ""
        super().__init__(" ".join(errors[:3]) + more)
        self.findings = findings


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Put the name of a cell or a row before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
