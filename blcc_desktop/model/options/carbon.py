"""An optional price on carbon, which is always kept apart from the federal life-cycle cost."""

from typing import Annotated

from msgspec import Meta

from blcc_desktop.model.choices import CarbonPath
from blcc_desktop.model.editions import Year
from blcc_desktop.model.limits import MAX_SCHEDULE_STEPS
from blcc_desktop.model.record import Amount, Factor, Record, Worked


class YearValue(Record, frozen=True):
    """One year's value in a `YearPath`. Values are interpolated linearly between points, and flat beyond the ends."""

    year: Year
    value: Amount


YearPath = Annotated[tuple[YearValue, ...], Meta(max_length=MAX_SCHEDULE_STEPS)]


def _every_five_years(*prices: float) -> YearPath:
    return tuple(YearValue(2020 + 5 * k, float(price)) for k, price in enumerate(prices))


# Interagency Working Group on Social Cost of Greenhouse Gases, February 2021; withdrawn in 2025.
# 2020 dollars a tonne of CO2.
INTERAGENCY_PATHS = {
    CarbonPath.IWG_5: _every_five_years(14, 17, 19, 22, 25, 28, 32),
    CarbonPath.IWG_3: _every_five_years(51, 56, 62, 67, 73, 79, 85),
    CarbonPath.IWG_3_HIGH: _every_five_years(152, 169, 187, 206, 225, 242, 260),
}


class Carbon(Worked, frozen=True, kw_only=True):
    path: CarbonPath = CarbonPath.NONE
    own_prices: YearPath = ()
    """The user's own carbon prices, in base-date dollars a tonne."""
    price_level: Factor = 1.0
    """The factor that converts the interagency carbon prices from 2020 dollars to base-date dollars."""
    grid_index: YearPath = ()
    """A multiplier on electricity's emission factors. Empty means that they never change."""

    @property
    def prices(self) -> YearPath:
        """The carbon prices in use, in base-date dollars a tonne. The path is empty if there is no price."""
        if self.path is CarbonPath.OWN:
            return self.own_prices
        points = INTERAGENCY_PATHS.get(self.path, ())
        return tuple(YearValue(point.year, point.value * self.price_level) for point in points)
