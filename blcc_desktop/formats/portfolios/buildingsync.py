"""The measures of a BuildingSync audit, such as DOE's Audit Template exports. Names are those of schema 2.7."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from blcc_desktop.data.places import letters
from blcc_desktop.data.saving_prices import KILOWATT
from blcc_desktop.data.spellings import find_unit
from blcc_desktop.formats.header_words import find_category, state_in
from blcc_desktop.formats.portfolios.audit import Audit
from blcc_desktop.formats.portfolios.package_totals import with_package_totals
from blcc_desktop.formats.xml_tree import Node, decode_xml, parse_nodes
from blcc_desktop.model.choices import Unit
from blcc_desktop.model.edits import unused_name
from blcc_desktop.model.findings import InputError
from blcc_desktop.model.limits import MAX_AMOUNT, MAX_SPAN_YEARS
from blcc_desktop.model.portfolio.records import Facility, Measure
from blcc_desktop.model.portfolio.savings import Resource, Saving
from blcc_desktop.text.parsing import check_amount, parse_date
from blcc_desktop.text.wording import listed, money, quoted

_ROOT = re.compile(r"<(\w+:)?BuildingSync[\s>]")
_FUELS = {
    Resource.ELECTRICITY: "electricity.*",
    Resource.NATURAL_GAS: "naturalgas",
    Resource.DISTILLATE_OIL: "fueloil(no[12])?|kerosene|diesel",
    Resource.RESIDUAL_OIL: "fueloilno[456].*",
    Resource.LPG: "(liquid)?propane",
    Resource.COAL: "coal.*",
    Resource.STEAM: "districtsteam",
    Resource.CHILLED_WATER: "districtchilledwater",
}
_UNITS = {
    "Wh": (Unit.KWH.label, 1e-3),
    "Btu": (Unit.MMBTU.label, 1e-6),
    "kBtu": (Unit.MMBTU.label, 1e-3),
    "kcf": (Unit.MCF.label, 1.0),
    "Mass ton": (Unit.POUND.label, 2000.0),
    # The schema has these beside kcf and Klbs, and does not say whether they are thousands or millions.
    "MCF": ("MCF of unstated size", 1.0),
    "Mlbs": ("Mlbs of unstated size", 1.0),
}
_PEAKS = tuple(f"{season}PeakElectricityReduction" for season in ("Annual", "Summer", "Winter"))
_CLOSED = ("completed", "mv", "verified", "unsatisfactory", "discarded")
"""The values of ImplementationStatus for a measure that is built already, or never will be."""
_PLACEHOLDER = re.compile(
    r"(?i)\W*(tbd|tba|n/?a|none|null|other|unknown|unnamed|untitled|(measure|ecm|eem)\W*\d*)?\W*"
    r"|.*[0-9a-f]{8}-[0-9a-f]{4}-.*"
)
_UNCOUNTED = {
    "ResidualValue": "residual value",
    "CapitalReplacementCost": "replacement cost",
    "MVCost": "yearly M&V cost",
    "EquipmentDisposalAndSalvageCosts": "net cost of disposal",
    "RecurringIncentives": "yearly incentive",
    "OtherFinancialIncentives": "other incentive",
    "ImplementationPeriodCostSavings": "saving during construction",
    "NPVofTaxImplications": "value of tax effects",
}
"""Words for each tag whose amount is not counted, since screening has no place for it or the schema gives no date."""
_RESULTS = (
    "NetPresentValue", "LifeCycleSavingsEnergyCost", "LifeCycleSavingsWaterCost", "LifeCycleSavingsAncillaryCost",
)  # fmt: skip


def is_buildingsync(raw: bytes) -> bool:
    return bool(_ROOT.search(raw[:20_000].replace(b"\0", b"").decode("latin-1")))


def _text(node: Node | None, path: str) -> str:
    return " ".join((node.findtext(path) or "").split()) if node is not None else ""


def _number(tag: str, *nodes: Node | None) -> float | None:
    """The number in the element `tag`, from the first of `nodes` that has one."""
    text = next(filter(None, (_text(node, tag) for node in nodes)), "")
    with contextlib.suppress(ValueError):
        if not text or abs(float(text)) <= MAX_AMOUNT:
            return float(text) if text else None
    raise InputError(f"<{tag}> {quoted(text)} is not a number that can be used.")


def _sum(tags: tuple[str, ...], *nodes: Node | None) -> float:
    return check_amount(sum(_number(tag, *nodes) or 0.0 for tag in tags))


def _fuel(node: Node) -> Saving:
    name, unit = letters(_text(node, "EnergyResource")), _text(node, "ResourceUnits")
    resource = next((each for each, names in _FUELS.items() if re.fullmatch(names, name)), Resource.OTHER)
    known = find_unit(unit)
    label, scale = _UNITS.get(unit) or (known.label if known else unit or "unknown unit", 1.0)
    return Saving(
        resource=resource,
        quantity=check_amount(scale * (_number("AnnualSavingsNativeUnits", node) or 0.0)),
        unit=label,
        escalation=resource.starting_escalation,
    )


def _savings(node: Node) -> Measure:
    """A measure that holds only the utility savings of one analysis or package."""
    fuels = [_fuel(each) for each in node.iterfind("AnnualSavingsByFuels/AnnualSavingsByFuel")]
    savings, total = [each for each in fuels if each.quantity], _number("AnnualSavingsCost", node)
    demand, water = _number("AnnualDemandSavingsCost", node), _number("AnnualWaterCostSavings", node)
    only = fuels[0] if len(fuels) == 1 else Saving(resource=Resource.UNNAMED)
    if not savings and (site := _number("AnnualSavingsSiteEnergy", node)):
        savings = [only.replace(quantity=site, unit=Unit.MMBTU.label)]
    elif not savings and total and len(fuels) == 1:
        savings = [only.replace(dollars=total - (demand or 0.0) - (water or 0.0))]
    if demand:
        peak = next(filter(None, (_number(tag, node) for tag in _PEAKS)), 0.0)
        savings.append(Saving(resource=Resource.DEMAND, quantity=peak, unit=KILOWATT, dollars=demand))
    if (gallons := _number("AnnualWaterSavings", node) or 0.0) or water:
        savings.append(Saving(resource=Resource.WATER, quantity=gallons, unit=Unit.GALLON.label, dollars=water))
    measure = Measure(savings=tuple(savings))
    return measure.with_total(total) if total else measure


def _figures(analyses: Sequence[Node]) -> Measure:
    """A measure with only the analyses' savings and incentives. The earliest wins, but savings in dollars go first."""
    found = list(map(_savings, analyses))
    best = max(found, key=lambda each: (each.has_dollars, bool(each.savings)), default=Measure())
    return best.replace(
        incentive=_sum(("FundingFromIncentives", "FundingFromTaxCredits"), *analyses),
        om_savings=_sum(("OMCostAnnualSavings", "OtherCostAnnualSavings"), *analyses),
    )


def _name(node: Node) -> str:
    """The first of a measure's names that is more than a placeholder."""
    names = [_text(node, path) for path in ("CustomMeasureName", "LongDescription", ".//MeasureName")]
    real = (name for name in names if not _PLACEHOLDER.fullmatch(name))
    return next(real, "") or next(filter(None, names), node.get("ID", "Measure"))


def _measure(node: Node, in_packages: Sequence[Node]) -> Measure:
    """Read one <Measure>. `in_packages` holds the analyses that packages give under this measure's ID."""
    cost = _number("MeasureTotalFirstCost", node)
    parts = [_number(tag, node) for tag in ("MeasureInstallationCost", "MeasureMaterialCost")]
    life = _number("UsefulLife", node)
    if life and not 1 / 12 <= life <= MAX_SPAN_YEARS:
        raise InputError(f"<UsefulLife> {life:g} is not a life in years.")
    category = node.find("TechnologyCategories/TechnologyCategory/*")
    return _figures([*node.iterfind("MeasureSavingsAnalysis"), *in_packages]).replace(
        name=_name(node),
        category=None if category is None else find_category(category.tag),
        investment=check_amount(sum(filter(None, parts))) if not cost and any(parts) else cost,
        life=life or None,
    )


def _facility(place: Node, site: Node | None, dates: list[str]) -> Facility:
    areas = [area for each in (place, site) if each is not None for area in each.iterfind("FloorAreas/FloorArea")]
    gross = next((area for area in areas if _text(area, "FloorAreaType") == "Gross"), None)
    facility = Facility(
        name=_text(place, "PremisesName") or _text(site, "PremisesName") or place.get("ID", ""),
        agency=_text(place, ".//FederalBuilding/Agency"),
    )
    with contextlib.suppress(InputError, ValueError):
        facility = facility.replace(square_feet=_number("FloorAreaValue", gross))
        facility = facility.replace(completed=max(map(parse_date, dates)))
    return facility


class _FacilityReader:
    """Reads one <Facility> into an audit."""

    def __init__(self, root: Node, audit: Audit) -> None:
        self._root, self._audit = root, audit
        self._nodes = root.findall("Measures/Measure")
        self._by_id = {node.get("ID"): node for node in self._nodes}
        self._measures: dict[Node, Measure] = {}
        self._closed = {node for node in self._nodes if _text(node, "ImplementationStatus").lower() in _CLOSED}
        packages = [
            (_text(scenario, "ScenarioName") or "Package", package)
            for scenario in root.iter("Scenario")
            for package in scenario.iterfind("ScenarioType/PackageOfMeasures")
        ]
        self._packages = sorted(packages, key=lambda each: len(self._members(each[1])))
        """Each package's name and element, smallest first, since a small package says most about each measure."""

    def _members(self, package: Node) -> list[Node]:
        ids = dict.fromkeys(each.get("IDref") for each in package.iterfind("MeasureIDs/MeasureID"))
        return [self._by_id[k] for k in ids if k in self._by_id]

    def read(self, first_number: int) -> None:
        analyses: dict[str | None, list[Node]] = defaultdict(list)
        for _, package in self._packages:
            for each in package.iterfind("MeasureIDs/MeasureID"):
                analyses[each.get("IDref")] += each.findall("MeasureSavingsAnalysis")
        places = {node: f"Measure {number}" for number, node in enumerate(self._nodes, first_number)}
        for node, place in places.items():
            try:
                self._measures[node] = _measure(node, analyses[node.get("ID")])
            except InputError as error:
                if node not in self._closed:
                    self._audit.errors.append(f"{place}, {quoted(_name(node))}: {error}")
        self._apply_packages()
        for node, facility, state in self._sites():
            if node in self._measures and node not in self._closed:
                self._audit.add(self._measures[node].replace(facility=facility.name, state=state), places[node])
                if facility not in self._audit.facilities:
                    self._audit.facilities.append(facility)

    def _sites(self) -> Iterator[tuple[Node, Facility, str]]:
        """Each measure, with the building that it is linked to and that building's state."""
        root = self._root
        sites = root.findall("Sites/Site")
        premises = {each.get("ID"): (each, s) for s in sites for each in (s, *s.iterfind("Buildings/Building"))}
        buildings = [pair for pair in premises.values() if pair[0].tag == "Building"]
        only = next(iter(buildings if len(buildings) == 1 else premises.values()), (root, None))
        dates = [each.text or "" for each in root.iterfind(".//AuditDate/Date")]
        for node in self._nodes:
            linked = [
                premises[k] for each in node.iterfind("LinkedPremises//*") if (k := each.get("IDref")) in premises
            ]
            where, site = linked[0] if linked and len(buildings) > 1 else only
            state = state_in(_text(where, "Address/State") or _text(site, "Address/State"))
            yield node, _facility(where, site, dates), state

    def _apply_packages(self) -> None:
        """Share each package's totals among its measures. A measure takes from only one package."""
        used: set[Node] = set()
        for name, package in self._packages:
            members = self._members(package)
            try:
                totals = _figures([package]).replace(name=name, investment=_number("PackageFirstCost", package))
            except InputError as error:
                self._audit.errors.append(f"The package {quoted(name)}: {error}")
                continue
            if totals == Measure(name=name, investment=None) or (members and self._closed.issuperset(members)):
                continue
            if why := self._apply(totals, members, used):
                cost = f", with a first cost of {money(totals.investment)}," if totals.investment else ""
                self._audit.notes.append(f"The package {quoted(name)}{cost} was not used: {why}.")
            else:
                used.update(members)

    def _apply(self, totals: Measure, members: Sequence[Node], used: set[Node]) -> str:
        """Put a package's totals into its measures and return "", or else return why the package can't be used."""
        if not members:
            return "it names no measure"
        if not used.isdisjoint(members):
            return "its measures take their figures from another package"
        if not self._measures.keys() >= set(members):
            return "one of its measures could not be read"
        taken = (each.bundle for each in (*self._audit.measures, *self._measures.values()))
        totals = totals.replace(bundle=unused_name(totals.name, taken))
        measures, notes = with_package_totals([self._measures[node] for node in members], totals)
        if measures[0].bundle and not self._closed.isdisjoint(members):
            return "its figures can't be told from those of a measure that is completed or discarded"
        self._measures.update(zip(members, measures, strict=True))
        self._audit.notes += notes
        return ""


def _lacks(measure: Measure) -> Iterator[str]:
    if measure.investment is None:
        yield "a first cost"
    if measure.life is None:
        yield "a life, so the portfolio's period is used"
    if not (measure.bundle or measure.om_savings or measure.has_dollars):
        yield "savings in dollars"
    if measure.technology is None:
        yield "a technology category"
    if not measure.state:
        yield "a state"


def _notes_on_lacks(measures: Sequence[Measure]) -> Iterator[str]:
    lacking = defaultdict(list)
    for measure in measures:
        for lack in _lacks(measure):
            lacking[lack].append(quoted(measure.name))
    for lack, names in lacking.items():
        yield f"For {'each measure' if len(names) == len(measures) else listed(names, most=5)}, the file lacks {lack}."


def _notes_on_status(root: Node) -> Iterator[str]:
    names = defaultdict(list)
    for node in root.iterfind(".//Measures/Measure"):
        status = _text(node, "ImplementationStatus")
        if status.lower() in _CLOSED:
            names[f"Left out, since the status is {status}"].append(quoted(_name(node)))
        elif status in ("Initiated", "In Progress"):
            names[f"Ranked, though the status is {status}"].append(quoted(_name(node)))
        elif _text(node, "Recommended") in ("false", "0"):
            names["Ranked, though the auditor does not recommend it"].append(quoted(_name(node)))
    return (f"{words}: {listed(found, most=5)}." for words, found in names.items())


def _notes_on_uncounted_money(root: Node) -> Iterator[str]:
    def amounts(node: Node, tag: str) -> list[float]:
        with contextlib.suppress(InputError):
            return list(filter(None, (_number(".", each) for each in node.iter(tag))))
        return []

    owners = [(node, _name(node)) for node in root.iterfind(".//Measures/Measure")]
    owners += [(node, _text(node, "ScenarioName") or "Package") for node in root.iter("Scenario")]
    for tag, words in _UNCOUNTED.items():
        if found := [f"{money(amount)} for {quoted(name)}" for node, name in owners for amount in amounts(node, tag)]:
            yield f"The {words} in <{tag}> was not counted: {listed(found, most=5)}."
    if results := [f"<{tag}>" for tag in _RESULTS if any(amounts(node, tag) for node, _ in owners)]:
        yield f"The audit's own results in {listed(results)} were not used."


def read_buildingsync(raw: bytes) -> Audit:
    root, audit, count = parse_nodes(decode_xml(raw)), Audit(), 0
    for node in root.iter():
        node.tag = node.tag.rpartition("}")[2]
    for facility in root.findall("Facilities/Facility") or [root]:
        _FacilityReader(facility, audit).read(count + 1)
        count += len(facility.findall("Measures/Measure"))
    statuses = list(_notes_on_status(root))
    if not audit.measures:
        raise InputError(" ".join(["The audit has no <Measure> that can be ranked.", *audit.errors[:3], *statuses]))
    audit.notes[:0] = [*statuses, *_notes_on_uncounted_money(root), *_notes_on_lacks(audit.measures)]
    audit.note_unprojected_fuels()
    return audit
