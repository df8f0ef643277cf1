"""Typing in a year's discount rates."""

from PySide6.QtWidgets import QWidget

from blcc_desktop.data import library
from blcc_desktop.data.plausibility import doubts
from blcc_desktop.engine.discounting import with_inflation
from blcc_desktop.fields.field import Field, Group, Kind
from blcc_desktop.model.editions import OmbEdition, OmbRate, RateEdition, implied_inflation
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import FIRST_YEAR, LAST_YEAR
from blcc_desktop.reports.document import Block, Callout, Paragraph, Tone
from blcc_desktop.reports.federal.editions import effect_of_import, rate_table
from blcc_desktop.ui.widgets.calculator import Calculator, Values


def _rate(name: str, label: str, unit: str, blank: str = "") -> Field:
    return Field(
        name, label, Kind.RATE, unit, blank=blank, optional=bool(blank), bounds=(-0.1, 0.25), topic="edition_rates"
    )


def _nominal(rate: OmbRate) -> float:
    return round(with_inflation(rate.real, rate.inflation), 4)


def _as_typed(before: OmbRate, real: float, nominal: float) -> OmbRate:
    if (real, nominal) == (before.real, _nominal(before)):
        return before
    return OmbRate(before.years, real, round(implied_inflation(nominal, real), 12))


def ask_for_rates(parent: QWidget, edition: RateEdition | OmbEdition | None) -> RateEdition | OmbEdition | None:
    """The rates as edited, or a new year's, or None if cancelled. If DOE's are left blank, it is an `OmbEdition`."""
    installed = library.installed()
    if edition is None:
        newest = installed.rates(installed.rate_years[-1])
        model: RateEdition | OmbEdition = newest.replace(year=newest.year + 1, omb=installed.omb(newest.year + 1).omb)
    else:
        model = edition
    values = Values(year=model.year, source=edition.source if edition else "")
    doe_before = (model.doe_real, model.doe_inflation) if isinstance(model, RateEdition) else (None, None)
    values.doe_real, values.doe_inflation = doe_before
    for each in model.omb:
        setattr(values, f"real_{each.years}", each.real)
        setattr(values, f"nominal_{each.years}", _nominal(each))
    about = [
        Field("year", "Edition year", Kind.WHOLE, bounds=(FIRST_YEAR, LAST_YEAR), topic="edition_rates"),
        Field("source", "Source", Kind.TEXT, blank="Typed in", topic="edition_rates"),
    ]
    omb = [_rate(f"{kind}_{r.years}", f"{r.years} years", kind) for r in model.omb for kind in ("real", "nominal")]
    doe = [
        _rate("doe_real", "Discount rate", "real", "Not out yet"),
        _rate("doe_inflation", "Inflation", "a year", "Not out yet"),
    ]

    def made() -> RateEdition | OmbEdition:
        rates = tuple(
            _as_typed(each, getattr(values, f"real_{each.years}"), getattr(values, f"nominal_{each.years}"))
            for each in model.omb
        )
        real, inflation = values.doe_real, values.doe_inflation
        source = values.source.strip() or "Typed in"
        if source == model.source and (real, inflation, rates) != (*doe_before, model.omb):
            source += ", edited"
        if real is None and inflation is None:
            return OmbEdition(year=values.year, source=source, omb=rates)
        if real is None or inflation is None:
            raise InputError("Give both DOE's discount rate and its inflation, or leave both blank.")
        return RateEdition(year=values.year, source=source, doe_real=real, doe_inflation=inflation, omb=rates)

    def answer(_: Values) -> list[Block]:
        typed = made()
        cautions = [Callout("This looks wrong", doubt, Tone.CAUTION) for doubt in doubts(typed)]
        return [*cautions, rate_table(typed), Paragraph.muted(effect_of_import(typed, installed))]

    groups = [Group("", about), Group("DOE", doe), Group("OMB, by length of study", omb)]
    dialog = Calculator(parent, "Discount rates", values, lambda _: groups, answer, (1040, 560))
    return made() if dialog.ask_to("Save the rates") else None
