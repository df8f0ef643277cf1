"""The calculation bases, as a table of rules. docs/method.md explains each."""

from dataclasses import dataclass, replace

from blcc_desktop.model.choices import Basis, Timing


@dataclass(frozen=True, kw_only=True)
class BasisRules:
    counts_days: bool
    """Whether years are days / 365.25, and every period stops a day short. Otherwise years are months / 12."""
    prorates_part_years: bool
    prices_step_in_april: bool
    """Whether DOE's escalation rates change each 1 April, and not on the base date's anniversaries."""
    credits_unbought_replacements: bool
    blank_life_lasts: bool
    """Whether an asset with no life given lasts the study. Otherwise it is sold on the day it enters service."""
    recounts_implied_months: bool
    """Whether a `start_implied` replacement falls a day later for each month past the whole years of its start."""
    prices_at_year_end: bool = False
    """Whether an amount takes the price at the end of its year, even if it is discounted from the middle."""
    program: str = ""
    """The program whose figures this basis repeats to the cent, if there is one."""
    timings: tuple[Timing, ...]
    """The discounting conventions that the window offers on this basis."""


BASES: dict[Basis, BasisRules] = {
    Basis.BLCC5: BasisRules(
        counts_days=True,
        prorates_part_years=False,
        prices_step_in_april=True,
        credits_unbought_replacements=True,
        blank_life_lasts=False,
        recounts_implied_months=True,
        program="BLCC 5.3",
        timings=(Timing.END, Timing.MID, Timing.MID_ALL, Timing.START),
    ),
    Basis.HANDBOOK: BasisRules(
        counts_days=False,
        prorates_part_years=True,
        prices_step_in_april=False,
        credits_unbought_replacements=False,
        blank_life_lasts=True,
        recounts_implied_months=False,
        timings=tuple(Timing),
    ),
}
BASES[Basis.CALENDAR] = replace(BASES[Basis.HANDBOOK], prices_step_in_april=True)
BASES[Basis.WEB] = replace(
    BASES[Basis.HANDBOOK], prices_at_year_end=True, program="Web BLCC", timings=(Timing.END, Timing.MID_ALL)
)
