"""Using a cost's comment to carry what BLCC 5.3 and web BLCC have no field for, such as its sources."""

from collections.abc import Sequence
from typing import TypeVar

from blcc_desktop.data.sources import inputs_of
from blcc_desktop.model.costs import BaseCost, Cost, Replacement
from blcc_desktop.model.kinds import of_kind
from blcc_desktop.text.sources import parse_source, source_words

C = TypeVar("C", bound=BaseCost)
K = TypeVar("K", bound=Cost)


def with_comment(cost: C, *lines: str) -> C:
    return cost.replace(comment="\n".join(filter(None, [cost.comment, *lines])))


def _label(noun: str) -> str:
    return f"Source of {noun}: "


def with_sources(cost: K) -> K:
    """The cost with a line in its comment for each of its sources."""
    given = (each for each in inputs_of(cost) if each.source)
    return with_comment(cost, *(_label(each.noun) + source_words(each.source) for each in given))


def with_sources_restored(cost: Cost) -> Cost:
    """The reverse of `with_sources`, for a file that comes back. Other lines stay in the comment."""
    for each in inputs_of(cost) if cost.comment else ():
        label, lines = _label(each.noun), cost.comment.split("\n")
        if not each.source and (line := next((line for line in lines if line.startswith(label)), None)):
            lines.remove(line)
            cost = cost.replace(comment="\n".join(lines), **{each.field: parse_source(line.removeprefix(label))})
    return cost


def with_comments_of(component: BaseCost, parts: Sequence[BaseCost]) -> BaseCost:
    """The component with its replacements' comments added, since BLCC can't open a file in which a replacement has one.

    Each line starts with its replacement's name, so that its sources are not read back as the component's.
    """
    replacements = of_kind(parts, Replacement)
    lines = (f"{part.name or 'Replacement'}: {line}" for part in replacements for line in part.comment.splitlines())
    return with_comment(component, *lines)
