"""Opening a .blcc file as a study on the calculation basis that reproduces the web app's life-cycle costs."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from itertools import count

import numpy as np

from blcc_desktop.data.library import data_for
from blcc_desktop.data.places import find_state
from blcc_desktop.engine.results import Results, evaluate
from blcc_desktop.engine.review.errors import blocking_errors, where
from blcc_desktop.formats.json_fields import Fields, flag, one_of, rate, several, text, whole, words
from blcc_desktop.formats.json_file import within_limits
from blcc_desktop.formats.web import codes, dexie, faults
from blcc_desktop.formats.web.costs_in import our_costs
from blcc_desktop.formats.web.dexie import Row
from blcc_desktop.formats.web.rows import Frame, WebCost, read_cost
from blcc_desktop.model.choices import Basis, Dollars, Module, Purpose, Timing
from blcc_desktop.model.costs import Cost, Investment
from blcc_desktop.model.editions import edition_start, edition_year
from blcc_desktop.model.findings import InputError, StudyError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR, MAX_ALTERNATIVES, MAX_COSTS, MAX_STUDY_YEARS
from blcc_desktop.model.project import Alternative, Project, ReportDetails
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.span import Span
from blcc_desktop.text.wording import listed, money, quoted

_DEFAULT_INFLATION = 0.015
_MOST_NOTES = 50
_OLDER = (
    "An older version of the web app saved this file. Its fields were read as that version meant them, "
    "and the web app's figures, then or now, may differ."
)


def to_study(document: Row, release: int | None = None) -> Project:
    with np.errstate(all="ignore"):
        return _Reader(dexie.read(document), release).project()


def _address(noun: str, row: Row) -> str:
    """How a message names a row: by its name, or else by its id."""
    if (name := row.get("name")) and isinstance(name, str | int | float):
        return f"{noun} {quoted(words(name, ''))}"
    return f"{noun} {row.get('id')!s:.20}"


def _zip_code(value: object, address: str) -> str:
    """A ZIP code as text, with the leading zeros that it loses as a number."""
    return f"{value:05}" if isinstance(value, int) else text(value, address)


def _by_id(noun: str, rows: list[Row]) -> dict[int, Row]:
    found = {Fields(row, _address(noun, row)).get("id", whole()): row for row in rows}
    if len(found) < len(rows):
        raise InputError(f"The file is damaged: two {noun.lower()}s have the same id.")
    return dict(sorted(found.items()))


def _capped(notes: list[str]) -> tuple[str, ...]:
    more = len(notes) - _MOST_NOTES
    return (*notes[:_MOST_NOTES], f"There are {more:,} more like these.") if more > 0 else tuple(notes)


def _numbered(cost: Cost, id_: int) -> Cost:
    return within_limits(cost.replace(id=id_), f"Cost {quoted(cost.name)} has a value past the limits.")


class _Reader:
    def __init__(self, database: dexie.Database, release: int | None) -> None:
        if len(database.costs) > MAX_COSTS // 2 or len(database.alternatives) > MAX_ALTERNATIVES:
            raise InputError(f"The limits are {MAX_ALTERNATIVES:,} alternatives and {MAX_COSTS // 2:,} costs.")
        self._database = database
        self._notes: list[str] = []
        row = next((row for row in database.projects if row.get("id") == 1), database.projects[0])
        if len(database.projects) > 1:
            self._notes.append("The file holds several projects. Only the one that the web app shows was opened.")
        self._notes += [
            f"The project has no number for {quoted(path)}, which was taken as blank." for path in row["$types"]
        ]
        fields = Fields(row, "project")
        self._settings = settings = self._read_settings(fields, release)
        inflation = settings.inflation if settings.dollars is Dollars.CURRENT else 0.0
        rate_rows = fields.get("projectEscalationRates", several(Fields), [])
        self._frame = Frame(settings.study.years, settings.construction.years, inflation or 0.0, rate_rows)
        self._web: dict[int, WebCost] = {}
        """Each cost as the web app holds it, by its id in the file."""
        self._ours: dict[int, list[Cost]] = {}
        """The costs that each of those becomes, by the same id."""

    def _read_settings(self, row: Fields, release: int | None) -> Project:
        if (version := row.get("version", text, "1")).partition(".")[0] not in ("0", "1"):
            raise dexie.newer_file(f"project version {version:.20}")
        year = row.maybe("releaseYear", whole(FIRST_YEAR, LAST_YEAR))
        if year is None:
            year = edition_year(date.today())
            self._notes.append(f"The file has no release year, so the base date was set to April 1, {year}.")
        module = row.maybe("analysisType", one_of(codes.MODULES))
        if module is None:
            self._notes.append("The file has no analysis type, so it opened as a FEMP energy project.")
        dollars = row.get("dollarMethod", one_of(codes.DOLLARS))
        is_current = dollars is Dollars.CURRENT
        discount_rate = row.maybe("nominalDiscountRate" if is_current else "realDiscountRate", rate)
        if discount_rate is None:
            self._notes.append("The file has no discount rate, so the federal rate applies.")
        place = row.get("location", Fields, Fields({}, ""))
        country, state = place.get("country", text, codes.USA), place.get("state", text, "")
        found = find_state(state)
        location = found.name if found else state
        site = filter(None, [place.get("city", words, ""), place.get("stateProvince", words, "")])
        return Project(
            name=row.get("name", words, ""),
            comment=row.get("description", words, ""),
            analyst=row.get("analyst", words, ""),
            location=location if country == codes.USA else country,
            zip_code=place.get("zipcode", _zip_code, ""),
            report=ReportDetails(installation=", ".join(site)),
            module=module or Module.FEMP,
            purpose=row.get("purpose", one_of(codes.PURPOSES), Purpose.COST_EFFECTIVENESS),
            basis=Basis.WEB,
            dollars=dollars,
            timing=row.get("discountingMethod", one_of(codes.TIMINGS), Timing.MID_ALL),
            base_date=edition_start(year),
            construction=Span(row.get("constructionPeriod", whole(0, MAX_STUDY_YEARS), 0)),
            study=Span(row.get("studyPeriod", whole(0, MAX_STUDY_YEARS), 0)),
            discount_rate=discount_rate,
            rate_is_nominal=is_current and discount_rate is not None,
            inflation=row.get("inflationRate", rate, _DEFAULT_INFLATION if is_current else None),
            data=data_for(edition_start(year), release, needs_prices=False),
        )

    def project(self) -> Project:
        alternatives = _by_id("Alternative", self._database.alternatives)
        rows = [Fields(row, _address("Alternative", row)) for row in alternatives.values()]
        saved = _by_id("Cost", self._database.costs)
        members = {row: self._members(row, saved) for row in rows}
        for id_ in sorted({id_ for ids in members.values() for id_ in ids}):
            self._web[id_] = read_cost(saved[id_], self._frame, _address("Cost", saved[id_]))
        settings = self._settings
        if settings.module is Module.ECIP:
            real = {row: ids for row, ids in members.items() if not self._is_empty_base_case(row, ids)}
            if len(real) == 1:
                members = real
            else:
                settings = settings.replace(module=Module.MILCON_ENERGY)
                self._notes.append("An ECIP study has one alternative, so this one opened as a MILCON energy project.")
        project = self._with_alternatives(settings, members)
        names = {id_: where(project, costs[0]) for id_, costs in self._ours.items() if self._has_remarks(id_)}
        self._notes += [f"{name} {note}" for id_, name in names.items() for note in self._web[id_].notes]
        differences = list(self._differences(project, names, list(members.values())))
        return project.replace(import_notes=_capped(self._notes), import_differences=_capped(differences))

    def _members(self, alternative: Fields, saved: dict[int, Row]) -> list[int]:
        ids = dict.fromkeys(alternative.get("costs", several(whole()), []))
        if not saved.keys() >= ids.keys():
            self._notes.append(f"{quoted(alternative.get('name', text, ''))} lists a cost that is not in the file.")
        return [id_ for id_ in ids if id_ in saved]

    def _is_empty_base_case(self, alternative: Fields, ids: list[int]) -> bool:
        costs = [self._web[id_] for id_ in ids]
        is_empty = all(cost.kind is codes.Kind.ERCIP and not any(cost.investment.values()) for cost in costs)
        return is_empty and alternative.get("ERCIPBaseCase", flag, not ids)

    def _with_alternatives(self, settings: Project, members: dict[Fields, list[int]]) -> Project:
        new_ids, as_savings = count(1), settings.rules.entered_as_savings
        alternatives, baselines = [], []
        for row, ids in members.items():
            for id_ in ids:
                if id_ not in self._ours:
                    costs = our_costs(self._web[id_], self._frame, as_savings)
                    self._ours[id_] = [_numbered(cost, next(new_ids)) for cost in costs]
            name, comment = row.get("name", words, ""), row.get("description", words, "")
            own = tuple(cost.id for id_ in ids for cost in self._ours[id_])
            alternatives.append(Alternative(id=next(new_ids), name=name, comment=comment, costs=own))
            if row.get("baseline", flag, False):
                baselines.append(alternatives[-1].id)
        costs = [cost for costs in self._ours.values() for cost in costs]
        if as_savings and not any(isinstance(cost, Investment) for cost in costs):
            costs.insert(0, Investment(id=next(new_ids)))
            alternatives[0] = alternatives[0].replace(costs=(costs[0].id, *alternatives[0].costs))
        base_case = baselines[0] if baselines else None
        return settings.replace(alternatives=tuple(alternatives), costs=tuple(costs), base_case=base_case)

    def _has_remarks(self, id_: int) -> bool:
        cost, frame = self._web[id_], self._frame
        return any((*cost.notes, *faults.faults(cost, frame), *faults.obstacles(cost, frame)))

    def _differences(self, project: Project, names: dict[int, str], members: list[list[int]]) -> Iterator[str]:
        frame, results = self._frame, None
        if not frame.years:
            return
        with suppress(StudyError):
            results = None if blocking_errors(project) else evaluate(project)
        is_older = self._database.is_older or any(cost.is_older for cost in self._web.values())
        if is_older:
            yield _OLDER
        stops = [f"{name} {why}" for id_, name in names.items() for why in faults.obstacles(self._web[id_], frame)]
        yield from (f"{stop}. The web app gives no results until that is mended." for stop in stops)
        gaps = {id_: self._gap(id_, results) for id_ in names} if results else {}
        if results and not (is_older or stops):
            yield from _differing_totals(results, members, gaps)
        for id_, name in names.items():
            if found := list(faults.faults(self._web[id_], frame)):
                note = f"{name} is calculated as it was meant. The web app {listed(found, 'and it')}."
                if abs(gap := gaps.get(id_, 0.0)) >= HALF_A_CENT:
                    note += f" That makes its figure {money(abs(gap), 2)} too {'high' if gap > 0 else 'low'}."
                yield note

    def _gap(self, id_: int, results: Results) -> float:
        """The web app's present value of a cost, less ours. Zero if it is too large to tell."""
        theirs = faults.present_value(self._web[id_], self._frame, results.rates, results.project.timing)
        gap = theirs - sum(results.present_value_of(cost.id) or 0.0 for cost in self._ours[id_])
        return gap if np.isfinite(gap) else 0.0


def _differing_totals(results: Results, members: list[list[int]], gaps: dict[int, float]) -> Iterator[str]:
    for outcome, ids in zip(results.outcomes, members, strict=True):
        if abs(gap := sum(gaps.get(id_, 0.0) for id_ in ids)) >= HALF_A_CENT:
            yield (
                f"{quoted(outcome.name)} opened with a life-cycle cost of {money(outcome.lcc, 2)}. "
                f"The web app should give {money(outcome.lcc + gap, 2)}, because of its faults."
            )
