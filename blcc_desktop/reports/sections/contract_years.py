"""The names of a contract's years in a table."""

from blcc_desktop.model.project import Project
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import month_year


def year_name(project: Project, year: int) -> str:
    """A year's number and first month, such as `7: Apr 2028`. Year 0 is construction."""
    if not year:
        return "Construction"
    return f"{year}: {month_year((project.construction + Span(year - 1)).after(project.base_date))}"


def opening_name(project: Project) -> str:
    return "Construction" if project.construction else "At the start"
