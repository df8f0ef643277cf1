"""The fields of things bought: their cost, life and residual value."""

from dataclasses import replace

from blcc_desktop.fields.cost_parts import ESCALATION, dollars
from blcc_desktop.fields.field import Field, Group, Kind, choice, options
from blcc_desktop.fields.study import NAME
from blcc_desktop.model.choices import Payout, Residual
from blcc_desktop.model.costs import Asset, Capital
from blcc_desktop.model.project import Project
from blcc_desktop.text.wording import quoted

_LARGEST_SHARE = 100
LIFE = Field("life", "Expected life", Kind.OPEN_SPAN, blank="Not given")


def _share_doubt(text: str, share: float) -> str:
    if abs(share) <= 1 or (text.strip(" )").endswith("%") and abs(share) <= _LARGEST_SHARE):
        return ""
    return (
        f"{quoted(text)} looks like dollars. For that, set Residual value to {quoted(Residual.DOLLARS.label)}. "
        "A share above 100% needs its % sign."
    )


def life_fields(asset: Asset) -> list[Field]:
    fields = [LIFE, choice("residual", "Residual value", options(Residual), listed=False)]
    when = "At the end of its life or of the study, whichever is first."
    if asset.residual is Residual.SHARE:
        share = Field("residual_share", "Residual share", Kind.SHARE, "of the cost", when, blank="0%")
        fields.append(replace(share, doubt=_share_doubt))
    elif asset.residual is Residual.DOLLARS:
        fields.append(dollars("residual_amount", "Residual amount", f"{when} At base-date prices."))
    hint = f"{when} At base-date prices." if asset.disposal else ""
    return [*fields, dollars("disposal", "Disposal cost", hint, listed=False)]


def capital_fields(project: Project, cost: Capital) -> list[Group]:
    is_financed = project.rules.is_financed
    first = [NAME, dollars("amount", "Paid by the agency" if is_financed else "Initial cost", "At base-date prices.")]
    if is_financed or cost.financed:
        hint = "Repaid by a financing or contract payments, so it counts toward residual value only."
        first.append(dollars("financed", "Amount financed", hint))
    first.append(choice("payout", "Paid", options(Payout)))
    if cost.payout is Payout.PHASED:
        first.append(Field("phasing", "Payments", Kind.PHASING))
    if cost.payout is not Payout.BASE_DATE:
        first.append(replace(ESCALATION, label="Price change until paid"))
    residual = Field("residual_escalation", "Residual price change", Kind.ESCALATION, topic="escalation")
    return [Group("", first), Group("Life and residual value", [*life_fields(cost), residual])]
