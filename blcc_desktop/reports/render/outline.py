"""Where each block stands among a document's headings."""

from collections.abc import Iterable, Iterator

from blcc_desktop.reports.document import Block, Heading

Trail = tuple[str, ...]
"""The headings that something stands under, from the outermost."""


def with_trails(blocks: Iterable[Block]) -> Iterator[tuple[Block, Trail]]:
    """Each block, with the headings above it.

    Writers rank a heading by the length of its trail, since a skipped rank loses a screen reader's place.
    """
    above: list[Heading] = []
    for block in blocks:
        if isinstance(block, Heading):
            above = [heading for heading in above if heading.level < block.level]
        yield block, tuple(heading.text for heading in above)
        if isinstance(block, Heading):
            above.append(block)


def trail_words(trail: Trail) -> str:
    return " › ".join(trail)
