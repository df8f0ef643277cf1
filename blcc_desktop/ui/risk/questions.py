"""The dialogs that ask a break-even question, name a scenario, or make an input uncertain."""

import re
from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QWidget

from blcc_desktop.engine.results import Results
from blcc_desktop.engine.risk import distributions
from blcc_desktop.engine.risk.draws import WhatIf
from blcc_desktop.engine.risk.levers import Nature, nature_of
from blcc_desktop.fields.field import Field, Group, Kind, choice, options
from blcc_desktop.fields.levers import lever_field, parameter_fields, value_words
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.options.risk import (
    ESCALATION,
    PARAMETERS,
    BreakEvenQuestion,
    Distribution,
    Lever,
    Scenario,
    Setting,
    Shape,
    Uncertainty,
)
from blcc_desktop.reports.document import Block, Facts, Figure
from blcc_desktop.reports.sections.sensitivity import BREAK_EVEN_HEADERS, break_even_row, contest, scenario_results
from blcc_desktop.reports.sections.uncertainty import histogram
from blcc_desktop.ui.widgets.calculator import Calculator, Values

_SIZE, _FORM_WIDTH = (1060, 420), 560
_KEEP = "Keep in the study"
_GROUP_HINT = "Give the same word to inputs that rise and fall together."


def _input_field(what_if: WhatIf, also: set[Lever]) -> Field:
    """A choice field of the inputs to vary: those that are not zero, every escalation, and those in `also`."""
    project = what_if.results.project
    offered = [lever for lever, value in what_if.levers.items() if value or lever in also or lever.field == ESCALATION]
    return choice("lever", "Input", [(each, lever_field(project, each).label) for each in offered])


def ask_for_break_even(
    parent: QWidget, results: Results, question: BreakEvenQuestion | None
) -> BreakEvenQuestion | None:
    what_if = WhatIf(results)
    best, base = contest(results)
    choose = _input_field(what_if, {question.lever} if question else set())
    names = [(outcome.id, outcome.name) for outcome in results.rivals]
    values = Values(
        lever=choose.options[0][0], alternative=results.rivals[best].id, against=results.rivals[base or 0].id
    )
    if question and question.lever in what_if.levers:
        values = Values(lever=question.lever, alternative=question.alternative, against=question.against)
    pair = [
        choice(name, label, names, topic="lever") for name, label in (("alternative", "Between"), ("against", "And"))
    ]

    def answer(_: Values) -> list[Block]:
        if values.alternative == values.against:
            raise InputError("Choose two different alternatives.")
        cells = break_even_row(what_if, BreakEvenQuestion(**vars(values))).cells
        return [Facts(list(zip(BREAK_EVEN_HEADERS, cells, strict=True))[2:])]

    dialog = Calculator(
        parent, "Break-even", values, lambda _: [Group("", [choose, *pair])], answer, (1000, 280), _FORM_WIDTH
    )
    return BreakEvenQuestion(**vars(values)) if dialog.ask_to(_KEEP) else None


def ask_for_scenario(parent: QWidget, results: Results, scenario: Scenario | None) -> Scenario | None:
    what_if, project = WhatIf(results), results.project
    given = [each for each in (scenario.settings if scenario else ()) if each.lever in what_if.levers]
    choose = _input_field(what_if, {each.lever for each in given})
    choose = replace(choose, options=[(None, "None"), *choose.options], topic="lever")
    values = Values(name=scenario.name if scenario else f"Scenario {len(project.risk.scenarios) + 1}")
    shown: list[Lever | None] = [each.lever for each in given]
    for k, each in enumerate(given):
        vars(values).update({f"lever{k}": each.lever, f"value{k}": each.value})

    def fields(_: Values) -> list[Group]:
        found = [Field("name", "Name", Kind.TEXT)]
        k = 0
        # There is always one more line than is in use.
        while k < len(shown) or not shown or shown[-1] is not None:
            lever = vars(values).setdefault(f"lever{k}", None)
            if shown[k : k + 1] != [lever]:
                shown[k : k + 1] = [lever]
                setattr(values, f"value{k}", what_if.levers.get(lever, 0.0))
            found.append(replace(choose, name=f"lever{k}", label="Change" if k == 0 else "And change"))
            if lever:
                found.append(replace(lever_field(project, lever), name=f"value{k}", label="To", topic="lever"))
            k += 1
        return [Group("", found)]

    def made() -> Scenario:
        settings = {lever: getattr(values, f"value{k}") for k, lever in enumerate(shown) if lever}
        if not settings:
            raise InputError("Choose an input to change.")
        return Scenario(values.name.strip() or "Scenario", tuple(Setting(*pair) for pair in settings.items()))

    dialog = Calculator(
        parent, "Scenario", values, fields, lambda _: scenario_results(results, (made(),)), _SIZE, _FORM_WIDTH
    )
    return made() if dialog.ask_to(_KEEP) else None


def _starting_values(lever: Lever, value: float, shape: Shape) -> tuple[float, ...]:
    step = 0.01 if nature_of(lever) is Nature.RATE else abs(value) * 0.25 or 1.0
    low, high, size = value - step, value + step, abs(value) or step
    starts: dict[Shape, tuple[float, ...]] = {
        Shape.UNIFORM: (low, high),
        Shape.NORMAL: (value, step / 2),
        Shape.LOG_NORMAL: (round(float(np.log(size)), 4), 0.1),
        Shape.EXPONENTIAL: (size,),
        Shape.BETA: (2, 2, low, high),
        Shape.WEIBULL: (5, size),
        Shape.BINOMIAL: (min(round(2 * size), 1000), 0.5),
    }
    return tuple(round(float(each), 8) for each in starts.get(shape, (low, value, high)))


def _parse_list(field: Field, text: str) -> tuple[float, ...]:
    """The field's values that `text` lists, with semicolons between them."""
    return tuple(map(field.parse, re.findall(r"[^;\s][^;]*", text)))


def ask_for_uncertainty(parent: QWidget, results: Results, given: Uncertainty | None) -> Uncertainty | None:
    what_if, project = WhatIf(results), results.project
    given = given if given and given.lever in what_if.levers else None
    choose = _input_field(what_if, {given.lever} if given else set())
    taken = {each.lever for each in project.risk.uncertainties if each != given}
    choose = replace(choose, options=[option for option in choose.options if option[0] not in taken] or choose.options)
    values = Values(lever=given.lever if given else choose.options[0][0], group=given.group if given else "")
    values.shape = given.distribution.shape if given else Shape.TRIANGULAR
    filled_for: list[tuple[Lever, Shape]] = []

    def fill(parameters: tuple[float, ...], weights: tuple[float, ...]) -> None:
        field = lever_field(project, values.lever)
        vars(values).update({f"p{k}": each for k, each in enumerate(parameters[:4])})
        values.listed = "; ".join(map(field.text, parameters))
        values.weights = "; ".join(f"{each:g}" for each in weights)
        filled_for[:] = [(values.lever, values.shape)]

    def fields(_: Values) -> list[Group]:
        now, field = what_if.levers[values.lever], lever_field(project, values.lever)
        if filled_for != [(values.lever, values.shape)]:
            fill(_starting_values(values.lever, now, values.shape), (1, 2, 1))
        lists = [
            Field(name, label, Kind.TEXT, hint="Separate them with semicolons.", topic="distribution")
            for name, label in (("listed", "Values"), ("weights", "Weight of each value"))
        ]
        found = [
            replace(choose, hint=f"As entered: {value_words(field, values.lever, now)}."),
            choice("shape", "Distribution", options(Shape), topic="distribution"),
            *(parameter_fields(field, values.shape) or lists),
            Field("group", "Moves with group", Kind.TEXT, hint=_GROUP_HINT, blank="None"),
        ]
        return [Group("", found)]

    def made() -> Uncertainty:
        if values.shape is Shape.DISCRETE:
            listed = _parse_list(lever_field(project, values.lever), values.listed)
            distribution = Distribution(values.shape, listed, _parse_list(Field("", "", Kind.NUMBER), values.weights))
        else:
            count = len(PARAMETERS.get(values.shape, ()))
            distribution = Distribution(values.shape, tuple(float(getattr(values, f"p{k}")) for k in range(count)))
        distributions.check(distribution)
        return Uncertainty(values.lever, distribution, values.group.strip())

    def answer(_: Values) -> list[Block]:
        kind = lever_field(project, values.lever).kind
        style = Figure(None, "money" if kind is Kind.MONEY else "number" if kind is Kind.NUMBER else "percent", 3)
        draws = distributions.quantiles(made().distribution, (np.arange(4000) + 0.5) / 4000)
        return [histogram("What will be drawn", draws, style)]

    if given:
        fill(given.distribution.parameters, given.distribution.weights)
    dialog = Calculator(parent, "Uncertain input", values, fields, answer, _SIZE, _FORM_WIDTH)
    return made() if dialog.ask_to(_KEEP) else None
