import pytest
from pypdf import PdfReader

from blcc_desktop.engine.calculate import calculate
from blcc_desktop.formats.projects import open_project
from blcc_desktop.model.choices import Module
from blcc_desktop.model.costs import Energy, Investment, OneOff, Yearly
from blcc_desktop.model.modules import MODULES
from blcc_desktop.text.wording import long_date, money
from tests.support import SHARED, cents, needs_shared, upv


def begin(user, module, **dates):
    user.click(f"New {MODULES[module].short_name} study")
    user.fill(name="Test study", location="Virginia")
    user.click("Next")
    user.fill(**{"base_date": "April 1, 2022", "study": "10y", **dates})
    user.click("Next")


def finish(user):
    """Gives the saved file's results, and the PDF's text."""
    user.click("Next")
    saved = user.file("study.lcca")
    user.click("Save")
    pdf = user.file("report.pdf")
    user.click("Export PDF")
    return calculate(open_project(saved)), "".join(page.extract_text() for page in PdfReader(pdf).pages)


@pytest.mark.parametrize(
    ("module", "factor"),
    [
        (Module.FEMP, upv(0.03, 10)),
        (Module.FINANCED, upv(0.03, 10)),
        (Module.OMB, upv(-0.011, 10)),
        (Module.MILCON_ENERGY, upv(0.03, 10) * 1.03**0.5),
        (Module.MILCON_NON_ENERGY, upv(-0.011, 10) * 0.989**0.5),
    ],
)
def test_from_an_empty_start_to_a_file_and_a_pdf(user, module, factor):
    rules = MODULES[module]
    begin(user, module)
    user.select(rules.first_alternatives[0])
    user.click(f"Add {rules.kind_name(Yearly)}")
    user.fill(amount="$10,000")
    user.select(rules.first_alternatives[1])
    if rules.is_financed:
        user.click("Add Contract payment")
        user.fill(amount="4k")
    else:
        user.click("Add Capital component")
        user.fill(amount="50k", life="10 years")
    results, text = finish(user)
    saved = 6000 * factor if rules.is_financed else 10_000 * factor - 50_000
    assert results.comparisons[0].net_savings == cents(saved)
    assert (results.project.module, results.project.dollars, results.project.timing) == (
        module,
        rules.dollars,
        rules.timing,
    )
    assert money(saved) in text
    assert ("payments against savings" if rules.is_financed else "Cumulative net savings") in text
    assert money(saved) in user.sees()
    user.click("Finish")
    assert "All costs" in [user.window.view.outline.tree.topLevelItem(k).text(0) for k in range(6)]


def test_the_ecip_wizard(user):
    begin(user, Module.ECIP)
    user.fill(construction="100,000", markup="Shares of construction")
    user.click("Next")
    user.select("Proposed project")
    user.click("Add Energy saving")
    user.fill(quantity="200000", price="0.10", escalation="Follows inflation")
    results, text = finish(user)
    assert results.ecip.discounted_savings == cents(20_000 * upv(0.03, 10) * 1.03**0.5)
    assert results.ecip.simple_payback == pytest.approx(5.8)
    assert "$116,000" in text


@needs_shared
def test_typing_nists_ecip_example_gives_its_figures(user):
    source = open_project(SHARED / "nist" / "blcc5" / "MilconECIP.xml")
    dates = {
        "base_date": long_date(source.base_date),
        "construction": source.construction,
        "study": source.service_period,
    }
    begin(user, Module.ECIP, **dates, basis="Same as BLCC")
    for cost in source.costs:
        if isinstance(cost, Investment):
            user.fill(construction=cost.construction, sioh=cost.sioh, design=cost.design)
            user.click("Next")
            continue
        user.menu("Study", "Add", source.rules.kind_name(type(cost)))
        if isinstance(cost, Energy):
            user.fill(quantity=cost.quantity, price=cost.price, sector=cost.sector.label)
        elif isinstance(cost, OneOff):
            user.fill(amount=cost.amount, start=cost.start)
        else:
            user.fill(
                amount=cost.amount, escalation="A steady real", escalation_rate=cost.escalation.steps[0].value * 100
            )
    _, text = finish(user)
    for figure in ("$298,415", "1.76", "7.95"):
        assert figure in text
        assert figure in user.sees()


@pytest.mark.parametrize(
    ("module", "has", "lacks"),
    [
        (Module.FINANCED, ["At most 40 years", "nominal", "Planning and construction"], ["Purpose"]),
        (Module.OMB, ["Purpose", "OMB's 20"], ["At most"]),
        (Module.ECIP, ["Economic life", "Beneficial occupancy date"], ["Purpose"]),
    ],
)
def test_each_module_has_its_own_fields_and_words(user, module, has, lacks):
    user.click(f"New {MODULES[module].short_name} study")
    user.press("Alt+N")
    user.wait_for("Base date")
    assert [words for words in has + lacks if words in user.sees()] == has


def test_unusable_text_holds_the_step_and_leaves_the_value_alone(user):
    user.click("New FEMP study")
    user.click("Next")
    user.fill(study="12 eons")
    user.click("Next")
    assert "is not a length of time" in user.sees()
    assert "It is still 25 years" in user.sees()
    assert user.project.study.years == 25
