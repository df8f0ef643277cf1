"""The fields of an ERCIP request, in `project.report`. Each purpose shows only those that it needs."""

from blcc_desktop.fields.field import Field, Group, Kind, choice, options
from blcc_desktop.model.choices import Module, Request
from blcc_desktop.model.ercip import ORIGINALS, asked, originals_in_use
from blcc_desktop.model.limits import MAX_AMOUNT
from blcc_desktop.model.project import Project

_PURPOSE = choice(
    "request",
    "ERCIP request for",
    options(Request),
    hint="A request adds a second page to the ECIP sheet. A resilience project is not judged by its SIR.",
)
_SUBMISSION = choice(
    "first_submission",
    "Submission",
    ((True, "The first, so the original figures are the current ones"), (False, "An update")),
    topic="original_sir",
)


def _dollars(name: str, label: str, hint: str = "") -> Field:
    return Field(name, label, Kind.MONEY, hint=hint, optional=True, bounds=(0, MAX_AMOUNT))


def _notes(name: str, label: str, hint: str = "") -> Field:
    return Field(name, label, Kind.NOTES, hint=hint)


_GROUPS = {
    "The project": [
        Field("installation", "Installation or site", Kind.TEXT),
        _notes("scope", "Scope of work"),
    ],
    "Measurement and verification (M&V)": [
        _dollars("mv_cost", "M&V cost", "The total cost. It counts in the SIR only if you also enter it as a cost."),
        _notes("mv_plan", "M&V plan"),
        Field("mv_funding", "M&V funding source", Kind.TEXT),
    ],
    "Resilience rationale": [
        _notes("mission_assurance", "Mission assurance", "How the project improves mission assurance."),
        _notes("critical_functions", "Critical functions", "The critical functions that the project supports."),
        _notes("vulnerabilities", "Known vulnerabilities", "The weaknesses that the project will remedy."),
    ],
}
_ORIGINALS = [
    _dollars("original_cost", "Original cost", "Line 1's total cost, before salvage and rebates."),
    Field("original_sir", "Original SIR", Kind.NUMBER, optional=True),
    Field("original_payback", "Original payback", Kind.NUMBER, "years", optional=True),
    _dollars("original_mv_cost", "Original M&V cost"),
]
_SOURCE = Field("original_source", "Source of these figures", Kind.TEXT, topic="original_sir")


def purpose_fields(project: Project) -> list[Group]:
    return [Group("", [_PURPOSE])] if project.module is Module.ECIP else []


def original_fields(project: Project) -> list[Group]:
    fields = [field for field in _ORIGINALS if field.name in originals_in_use(project)]
    if project.request is not Request.NONE:
        fields = [_SUBMISSION, *fields, _SOURCE] if fields else [_SUBMISSION]
    return [Group("Original figures", fields)] if fields else []


def detail_fields(project: Project) -> list[Group]:
    """The fields of an ERCIP request, other than its purpose."""
    names = asked(project).keys() - ORIGINALS
    groups = [Group(title, [field for field in fields if field.name in names]) for title, fields in _GROUPS.items()]
    return [*(group for group in groups if group.fields), *original_fields(project)]


def request_fields(project: Project) -> list[Group]:
    return [*purpose_fields(project), *detail_fields(project)]
