"""The answer to a request, in E3's layout."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from blcc_desktop.engine.risk.distributions import Sampler
from blcc_desktop.engine.risk.draws import draw_groups
from blcc_desktop.engine.risk.monte_carlo import Spread
from blcc_desktop.formats.e3.request import WHOLE_TARGETS, Request, Sensitivity, Variable
from blcc_desktop.formats.e3.run import BcnTest, Run, is_benefit, is_cost, with_whole_numbers
from blcc_desktop.model.choices import Reach
from blcc_desktop.model.options.risk import Distribution

DRAWS = 10_000
_BATCH_AMOUNTS = 2_000_000
_SELECTIONS: dict[str, BcnTest] = {
    "": lambda _: True,
    "Invest": lambda bcn: bcn.invest,
    "NonInvest": lambda bcn: not bcn.invest,
    "Direct": lambda bcn: bcn.reach is Reach.DIRECT,
    "Indirect": lambda bcn: bcn.reach is Reach.INDIRECT,
    "External": lambda bcn: bcn.reach is Reach.EXTERNAL,
}


def _json(value: Any) -> Any:
    """The value made ready for JSON. An array gives only its first draw, and NaN and infinities become E3's strings."""
    if isinstance(value, np.ndarray):
        return _json(value[0].tolist())
    if isinstance(value, Mapping):
        return {str(key): _json(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_json(each) for each in value]
    if not isinstance(value, float):
        return value
    if math.isfinite(value):
        return int(value) if value == int(value) and abs(value) < 1e15 else value
    return "NaN" if math.isnan(value) else "Infinity" if value > 0 else "-Infinity"


def _required(run: Run) -> Iterator[dict[str, Any]]:
    for alternative in run.request.alternatives:
        series = {
            f"total{title}{basis}{suffix}": run.flows(alternative, discounted, kind, chosen)
            for suffix, chosen in _SELECTIONS.items()
            for title, kind in (("Costs", is_cost), ("Benefits", is_benefit))
            for basis, discounted in (("NonDiscounted", False), ("Discounted", True))
        }
        yield series | {"altId": alternative}


def _optional(run: Run) -> Iterator[dict[str, Any]]:
    for alternative in run.request.alternatives:
        quantities = run.tag_quantities(alternative)
        for tag, ids in run.tags(alternative).items():
            yield {
                "altId": alternative,
                "tag": tag,
                "totalTagCashflowDiscounted": run.flows_of(ids, True),
                "totalTagCashflowNonDiscounted": run.flows_of(ids, False),
                "totalTagQuantity": quantities[tag],
                "units": run.request.bcns[ids[0]].unit,
            }


def _measure(run: Run, alternative: int) -> dict[str, Any]:
    found: dict[str, Any] = {"altId": alternative}
    for name, value in run.measures(alternative).items():
        found[name] = None if name == "irr" and value is not None and np.isnan(value[0]) else value
        if name == "quantitySum":
            found["quantityUnits"] = {tag: run.request.bcns[ids[0]].unit for tag, ids in run.tags(alternative).items()}
            found["marr"] = run.request.marr
    return found


def _sensitivity(plain: Run, question: Sensitivity) -> dict[str, Any]:
    request, variable = plain.request, question.variable
    runs = []
    for tried in question.tried(request.value_of(variable)).values():
        if variable[1] in WHOLE_TARGETS:
            runs.append(Run(with_whole_numbers(request, {variable: round(tried, 9)})))
        else:
            runs.append(Run(request, {variable: np.array([tried])}))
    summaries = {each: [_measure(run, each) for run in (*runs, plain)] for each in question.alternatives}
    return {"id": question.id, "alternativeSummaries": summaries}


def _summarised(parts: list[Any]) -> Any:
    """Each measure's mean and standard deviation over all draws. `parts` has the measures of each batch of draws."""
    if isinstance(parts[0], Mapping):
        return {key: _summarised([part[key] for part in parts]) for key in parts[0]}
    values = np.concatenate(parts) if parts[0] is not None else np.array([np.nan])
    spread = Spread.of(values) if np.isfinite(values).all() else None
    return {"standardDeviation": spread.sd if spread else math.nan, "mean": spread.mean if spread else math.nan}


def _uncertainty(request: Request, seed: int, variables: dict[Variable, Distribution]) -> dict[int, Any]:
    sampler = Sampler([(each, "") for each in variables.values()], seed)
    drawn = dict(zip(variables, sampler.draw(DRAWS), strict=True))
    wholes = [variable for variable in variables if variable[1] in WHOLE_TARGETS]
    varied = {id_ for id_, _ in variables}
    found: dict[int, list[dict[str, Any]]] = {
        id_: [] for id_, (_, members) in request.alternatives.items() if varied & {None, *members}
    }
    for numbers, members in draw_groups([np.clip(drawn[variable], 0, 1e9).astype(np.intp) for variable in wholes]):
        fixed = with_whole_numbers(request, dict(zip(wholes, numbers, strict=True)))
        chosen = np.arange(DRAWS)[members]
        amounts = len(chosen) * (fixed.steps + 1) * max(1, len(fixed.bcns))
        for batch in np.array_split(chosen, min(len(chosen), amounts // _BATCH_AMOUNTS + 1)):
            run = Run(fixed, {variable: values[batch] for variable, values in drawn.items()}, len(batch))
            for alternative, parts in found.items():
                parts.append(run.measures(alternative))
    return {alternative: _summarised(parts) for alternative, parts in found.items()}


def respond(request: Request) -> dict[str, Any]:
    """E3's response to a request. An output that E3 does not have gives null."""
    with np.errstate(all="ignore"):
        run = Run(request)
        outputs: dict[str, Callable[[], Any]] = {
            "required": lambda: list(_required(run)),
            "optional": lambda: list(_optional(run)),
            "measure": lambda: [_measure(run, each) for each in request.alternatives],
            "sensitivity": lambda: [_sensitivity(run, each) for each in request.sensitivities],
            "uncertainty": lambda: [_uncertainty(request, *each) for each in request.uncertainties],
            "quantity": lambda: run.quantities,
            "values": lambda: run.values,
            "residualvalue": lambda: {id_: run.flows_of([id_], False) for id_ in request.bcns},
            "discounted": lambda: {id_: run.flows_of([id_], True) for id_ in request.bcns},
        }
        return {name: _json(outputs[name]()) if name in outputs else None for name in request.outputs}
