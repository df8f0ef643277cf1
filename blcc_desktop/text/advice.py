"""Advice in a note that is kept as plain text, such as an import note in a project file.

The note's writer marks the advice as one sentence that opens with `Advice:`. A printed report leaves it out.
"""

import re

# A name is matched first and put back, so that the user's own words are never cut.
_NAME = "“[^”]*”"
_NAME_OR_ADVICE = re.compile(rf"({_NAME})|(?<=[.?]) Advice: ((?:{_NAME}|.)*?[.?])(?= |$)")


def without_advice(note: str) -> str:
    return _NAME_OR_ADVICE.sub(lambda found: found[1] or "", note)


def advice_in(note: str) -> str:
    return " ".join(advice for _, advice in _NAME_OR_ADVICE.findall(note) if advice)
