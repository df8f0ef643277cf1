"""A document as one self-contained web page that a screen reader can follow."""

import base64
from collections.abc import Iterator
from html import escape
from typing import assert_never

from blcc_desktop.progress import Progress, no_progress
from blcc_desktop.reports.document import (
    Block,
    Bullets,
    Callout,
    Chart,
    Document,
    Facts,
    Heading,
    PageBreak,
    Paragraph,
    Signatures,
    Table,
    Tiles,
    Weight,
    trail_words,
    with_trails,
)
from blcc_desktop.reports.render.shapes import POINTS_PER_INCH
from blcc_desktop.reports.render.style import ACCENT, BAND, FLAG_FILL, INK, MUTED, RULE
from blcc_desktop.reports.render.tones import TONES
from blcc_desktop.version import INDEPENDENCE, PRODUCT_VERSION

_TONE_RULES = "".join(
    f".callout.{tone.name.lower()}{{border-color:{edge};background:{fill}}}" for tone, (edge, fill) in TONES.items()
)
_STYLE = f"""
body{{font:15px/1.45 "Segoe UI",system-ui,sans-serif;color:{INK};background:#fff;max-width:60rem;
margin:1.5rem auto;padding:0 1rem;overflow-wrap:anywhere}}
h1{{margin:0 0 1rem;padding-bottom:.5rem;border-bottom:2px solid {ACCENT}}}
h2{{color:{ACCENT};margin:2rem 0 .5rem}} h3,h4{{margin:1.2rem 0 .3rem}}
p{{white-space:pre-line}} .subtitle{{color:{ACCENT};font-weight:600;margin:0}}
.muted,dt,footer{{color:{MUTED};font-size:.9em}} .marking{{text-align:center;font-weight:700}}
.callout{{border-left:4px solid;padding:.6rem 1rem;margin:1rem 0}} .callout p{{margin:.2rem 0}}
.callout strong{{font-size:1.2em}} {_TONE_RULES}
dl{{display:grid;gap:0 1.5rem;grid-template-columns:repeat(auto-fit,minmax(22rem,1fr))}} dd{{margin:0}}
dl div{{display:grid;grid-template-columns:11rem 1fr;padding:.2rem 0;border-bottom:1px solid {RULE}}}
.tiles{{grid-template-columns:repeat(auto-fit,minmax(9rem,1fr));gap:.4rem}}
.tiles div{{display:block;background:{BAND};border:0;padding:.5rem .8rem}}
.tiles dd{{font-size:1.4em;font-weight:600}}
.wide{{overflow-x:auto}} table{{border-collapse:collapse;width:100%;margin:.6rem 0;font-size:.93em}}
th,td{{padding:.25rem .5rem;border-bottom:1px solid {RULE};text-align:left;font-weight:inherit;\
overflow-wrap:break-word;max-width:24rem}}
thead tr>*{{background:{BAND};font-weight:600;vertical-align:bottom;overflow-wrap:normal}}
.n{{text-align:right;font-variant-numeric:tabular-nums}} td.n{{white-space:nowrap}}
.section,.subtotal,.total{{font-weight:600}} .total>*{{border-top:2px solid {INK}}} .flagged{{background:{FLAG_FILL}}}
nav h2{{font-size:1em;color:inherit;margin:1rem 0 .3rem}} nav a{{color:{ACCENT}}}
nav ul{{columns:2 20rem;list-style:none;margin:0;padding:0}}
figure{{margin:1rem 0}} figure img{{width:100%}} header img{{max-height:3rem}} summary{{color:{ACCENT}}}
.signature{{display:inline-block;width:44%;margin:3rem 4% 0 0;border-top:1px solid {INK}}}
footer{{margin-top:2rem;border-top:1px solid {RULE}}}
@media print{{.break{{break-before:page}} details,nav{{display:none}} .wide{{overflow:visible}}
h2,h3,h4{{break-after:avoid}} tr,figure,.callout,.tiles{{break-inside:avoid}}}}
"""
# Nothing may run or load, whatever the text holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _image(content: bytes, media_type: str, alt: str) -> str:
    return f'<img alt="{escape(alt)}" src="data:{media_type};base64,{base64.b64encode(content).decode()}">'


def _header_cell(words: str, scope: str, attributes: str) -> str:
    """A header cell, or an ordinary one if it is empty, since a screen reader would announce a blank header."""
    return f'<th scope="{scope}"{attributes}>{escape(words)}</th>' if words else "<td></td>"


def _table(table: Table, name: str) -> Iterator[str]:
    classes = [' class="n"' if is_numeric else "" for is_numeric in table.numeric]
    yield f'<div class="wide"><table aria-label="{escape(name)}"><thead><tr>'
    yield "".join(_header_cell(header, "col", c) for header, c in zip(table.headers, classes, strict=True))
    yield "</tr></thead><tbody>"
    for number, (row, (first, *rest)) in enumerate(zip(table.rows, table.texts(), strict=True)):
        if row.weight is Weight.SECTION:
            # A caption heads every row of its group, so it starts a new one.
            if number:
                yield "</tbody><tbody>"
            cells = _header_cell(first, "rowgroup", f' colspan="{len(classes)}"')
        else:
            cells = _header_cell(first, "row", classes[0])
            cells += "".join(f"<td{c}>{escape(words)}</td>" for words, c in zip(rest, classes[1:], strict=True))
        yield f'<tr class="{row.weight.name.lower()}">{cells}</tr>'
    yield "</tbody></table></div>"


def _chart(chart: Chart) -> Iterator[str]:
    from blcc_desktop.reports.render.chart.output import chart_svg

    drawing = chart_svg(chart, 8.5 * POINTS_PER_INCH, chart.height * 1.1 * POINTS_PER_INCH)
    yield f"<figure>{_image(drawing, 'image/svg+xml', chart.alt_text)}"
    yield "<details><summary>The figures in this chart</summary>"
    yield from _table(chart.table(), chart.title)
    yield "</details></figure>"


def _block(block: Block, under: str) -> Iterator[str]:
    match block:
        case Paragraph():
            yield f'<p class="{block.tone.name.lower()}">{escape(block.text)}</p>'
        case Bullets():
            yield "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in block.items) + "</ul>"
        case Callout():
            words = f"<p><strong>{escape(block.title)}</strong></p><p>{escape(block.text)}</p>"
            yield f'<div class="callout {block.tone.name.lower()}">{words}</div>'
        case Facts() | Tiles():
            pairs = (
                f"<div><dt>{escape(label)}</dt><dd>{escape(str(value))}</dd></div>" for label, value in block.pairs
            )
            yield f'<dl class="{type(block).__name__.lower()}">{"".join(pairs)}</dl>'
        case Table():
            yield from _table(block, under)
        case Chart():
            yield from _chart(block)
        case Signatures():
            yield from (
                f'<p class="signature">{escape(f"{role} {name}")} (sign and date)</p>' for role, name in block.lines
            )
        case PageBreak():
            yield '<div class="break"></div>'
        case Heading():
            pass
        case _:
            assert_never(block)


def render_html(document: Document, progress: Progress = no_progress) -> str:
    marking = f'<p class="marking">{escape(document.marking)}</p>' if document.marking else ""
    logo = _image(document.logo, "image/png", document.logo_text) if document.logo else ""
    body, links = [], []
    for position, (block, trail) in enumerate(with_trails(document.blocks)):
        progress(position / len(document.blocks))
        if isinstance(block, Heading):
            tag = f"h{len(trail) + 2}"
            body.append(f'<{tag} id="s{position}">{escape(block.text)}</{tag}>')
            if block.level == 1:
                links.append(f'<li><a href="#s{position}">{escape(block.text)}</a></li>')
        body += _block(block, trail_words(trail) or document.subtitle)
    if document.cover:
        contents = f'<nav aria-label="Contents"><h2>Contents</h2><ul>{"".join(links)}</ul></nav>'
        body = [*_block(document.cover, document.subtitle), contents, *body]
    main = "\n".join(body)
    return f"""<!DOCTYPE html>
<html lang="en-US"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="generator" content="{PRODUCT_VERSION}">
<title>{escape(document.full_title)}</title>
<style>{_STYLE}</style></head>
<body><header>{marking}{logo}<p>{escape(document.agency)}</p>
<p class="subtitle">{escape(document.subtitle)}</p><h1>{escape(document.title)}</h1></header>
<main>
{main}
</main><footer><p>{escape(document.provenance)}<br>{INDEPENDENCE}</p>{marking}</footer></body></html>
"""
