"""Tax depreciation schedules, in percent of the cost a year (26 USC 168), as EnergyPlus lists them.

The MACRS rows follow the half-year convention, as in Table A-1 of IRS Publication 946. The straight-line rows are for
buildings placed in service in the middle of June.
"""

from blcc_desktop.model.choices import Choice


class Depreciation(Choice):
    NONE = "none", "None"
    MACRS_3 = "macrs-3", "MACRS, 3 years"
    MACRS_5 = "macrs-5", "MACRS, 5 years"
    MACRS_7 = "macrs-7", "MACRS, 7 years"
    MACRS_10 = "macrs-10", "MACRS, 10 years"
    MACRS_15 = "macrs-15", "MACRS, 15 years"
    MACRS_20 = "macrs-20", "MACRS, 20 years"
    STRAIGHT_27 = "straight-line-27", "Straight line, 27.5 years"
    STRAIGHT_31 = "straight-line-31", "Straight line, 31.5 years"
    STRAIGHT_39 = "straight-line-39", "Straight line, 39 years"
    STRAIGHT_40 = "straight-line-40", "Straight line, 40 years"


_PERCENTS: dict[Depreciation, tuple[float, ...]] = {
    Depreciation.NONE: (),
    Depreciation.MACRS_3: (33.33, 44.45, 14.81, 7.41),
    Depreciation.MACRS_5: (20, 32, 19.2, 11.52, 11.52, 5.76),
    Depreciation.MACRS_7: (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    Depreciation.MACRS_10: (10, 18, 14.4, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    Depreciation.MACRS_15: (5, 9.5, 8.55, 7.7, 6.93, 6.23, 5.9, *(5.9, 5.91) * 4, 2.95),
    Depreciation.MACRS_20: (3.75, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, *(4.462, 4.461) * 6, 2.231),
    Depreciation.STRAIGHT_27: (1.97, *(3.636,) * 8, *(3.637, 3.636) * 9, 3.485),
    Depreciation.STRAIGHT_31: (1.72, *(3.175,) * 6, *(3.174, 3.175) * 12, 3.042),
    Depreciation.STRAIGHT_39: (1.391, *(2.564,) * 38, 1.177),
    Depreciation.STRAIGHT_40: (1.354, *(2.5,) * 39, 1.146),
}

SCHEDULES: dict[Depreciation, tuple[float, ...]] = {
    method: tuple(percent / 100 for percent in percents) for method, percents in _PERCENTS.items()
}
"""The share of a cost deducted in each year from the year of purchase, by method. Except for NONE, they sum to 1."""
