"""An E3 request, read and checked. A BCN is a benefit, a cost or a non-monetary item."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from blcc_desktop.engine.risk import distributions
from blcc_desktop.formats.json_fields import Fields, flag, number, one_of, rate, refuse, several, text, whole
from blcc_desktop.model.choices import Category, Reach, Timing
from blcc_desktop.model.findings import InputError, naming
from blcc_desktop.model.limits import MAX_ALTERNATIVES, MAX_E3_STEPS, MAX_LEDGER_ROWS
from blcc_desktop.model.options.risk import Distribution, Shape

Variable = tuple[int | None, str]
"""A request's input: a BCN's id, or None for the analysis as a whole, and the field's name as E3 spells it."""
WHOLE_TARGETS = {
    "studyPeriod": "steps",
    "initialOccurrence": "first",
    "life": "life",
    "recur.end": "end",
    "recur.interval": "interval",
}
"""E3's names for its whole-number variables, each mapped to its field of `Request` or `Bcn`."""
_VARIABLE = re.compile(
    r"analysisObject\.(discountRateReal|discountRateNominal|studyPeriod)"
    r"|bcnObjects(?:\.(-?\d{1,18})|\[(-?\d{1,18})\])\.(quantity|quantityValue|initialOccurrence|life|recur\.end|recur\.interval)"
)
_VERSION_1_KEYS = {"objToReport": "outputObjects", "baseAlt": "baseAlternative"}
_TIMINGS = one_of({"END_OF_YEAR": Timing.END, "MID_YEAR": Timing.MID, "CONTINUOUS": Timing.CONTINUOUS})
_STEP_NAMES = one_of({"YEAR": "year", "QUARTER": "quarter", "MONTH": "month", "DAY": "day"})
_TYPES = one_of({"COST": None, "BENEFIT": Category.BENEFIT, "NON_MONETARY": Category.NON_MONETARY})
_REACHES = one_of({"DIRECT": Reach.DIRECT, "INDIRECT": Reach.INDIRECT, "EXTERNALITY": Reach.EXTERNAL})
_COMPOUNDS = one_of({"PERCENT_DELTA": True, "YEAR_BY_YEAR": False})
_DIFFERENCES = one_of(
    {
        prefix + name: (signs, name == "PERCENT")
        for prefix, signs in (("", (1, -1)), ("POSITIVE_", (1,)), ("NEGATIVE_", (-1,)))
        for name in ("GROSS", "PERCENT")
    }
)
_SHAPES = one_of(
    {shape.name: shape for shape in Shape}
    | {
        "GAUSSIAN": Shape.NORMAL,
        "RECTANGULAR": Shape.UNIFORM,
        "EXTREME_VALUE_TYPE_III": Shape.WEIBULL,
        "ENUMERATED": Shape.DISCRETE,
    }
)


@dataclass(frozen=True)
class Variation:
    compounds: bool
    """Whether the values are rates of change that compound from step to step, rather than plain multipliers."""
    values: list[float]


@dataclass(frozen=True)
class Bcn:
    id: int
    name: str
    category: Category
    reach: Reach | None
    invest: bool
    tags: tuple[str, ...]
    quantity: float
    price: float
    unit: str | None
    first: int
    life: int | None
    """The life in steps. None means the study period, as it does for `end`."""
    has_residual: bool
    residual_only: bool
    recurs: bool
    interval: int
    end: int | None
    quantity_variation: Variation | None
    price_variation: Variation | None


@dataclass(frozen=True)
class Sensitivity:
    id: int
    alternatives: list[int]
    variable: Variable
    signs: tuple[int, ...]
    is_share: bool
    difference: float

    def tried(self, value: float) -> dict[int, float]:
        """The values to try in place of `value`, keyed by 1 for the raised one and -1 for the lowered one."""
        return {sign: value + sign * self.difference * (value if self.is_share else 1) for sign in self.signs}


@dataclass(frozen=True)
class Request:
    outputs: list[str]
    steps: int
    timing: Timing
    is_real: bool
    rates: dict[str, float]
    """Whichever of the real rate, the nominal rate and inflation the request gives, by E3's names for them."""
    reinvestment: float
    marr: float | None
    base: int
    alternatives: dict[int, tuple[str, list[int]]]
    """Each alternative's name and BCN ids, keyed by the alternative's id, in rising order."""
    bcns: dict[int, Bcn]
    sensitivities: list[Sensitivity]
    uncertainties: list[tuple[int, dict[Variable, Distribution]]]
    """For each of E3's uncertainty objects, its random seed and the distribution of each variable that it draws."""
    warnings: list[str]

    @property
    def rate_key(self) -> str:
        return "discountRateReal" if self.is_real else "discountRateNominal"

    def value_of(self, variable: Variable) -> float:
        id_, name = variable
        if id_ is None:
            return self.steps if name == "studyPeriod" else self.rates.get(name, 0.0)
        value = getattr(self.bcns[id_], {"quantity": "quantity", "quantityValue": "price", **WHOLE_TARGETS}[name])
        return self.steps if value is None else float(value)


def _refuse_version_1(document: Any) -> None:
    analysis = document.get("analysisObject") if isinstance(document, dict) else None
    if not isinstance(analysis, dict):
        return
    renamed = [f"{old} is now {new}" for old, new in _VERSION_1_KEYS.items() if old in analysis and new not in analysis]
    if renamed:
        raise InputError(
            "This request is in E3's old format, version 1, and only version 2 can be read. "
            f"Rewrite it with version 2's keys: for example, {', and '.join(renamed)}."
        )


def _alternatives(top: Fields, bcns: Collection[int]) -> tuple[dict[int, tuple[str, list[int]]], list[str]]:
    """Each alternative's name and BCN ids by its id, and warnings of unknown BCN ids and of unused BCNs."""
    alternatives: dict[int, tuple[str, list[int]]] = {}
    warnings = []
    for fields in top.get("alternativeObjects", several(Fields)):
        id_, members = fields.get("id", whole()), list(dict.fromkeys(fields.get("bcns", several(whole()))))
        if id_ in alternatives:
            raise InputError(f"{fields.address('id')} repeats the id {id_}.")
        warnings += [f"{fields.address('bcns')} lists {each}, which is no BCN." for each in members if each not in bcns]
        alternatives[id_] = (fields.get("name", text, ""), [each for each in members if each in bcns])
    members_of_any = {each for _, members in alternatives.values() for each in members}
    warnings += [
        f"BCN {id_} is in no alternative, so it counts for nothing." for id_ in bcns if id_ not in members_of_any
    ]
    return alternatives, warnings


def read_request(document: Any) -> Request:
    _refuse_version_1(document)
    top = Fields(document, "")
    analysis = top.get("analysisObject", Fields)
    steps = analysis.get("studyPeriod", whole(1, MAX_E3_STEPS))
    bcns: dict[int, Bcn] = {}
    for fields in top.get("bcnObjects", several(Fields)):
        bcn = _bcn(fields, steps)
        if bcns.setdefault(bcn.id, bcn) is not bcn:
            raise InputError(f"{fields.address('id')} repeats the id {bcn.id}.")
    alternatives, warnings = _alternatives(top, bcns)
    if len(alternatives) > MAX_ALTERNATIVES or len(bcns) * steps > MAX_LEDGER_ROWS:
        raise InputError(
            f"The request is past the limit of {MAX_ALTERNATIVES:,} alternatives or {MAX_LEDGER_ROWS:,} amounts."
        )
    step_name = analysis.get("timestepValue", _STEP_NAMES, "year")
    if step_name != "year":
        warnings.append(
            f"Each step is a {step_name}: all rates are taken as rates a {step_name}, and paybacks count {step_name}s."
        )

    keys = ("discountRateReal", "discountRateNominal", "inflationRate")
    request = Request(
        outputs=analysis.get("outputObjects", several(text)),
        steps=steps,
        timing=analysis.get("timestepComp", _TIMINGS, Timing.END),
        is_real=analysis.get("outputReal", flag, True),
        rates={key: value for key in keys if (value := analysis.maybe(key, rate)) is not None},
        reinvestment=analysis.get("reinvestRate", rate),
        marr=analysis.maybe("marr", number),
        base=_member(analysis.get("baseAlternative", whole()), alternatives, analysis.address("baseAlternative")),
        alternatives=dict(sorted(alternatives.items())),
        bcns=bcns,
        sensitivities=[
            _sensitivity(each, bcns, alternatives) for each in top.get("sensitivityObjects", several(Fields), [])
        ],
        uncertainties=[_uncertainty(each, bcns) for each in top.get("uncertainty", several(Fields), [])],
        warnings=warnings,
    )
    analysis.get(request.rate_key, rate)  # Refuses a request without the rate that it discounts at.
    return request


def _member(id_: int, alternatives: Collection[int], address: str) -> int:
    if id_ not in alternatives:
        raise refuse(address, "the id of an alternative", id_)
    return id_


def _variation(fields: Fields, kind_key: str, values_key: str, steps: int) -> Variation | None:
    compounds, values = fields.maybe(kind_key, _COMPOUNDS), fields.maybe(values_key, several(number))
    if compounds is None or values is None:
        return None
    if len(values) not in (1, steps + 1):
        raise InputError(f"{fields.address(values_key)} has {len(values)} values, and needs 1 or {steps + 1}.")
    return Variation(compounds, values)


def _bcn(fields: Fields, steps: int) -> Bcn:
    recur, invest = fields.maybe("recur", Fields), fields.get("invest", flag, False)
    end = recur.maybe("end", whole(-1, 10**9)) if recur else None
    return Bcn(
        id=fields.get("id", whole()),
        name=fields.get("name", text, ""),
        category=fields.get("type", _TYPES) or (Category.INITIAL if invest else Category.OMR_RECURRING),
        reach=fields.maybe("subType", _REACHES),
        invest=invest,
        tags=tuple(dict.fromkeys(fields.get("tags", several(text), []))),
        quantity=fields.get("quantity", number),
        price=fields.get("quantityValue", number),
        unit=fields.maybe("quantityUnit", text),
        first=fields.get("initialOccurrence", whole(0, 10**9), 0),
        life=fields.maybe("life", whole(0, 10**9)),
        has_residual=fields.get("residualValue", flag, False),
        residual_only=fields.get("residualValueOnly", flag, False),
        recurs=recur is not None,
        interval=recur.get("interval", whole(1, 10**9), 1) if recur else 1,
        end=None if end == -1 else end,
        quantity_variation=_variation(fields, "quantityVarRate", "quantityVarValue", steps),
        price_variation=_variation(recur, "varRate", "varValue", steps) if recur else None,
    )


def _variable(fields: Fields, bcns: Collection[int]) -> Variable:
    path = fields.get("variable", text)
    match = _VARIABLE.fullmatch(path)
    if match and match[1]:
        return None, match[1]
    if match and (id_ := int(match[2] or match[3])) in bcns:
        return id_, match[4]
    raise refuse(fields.address("variable"), "a discount rate, the study period, or a number of one of the BCNs", path)


def _sensitivity(fields: Fields, bcns: Collection[int], alternatives: Collection[int]) -> Sensitivity:
    chosen = [_member(id_, alternatives, fields.address("altIds")) for id_ in fields.get("altIds", several(whole()))]
    signs, is_share = fields.get("diffType", _DIFFERENCES)
    return Sensitivity(
        fields.get("id", whole()), chosen, _variable(fields, bcns), signs, is_share, fields.get("diffValue", number)
    )


def _uncertainty(fields: Fields, bcns: Collection[int]) -> tuple[int, dict[Variable, Distribution]]:
    variables = {}
    for each in fields.get("variables", several(Fields)):
        shape = each.get("distribution", _SHAPES)
        if shape is Shape.DISCRETE:
            lists = each.get("distributionArgs", several(several(number)))
        else:
            lists = [each.get("distributionArgs", several(number)) + ([0.0, 1.0] if shape is Shape.BETA else [])]
        values, weights = [*lists, [], []][:2]
        distribution = Distribution(shape, tuple(values), tuple(weights))
        with naming(each.address("distributionArgs")):
            distributions.check(distribution)
        variables[_variable(each, bcns)] = distribution
    return fields.get("seed", whole(), 0) % 2**63, variables
