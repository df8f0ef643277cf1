"""What a study asks about its own certainty: sensitivity, break-even, scenarios and Monte Carlo."""

import math
from collections.abc import Callable
from typing import Annotated

from msgspec import Meta, field

from blcc_desktop.model.choices import Choice, Fuel
from blcc_desktop.model.limits import MAX_DRAWS, MAX_SCHEDULE_STEPS
from blcc_desktop.model.record import Amount, Record, Share, Worked

SCALE = "scale"
"""The `Lever.field` for a multiplier on all of a cost's amounts, which acts as a change in its usage does."""
ESCALATION = "escalation"
"""The `Lever.field` for an amount that is added to each of a cost's real rates of escalation."""
PRICE_LEVEL = "price_level"
"""The `Lever.field` for a multiplier on every unit price of a fuel."""


class Lever(Record, frozen=True):
    """An input that can be varied: a field of a cost, or of the project if `item` is None. Spans are in years."""

    item: int | None
    field: str
    fuel: Fuel | None = None
    """A fuel whose costs all vary together, in place of `item`, since all alternatives face one market."""


class Shape(Choice):
    TRIANGULAR = "triangular", "Low, likely, high"
    UNIFORM = "uniform", "Anywhere from low to high"
    NORMAL = "normal", "Normal"
    LOG_NORMAL = "log-normal", "Log-normal"
    EXPONENTIAL = "exponential", "Exponential"
    BETA = "beta", "Beta"
    WEIBULL = "weibull", "Weibull"
    DISCRETE = "discrete", "A few listed values"
    BINOMIAL = "binomial", "Binomial"


PARAMETERS: dict[Shape, tuple[str, ...]] = {
    Shape.TRIANGULAR: ("Low", "Likely", "High"),
    Shape.UNIFORM: ("Low", "High"),
    Shape.NORMAL: ("Mean", "Standard deviation"),
    Shape.LOG_NORMAL: ("Mean of ln", "Deviation of ln"),
    Shape.EXPONENTIAL: ("Mean",),
    Shape.BETA: ("Alpha", "Beta", "Low", "High"),
    Shape.WEIBULL: ("Shape", "Scale"),
    Shape.BINOMIAL: ("Trials", "Chance of each"),
}
"""The names of each shape's parameters. A discrete distribution's parameters are its values."""


class Distribution(Record, frozen=True):
    shape: Shape
    parameters: Annotated[tuple[Amount, ...], Meta(max_length=MAX_SCHEDULE_STEPS)]
    weights: Annotated[tuple[Amount, ...], Meta(max_length=MAX_SCHEDULE_STEPS)] = ()

    def scaled(self, factor: float, times_factor: Callable[[float], float]) -> "Distribution":
        """The distribution of the variable times a positive `factor`. `times_factor` scales, and may round, a value."""
        parameters = list(self.parameters)
        if self.shape is Shape.LOG_NORMAL:
            parameters[:1] = [mean + math.log(factor) for mean in parameters[:1]]
        else:
            # The leading parameters of these shapes have no unit.
            first = {Shape.BETA: 2, Shape.WEIBULL: 1, Shape.BINOMIAL: 2}.get(self.shape, 0)
            parameters[first:] = map(times_factor, parameters[first:])
        return self.replace(parameters=tuple(parameters))


class Uncertainty(Record, frozen=True):
    lever: Lever
    distribution: Distribution
    group: str = ""
    """The name of a group of inputs that move together, or empty for an input that moves alone."""


class Setting(Record, frozen=True):
    lever: Lever
    value: Amount


class Scenario(Record, frozen=True):
    name: str
    settings: tuple[Setting, ...]


class BreakEvenQuestion(Record, frozen=True):
    """A request for the value of one input at which two alternatives cost the same."""

    lever: Lever
    alternative: int
    against: int


class Risk(Worked, frozen=True, kw_only=True):
    sensitivity: bool = False
    swing: Share = 0.25
    escalation_swing: Share = 0.01
    break_evens: tuple[BreakEvenQuestion, ...] = field(default=(), name="ties")
    scenarios: tuple[Scenario, ...] = ()
    uncertainties: tuple[Uncertainty, ...] = ()
    spread: Share = 0.0
    """The fraction by which Monte Carlo varies each cost's size either way, in a triangular distribution."""
    rate_spread: Share = 0.0
    """How far Monte Carlo varies the discount rate and escalation rates either way, triangularly: 0.01 is one point."""
    correlation: Share = 1.0
    """The correlation between the inputs of one group."""
    draws: Annotated[int, Meta(ge=1, le=MAX_DRAWS)] = 10_000
    seed: Annotated[int, Meta(ge=0, le=10**15)] = 1

    @property
    def is_uncertain(self) -> bool:
        return bool(self.uncertainties or self.spread or self.rate_spread)

    def without(self, gone: set[int]) -> "Risk":
        """These settings without anything that refers to the costs and alternatives with these ids."""
        return self.replace(
            break_evens=tuple(
                question
                for question in self.break_evens
                if not gone & {question.lever.item, question.alternative, question.against}
            ),
            scenarios=tuple(
                scenario.replace(settings=tuple(each for each in scenario.settings if each.lever.item not in gone))
                for scenario in self.scenarios
            ),
            uncertainties=tuple(each for each in self.uncertainties if each.lever.item not in gone),
        )
