"""The fields with which the calculators choose a price projection."""

from datetime import date

from blcc_desktop.data import library
from blcc_desktop.data.places import STATES, US_AVERAGE, find_state
from blcc_desktop.fields.field import Field, choice
from blcc_desktop.model.editions import PriceEdition, StudyData
from blcc_desktop.model.project import Project
from blcc_desktop.ui.documents.host import Host
from blcc_desktop.ui.documents.study import OpenStudy

STATE = choice("state", "State", [(state.name, state.name) for state in STATES])


def project_in(window: Host) -> Project | None:
    return window.document.project if isinstance(window.document, OpenStudy) else None


def data_and_state(project: Project | None) -> tuple[StudyData, str]:
    """The study's rates and prices and its state's name. The defaults are today's data and the US average."""
    state = find_state(project.location) if project else None
    return project.data if project else library.data_for(date.today()), state.name if state else US_AVERAGE


def prices_field(own: PriceEdition) -> Field:
    editions = {edition.name: edition for edition in reversed((own, *library.installed().all().prices))}
    ordered = sorted(editions.values(), key=lambda edition: (-edition.year, edition.case))
    return choice("prices", "Energy prices", [(edition, edition.name) for edition in ordered])
