"""The names of reports and sections. It imports nothing heavy, so menus and --help can use it."""

from typing import NamedTuple


class ReportKind(NamedTuple):
    name: str
    title: str
    about: str


KINDS = {
    "full": ReportKind(
        "Full report",
        "Life-cycle cost analysis",
        "Decision, checklist and assumptions, then the appendices you choose.",
    ),
    "ecip": ReportKind(
        "ECIP sheet",
        "ECIP life-cycle cost analysis summary",
        "Lines 1 to 8 on one page, to sign. An ERCIP request follows it.",
    ),
    "checklist": ReportKind(
        "Checklist", "Checklist of rules and sources", "Each rule, and the sources that matter most, on one page."
    ),
    "summary": ReportKind("Summary", "Life-cycle cost summary", "The verdict, the comparison and the charts."),
    "lowest": ReportKind("Lowest LCC", "Lowest life-cycle cost", "The alternatives ranked, with incremental SIR."),
    "comparative": ReportKind(
        "Comparative analysis", "Comparative analysis", "Each alternative against the base case."
    ),
    "contract": ReportKind(
        "Contract", "Contract schedules", "Savings, payments, balance and cancellation ceiling, year by year."
    ),
    "verified": ReportKind(
        "Verified savings", "Verified savings", "What was found each year, against the estimate and the guarantee."
    ),
    "detailed": ReportKind("Detailed LCC", "Detailed life-cycle costs", "The present value of every item."),
    "cash-flow": ReportKind("Cash flow", "Cash flow analysis", "Costs year by year, not discounted."),
    "input": ReportKind("Input listing", "Input listing", "Everything that was entered."),
}
SECTIONS = {
    "checklist": "Checklist",
    "ecip": "ECIP calculation",
    "ercip": "ERCIP request",
    "outages": "Outages and backup power",
    "categories": "Costs by category",
    "lowest": "Ranking",
    "comparative": "Comparison with the base case",
    "contract": "Financing",
    "verified": "Verified savings",
    "benefits": "Benefits, quantities and tags",
    "tax": "After income tax",
    "sensitivity": "Sensitivity",
    "uncertainty": "Uncertainty",
    "quantities": "Energy, water and emissions",
    "detailed": "Costs by item",
    "cash-flow": "Cash flows",
    "input": "Inputs",
    "bills": "Utility bills",
    "sources": "Sources of the inputs",
}
"""The titles of a full report's optional sections, by key, in printed order. An empty section is never printed."""
FORMATS = {".pdf": "PDF document", ".docx": "Word document", ".xlsx": "Excel workbook", ".html": "Web page"}
