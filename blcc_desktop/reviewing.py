"""A study's full review for reports and commands: calculated, checked against installed data, with fixes priced."""

from blcc_desktop.data.updating import with_newest_data
from blcc_desktop.engine.calculate import calculate
from blcc_desktop.engine.results import Results
from blcc_desktop.engine.review.pricing import priced
from blcc_desktop.model.project import Project


def reviewed(project: Project) -> Results:
    """The study's results and findings, with what each fix is worth. Raises StudyError if the study has errors."""
    return priced(calculate(project, with_newest_data))
