"""The package that a footprint's name spells."""

import re

_PACKAGE = re.compile(
    r"(?i)(?<![a-z])(?:"
    r"(?:T?SOT|SC|TO)[-_ ]?\d{2,3}(?:-\d(?![\d.x]))?"
    r"|[A-Z]{0,3}(?:SOP|SOIC|SON|[DQ]FN)-?\d{1,3}(?![\d.x])(?P<pad>-1EP)?"
    r"|SO-\d\d?(?![\d.x])(?P<so_pad>-1EP)?"
    r")"
)
# IPC-7351 names give the pitch and the size, and only then the pins: SOT95P270X145-5N.
_BY_PITCH = re.compile(r"(?i)([A-Z]+\d{2,3})P\d+(?:X\d+)+-(\d+)")
_PITCHES = {"SOT95": "SOT-23", "SOT65": "SC-70", "SOIC127": "SOIC"}


def package_of_footprint(footprint: str) -> str | None:
    """`SOT-23-5` for `Package_TO_SOT_SMD:SOT-23-5_HandSoldering`; `ESOP-8` for `SOIC-8-1EP`."""
    if by_pitch := _BY_PITCH.search(footprint):
        style = _PITCHES.get(by_pitch[1].upper())
        return style and f"{style}-{by_pitch[2]}".replace("SOIC-9", "ESOP-8")
    if not (found := _PACKAGE.search(footprint.rpartition(":")[2])):
        return None
    name = found[0].upper().removesuffix("-1EP")
    return re.sub("^SO(P|IC)?-?", "ESOP-", name) if found["pad"] or found["so_pad"] else name
