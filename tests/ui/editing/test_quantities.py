"""Starting points, the site's prices, typical lives and sources, by clicks and keys."""

from PySide6.QtWidgets import QComboBox

from blcc_desktop.model.choices import Residual
from blcc_desktop.model.costs import Energy, Replacement
from blcc_desktop.model.record import Source
from blcc_desktop.model.span import Span
from blcc_desktop.ui.editors.schedules.descriptions import projection_as_schedule


def start(user, job):
    user.click("New FEMP study")
    user.fill(location="Ohio", start_from=job)


def to_costs(user):
    user.click("Next")
    user.click("Next")


def prices(user):
    return [cost.price for cost in user.project.costs if isinstance(cost, Energy)]


def test_every_alternative_follows_the_sites_price_until_it_has_its_own(user):
    start(user, "Lighting")
    user.click("Electricity")
    user.fill(price="0.115", price_source="Utility bill, May 2026")
    assert prices(user) == [0.115, 0.115]
    assert user.project.costs[0].price_source == Source("Utility bill", "2026-05")
    to_costs(user)
    user.select("Electricity", 1)
    assert "Controls cut the hours" in user.sees()
    user.fill(price="0.09")
    assert prices(user) == [0.115, 0.09]
    assert user.find(QComboBox, "follows_site").currentText() == "Another supplier's"
    user.click("Use this price site-wide")
    assert prices(user) == [0.09, 0.09]


def test_the_sites_rates_by_year_start_from_does_projection(user):
    start(user, "Lighting")
    user.click("Electricity")
    with user.answering("OK"):
        user.fill(escalation="Rates that vary")
    assert user.project.site_prices[0].escalation == projection_as_schedule(user.project, Energy())
    assert len(user.project.site_prices[0].escalation.steps) > 1


def test_a_typical_life_brings_its_source_replacement_and_residual_value(user):
    start(user, "Chiller replacement")
    to_costs(user)
    user.select("Chiller")
    user.fill(amount="200k", residual_share="2500000")
    assert "looks like dollars" in user.sees()
    assert user.project.costs[3].residual_share == 0

    def pick(equipment, expected):
        def answer():
            user.fill(equipment=equipment)
            assert expected in user.sees()
            user.click("Use this life")

        with user.answering(answer):
            user.click("Typical lives")
        return [cost for cost in user.project.costs if isinstance(cost, Replacement) and cost.component]

    (again,) = pick("Chiller", "75% of its life is left at the end, worth $150,000")
    assert (again.amount, again.start, again.residual) == (200_000, Span(20), Residual.STRAIGHT_LINE)
    assert "PNNL" in user.project.costs[3].life_source.text
    user.fill(amount="180k")
    (again,) = pick("Fuel cell", "after 10 years and 20 years")
    assert (again.amount, again.repeat) == (180_000, Span(10))
    assert not pick("Generator", "needs no replacement")
    user.fill(life="35")
    assert not user.project.costs[3].life_source


def test_ones_own_starting_point_is_saved_offered_and_removed(user):
    start(user, "Solar PV")
    to_costs(user)
    user.select("PV system")
    user.fill(amount="90k")
    user.click("Back")
    user.click("Back")
    with user.answering("Cancel"):
        user.fill(start_from="Lighting")
    assert user.find(QComboBox, "start_from").currentText() == "Solar PV"

    def save():
        user.fill(Name="Roof: A/B")
        user.click("Save")

    with user.answering(save):
        user.menu("File", "Save as a starting point")
    with user.answering("Don't save"):
        user.press("Ctrl+W")
    start(user, "Roof: A/B")
    assert [(cost.name, cost.amount) for cost in user.project.costs[1:2]] == [("PV system", 0)]
    with user.answering("Remove"):
        user.click("Remove this starting point")
    assert user.find(QComboBox, "start_from").findText("Roof: A/B (yours)") < 0
