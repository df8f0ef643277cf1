"""The Verified savings report: what was found in each year, beside the estimate and the guarantee."""

import math
from collections.abc import Sequence

from blcc_desktop.engine.contracts.verification import Verification, VerifiedYear, verifications, verified_for_request
from blcc_desktop.engine.results import Results
from blcc_desktop.model.record import HALF_A_CENT
from blcc_desktop.model.savings_record import Column
from blcc_desktop.reports.document import (
    Block,
    Callout,
    Cell,
    Chart,
    Figure,
    Heading,
    Paragraph,
    Row,
    Series,
    Table,
    Tiles,
    Tone,
    Weight,
)
from blcc_desktop.reports.sections.cash_flows import year_name
from blcc_desktop.reports.sections.comparative import title_of
from blcc_desktop.text.sources import source_words
from blcc_desktop.text.wording import fixed, money, percent
from blcc_desktop.text.year_labels import year_words

NOTHING_VERIFIED = Callout(
    "No savings have been verified",
    "Once the project is built, each year's verified savings can be set beside the estimate and any guarantee.",
)


def _is_short(year: VerifiedYear) -> bool:
    return (year.shortfall or 0) > HALF_A_CENT


def _outlook(found: Verification) -> str:
    """A sentence on the study's SIR or net savings if the ratio of verified to estimated savings holds to the end."""
    if found.realization is None or found.net_savings is None:
        return "Those years have no estimated savings, so there is no realization rate."
    words = f"If the realization rate of {percent(found.realization, 1)} holds for the rest of the study, "
    if found.sir is not None and (estimate := found.comparison.ratios.sir) is not None:
        return f"{words}the SIR is {fixed(found.sir, 2)}, against an estimate of {fixed(estimate, 2)}."
    expected = money(found.comparison.net_savings)
    return f"{words}net savings are {money(found.net_savings)}, against an estimate of {expected}."


def _finding(found: Verification) -> Callout:
    verified = found.verified_years
    if short := [each.year for each in verified if _is_short(each)]:
        title = f"Verified savings fall short of the guarantee in {year_words(short)}, by {money(found.shortfall or 0)}"
        return Callout(title + (" in all" if len(short) > 1 else ""), _outlook(found), Tone.CAUTION)
    if tested := [each.year for each in verified if each.guaranteed is not None]:
        title = f"Verified savings meet the guarantee in {year_words(tested)}"
    else:
        saved = money(math.fsum(each.verified or 0 for each in verified))
        title = f"Savings of {saved} are verified in {year_words([each.year for each in verified])}"
    tone = Tone.GOOD if tested or (found.realization or 0) >= 1 else Tone.PLAIN
    return Callout(title, _outlook(found), tone if (found.net_savings or 0) > 0 else Tone.CAUTION)


def _tiles(found: Verification) -> Tiles:
    tiles = [("Realization rate", Figure(found.realization, "percent", 1))]
    if found.shortfall is not None:
        tiles.append(("Shortfall to date", Figure(found.shortfall)))
    tiles.append(("Net savings at that rate", Figure(found.net_savings)))
    if found.comparison.ratios.sir is not None:
        tiles.append(("SIR at that rate", Figure(found.sir, "number", 2)))
    if found.simple_payback is not None:
        tiles.append(("Simple payback at that rate", Figure(found.simple_payback, "years", 1)))
    return Tiles(tiles)


def _chart(found: Verification) -> Chart:
    years = found.years

    def series(name: str, values: Sequence[float | None], look: int) -> list[Series]:
        known = tuple(math.nan if value is None else value for value in values)
        return [Series(name, known, look)] if any(value is not None for value in values) else []

    return Chart(
        title="Verified savings against the estimate" + (" and the guarantee" if found.shortfall is not None else ""),
        description=f"{_finding(found).title}.",
        points=tuple(str(each.year) for each in years),
        bars=(
            *series("Verified", [None if _is_short(each) else each.verified for each in years], 3),
            *series("Verified, with a shortfall", [each.verified if _is_short(each) else None for each in years], 1),
        ),
        lines=(
            *series("Estimated", [each.estimated for each in years], 0),
            *series("Guaranteed", [each.guaranteed for each in years], 1),
        ),
        point_title="Year" if years[0].year else "Year (0 is construction)",
        value_title=found.results.project.dollars.label,
    )


def _cells(years: Sequence[VerifiedYear]) -> list[Cell]:
    """Cells of estimated and guaranteed savings, payments, verified savings and shortfall, summed; then realization."""
    sums = {}
    for name in (*Column, "shortfall"):
        known = [amount for each in years if (amount := getattr(each, name)) is not None]
        sums[name] = math.fsum(known) if known else None
    estimated, verified = sums[Column.ESTIMATED], sums[Column.VERIFIED]
    rate = verified / estimated if verified is not None and estimated and estimated > 0 else None
    return [*map(Figure, sums.values()), Figure(rate, "percent", 1)]


def _table(found: Verification) -> Table:
    project, verified = found.results.project, found.verified_years
    last = max((each.year for each in verified), default=found.years[-1].year)
    rows = [
        Row([year_name(project, each.year), *_cells([each])], Weight.FLAGGED if _is_short(each) else Weight.NORMAL)
        for each in found.years
        if each.year <= last
    ]
    if verified:
        rows.append(Row(["Years verified", *_cells(verified)], Weight.TOTAL))
    if later := [each for each in found.years if each.year > last]:
        rows.append(Row([f"To come: {year_words([each.year for each in later])}", *_cells(later)]))
    headers = ["Year", "Estimated", "Guaranteed", "Payments", "Verified", "Shortfall", "Realization"]
    return Table(headers, rows).without_empty_columns()


def _note(found: Verification) -> Paragraph:
    results, record = found.results, found.record
    words = [f"Savings are in energy, water and OM&R, in {results.project.dollars.label.lower()}."]
    words.append("The realization rate is verified over estimated savings, in the years verified.")
    if found.shortfall is not None:
        words.append(
            "A shortfall is a year's guarantee less its verified savings, and no other year makes it up. "
            "Net savings count nothing that the contractor repays."
        )
    verified = (year for year, amount in enumerate(record.verified) if amount is not None)
    if late := [year for year in verified if year >= len(found.every_year)]:
        words.append(f"The savings verified in {year_words(late)} are after the study, and are not counted.")
    if record.source:
        words.append(f"Source: {source_words(record.source)}")
    return Paragraph.muted(*words)


def verified_blocks(found: Verification) -> list[Block]:
    if not found.verified_years:
        return [NOTHING_VERIFIED, *([_table(found)] if found.years else [])]
    return [_finding(found), _tiles(found), _chart(found), _table(found), _note(found)]


def request_note(results: Results) -> list[Block]:
    """A note that an ERCIP request's current SIR and payback rest on verified savings, or nothing if they don't."""
    if not (found := verified_for_request(results)) or found.realization is None:
        return []
    years, rate = year_words([each.year for each in found.verified_years]), percent(found.realization, 1)
    words = f"The current SIR and payback rest on the savings verified in {years}, which are {rate} of the estimate."
    return [Paragraph.muted(f"{words} Other years are taken at that rate. The ECIP sheet shows the estimate.")]


def verified_section(results: Results) -> list[Block]:
    """The section on verified savings, which is empty unless some alternative has them."""
    blocks: list[Block] = []
    for found in verifications(results):
        if not results.ecip:
            blocks.append(Heading(title_of(found.comparison), 2))
        blocks += verified_blocks(found)
    return blocks
