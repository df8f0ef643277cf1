"""EnergyPlus's totals, alone or beside a study's."""

from collections.abc import Sequence

from blcc_desktop.engine.energyplus.records import Reconciliation, Totals
from blcc_desktop.reports.document import Block, Bullets, Facts, Figure, Heading, Paragraph, Row, Table, Weight, cents
from blcc_desktop.text.wording import money


def own_totals(totals: Totals, notes: Sequence[str]) -> list[Block]:
    facts = [("Life-cycle cost", cents(totals.lcc))]
    if totals.after_tax is not None:
        facts.append(("After tax", cents(totals.after_tax)))
    years = [Row([Figure(year, "year"), cents(value)]) for year, value in enumerate(totals.pv_by_year, 1)]
    return [Heading("As EnergyPlus figures it"), Facts(facts), Bullets(notes), Table(["Year", "Present value"], years)]


def _steps_between_totals(run: Reconciliation) -> list[Block]:
    rows = [
        Row(["EnergyPlus", cents(run.theirs)], Weight.SUBTOTAL),
        *(Row([reason.title, cents(reason.amount)]) for reason in run.reasons),
        Row(["This study", cents(run.ours)], Weight.TOTAL),
    ]
    return [Heading(run.name, 3), Table(["Reason", "Present value"], rows)]


def comparison(runs: Sequence[Reconciliation], notes: Sequence[str]) -> list[Block]:
    rows = []
    for run in runs:
        difference = None if run.theirs is None else run.ours - run.theirs
        rows.append(Row([run.name, *map(cents, (run.theirs, run.ours, difference))]))
    blocks: list[Block] = [
        Heading("Life-cycle cost before tax"),
        Table(["Alternative", "EnergyPlus", "This study", "Difference"], rows),
    ]
    if taxed := [f"{run.name}, {money(run.theirs_after_tax, 2)}" for run in runs if run.theirs_after_tax is not None]:
        text = (
            f"After tax, EnergyPlus gives: {'; '.join(taxed)}. That is unreliable: it deducts capital in full when "
            "it is spent, and then takes depreciation back."
        )
        blocks.append(Paragraph.muted(text))
    if notes:
        blocks += [Heading("What did not carry over, or needs a look"), Bullets(notes)]
    if differing := [run for run in runs if run.reasons]:
        explanations = (f"{reason.title}. {reason.explanation}" for run in differing for reason in run.reasons)
        steps = (block for run in differing for block in _steps_between_totals(run))
        blocks += [Heading("Why the totals differ"), *steps, Bullets(list(dict.fromkeys(explanations)))]
    return blocks
