from blcc_desktop.engine.review import inputs
from blcc_desktop.model.choices import Fuel, Unit


def discount_rate_doubt(rate: float | None) -> str:
    return str(inputs.discount_rate_doubt(rate) or "")


def rate_doubt(*rates: float) -> str:
    return str(inputs.rate_doubt(*rates) or "")


def price_doubt(fuel: Fuel, unit: Unit, dollars: float) -> str:
    return str(inputs.price_doubt(fuel, unit, dollars) or "")
