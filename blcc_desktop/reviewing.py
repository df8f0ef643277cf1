"""A study's whole review, for whatever prints or judges it: calculated, checked against installed data, and priced."""

from blcc_desktop.data.updating import with_newest_data
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.pricing import priced
from blcc_desktop.model.project import Project


def reviewed(project: Project) -> Results:
    """Raises StudyError if the study has errors."""
    return priced(calculate(project, with_newest_data))
