"""Warnings, method and sources: what a reviewer needs in order to judge the figures."""

from blcc_desktop.data.rates import rates_edition
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.editions import uses_projections
from blcc_desktop.model.choices import Basis
from blcc_desktop.model.costs import Energy
from blcc_desktop.model.findings import Severity
from blcc_desktop.reports.document import Block, Bullets, Facts, Paragraph, unless_empty

PAYBACK = (
    "Payback is the time in service until cumulative savings climb back to zero and stay there to the year's end. "
    "Yearly amounts build up evenly through their year, and a one-off amount falls on its date."
)
_SOFTWARE = (
    "10 CFR 436.18(b) allows DOE's software, or other software that is consistent with the subpart. "
    "This program is written to be consistent with it, and has not been approved by DOE."
)
_BASES = {
    Basis.CALENDAR: (
        "Time is counted in whole months, a part-year is prorated, and amounts due on the study's end date count, "
        "as in NIST Handbook 135. DOE's escalation rates change each 1 April, as in NIST's BLCC 5.3."
    ),
    Basis.HANDBOOK: (
        "Time is counted in whole months, a part-year is prorated, and amounts due on the study's end date count, "
        "as in NIST Handbook 135. DOE's escalation rates change on the base date's anniversaries, as in its "
        "factor tables."
    ),
    Basis.BLCC5: (
        "Time is counted in days, at 365.25 a year, and the study ends the day before its anniversary, "
        "so that the figures repeat those of NIST's BLCC 5.3."
    ),
    Basis.WEB: (
        "Time is counted in whole months, and each amount takes the price of its year's end, even where it is "
        "discounted from mid-year, so that the life-cycle costs repeat those of NIST's web BLCC."
    ),
}


def warning_lines(results: Results, with_advice: bool = False, beside_checklist: bool = False) -> list[str]:
    """The review's findings as sentences, without repeats. `beside_checklist` drops those that the checklist prints."""
    findings = (each for each in results.findings if not (beside_checklist and each.citation))
    lines = (
        ("Note: " if each.severity is Severity.NOTE else "") + (each.message if with_advice else each.printed)
        for each in findings
    )
    return list(dict.fromkeys(lines))


def warnings(results: Results, with_advice: bool = False, beside_checklist: bool = False) -> list[Block]:
    return unless_empty(Bullets(warning_lines(results, with_advice, beside_checklist)))


def answered(results: Results) -> list[Block]:
    """A list of the findings that the analyst has answered by saying that the entry is intended."""
    lines = [each.statement for each in results.all_findings if each.is_answered]
    return unless_empty(Paragraph("These were entered on purpose:"), Bullets(lines))


def method(results: Results) -> list[Block]:
    project = results.project
    data = project.data
    steps = [
        "Each amount is entered at base-date prices, escalated to the date on which it falls, and discounted "
        "back to the base date. The life-cycle cost is the sum of these present values.",
        _BASES[project.basis],
        "Net savings are the base case's life-cycle cost less the alternative's. An alternative is cost-effective "
        "when they are positive.",
    ]
    if not project.rules.is_financed:
        steps += [
            "The savings-to-investment ratio (SIR) is operating savings over added investment, in present value. "
            "Investment is initial cost, replacements and contract costs, less residual value.",
            "The adjusted internal rate of return (AIRR) is (1 + d) × SIR^(1/n) − 1, "
            "for discount rate d and a study of n years.",
            PAYBACK,
        ]
    sources = [("Discount rates", rates_edition(project).source)]
    if uses_projections(project):
        sources.append(("Energy prices", data.prices.source))
    if any(isinstance(cost, Energy) for cost in project.costs):
        sources.append(("Emission factors", data.emissions.source))
    follows = f"The analysis follows the life-cycle cost method of {project.rules.authority}."
    if project.rules.rate_source == "DOE":
        follows += f" {_SOFTWARE}"
    return [Paragraph(follows), Bullets(steps), Facts(sources)]
