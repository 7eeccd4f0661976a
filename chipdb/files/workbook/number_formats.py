"""What a cell shows under its number format, with all its digits: a format's rounding is left out.

openpyxl gives the format's code, but does not apply it.
"""

import operator
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from chipdb.core.errors import ChipdbError

DATE = "the spreadsheet made a date or time of this; format the cell as text and type it again"

_LONGEST = 255
_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*)[^\]]*\]
    | (?P<padding>[_*].)
    | \[(?P<condition>(?:<>|[<>]=?|=)\ ?-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?)\]
    | \[(?P<colour>black|blue|cyan|green|magenta|red|white|yellow|color\ ?[0-9]+)\]
    | (?P<number>general | @ | (?:[\#0]+\ )?\?+/(?:\?+|[0-9]+) | [\#0?.][\#0?.,]*(?:e[-+][\#0]+)?)
    | (?P<date>[dmyhs] | \[[hms]+\])
    | (?P<percent>%) | (?P<end>;)
    | (?P<plain>[-+$():^'{}<>=!&~\ ] | [^\x00-\x7f])
    | (?P<unknown>.)
    """,
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_LITERALS = ("quoted", "escaped", "currency", "plain", "percent")
_SCALING_COMMAS = re.compile(r",+(?=\.|$)")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}

_Token = tuple[str, str]


@dataclass(frozen=True, slots=True)
class _Section:
    """One of the parts between a format's semicolons."""

    before: str
    digits: str
    after: str
    power: int
    """Of ten: a percent sign adds 2, and each comma after the digits takes 3."""
    condition: tuple[str, float] | None
    kinds: frozenset[str]


def shown_number(value: float, code: str) -> str:
    """`4.7 kΩ` for 4700 under `0.0," kΩ"`."""
    section, has_own_sign = _section_for(value, code)
    if "date" in section.kinds:
        raise ChipdbError(DATE)
    if "unknown" in section.kinds:
        raise _not_understood(code)
    before, after = section.before.strip(), section.after.strip()
    if not section.digits:
        return before
    if re.search("[0-9]$|[.,]$", before) or re.match("[0-9.,]|[eE][-+]?[0-9]", after):
        raise _not_understood(code)  # its text would pass for more digits
    if has_own_sign:
        before, after = _without_minus(section, code)
    elif value < 0 and "-" in before:
        raise _not_understood(code)
    number = f"{value:.15g}"  # all that a spreadsheet keeps: 0.1 + 0.2 is 0.3
    if section.power:
        number = f"{Decimal(number).scaleb(section.power).normalize():f}"
    gap = "" if "percent" in section.kinds and after == "%" else " "
    return f"{before}{number}{gap}{after}".strip()


def shown_text(text: str, code: str) -> str:
    """`45 mV` for the text `45` under `@" mV"`."""
    last = _sections(code)[-1] if "@" in code else None
    return f"{last.before}{text}{last.after}".strip() if last and last.digits == "@" else text


def _section_for(value: float, code: str) -> tuple[_Section, bool]:
    """The section that shows `value`, and whether it is one for negative numbers alone."""
    sections = _sections(code)[:3]
    if len(sections) > 1 and sections[-1].digits == "@":
        sections = sections[:-1]
    if len(sections) == 2 and not sections[0].condition:
        usual = [(">=", 0.0), ("<", 0.0)]
    else:
        usual = [(">", 0.0), ("<", 0.0)] if len(sections) == 3 else []
    for index, section in enumerate(sections):
        condition = section.condition or (usual[index] if index < len(usual) else None)
        if condition is None:
            return section, False
        sign, bound = condition
        if _COMPARISONS[sign](value, bound):
            return section, value < 0 and bound <= 0 and sign in ("<", "<=", "=")
    raise _not_understood(code)


def _without_minus(section: _Section, code: str) -> tuple[str, str]:
    """The text around a negative number, less the minus or the brackets that mark it as one."""
    before, after = section.before.strip(), section.after.strip()
    if "(" in before and ")" in after:
        return before.replace("(", "", 1), after.replace(")", "", 1).strip()
    if before.endswith(("-", "−")):
        return before[:-1], after
    if "colour" not in section.kinds:
        raise ChipdbError(f"the number is negative, but its format {code} shows no sign")
    return before, after


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    if len(code) > _LONGEST:
        raise _not_understood(code)
    sections: list[list[_Token]] = [[]]
    for token in _TOKEN.finditer(code or "General"):
        kind = token.lastgroup or "unknown"
        if kind == "end":
            sections.append([])
        else:
            sections[-1].append((kind, token[kind]))
    return tuple(map(_section, sections))


def _section(tokens: list[_Token]) -> _Section:
    kinds = [kind for kind, _ in tokens]
    at = kinds.index("number") if "number" in kinds else len(tokens)
    before, after = (
        "".join(text for kind, text in side if kind in _LITERALS)
        for side in (tokens[:at], tokens[at:])
    )
    digits = dict(tokens).get("number", "")
    commas = len("".join(_SCALING_COMMAS.findall(digits)))
    repeated = any(kinds.count(kind) > 1 for kind in ("number", "percent", "condition"))
    if repeated or digits.count(".") > 1 or re.search("(?i),e", digits):
        kinds.append("unknown")
    condition = re.fullmatch("([<>=]+)(.*)", dict(tokens).get("condition", ""))
    return _Section(
        before=before,
        digits=digits,
        after=after,
        power=2 * kinds.count("percent") - 3 * commas,
        condition=(condition[1], float(condition[2])) if condition else None,
        kinds=frozenset(kinds),
    )


def _not_understood(code: str) -> ChipdbError:
    return ChipdbError(
        f"its number format {code[:60]} is not understood; format the cell as General, and type "
        "the value with its unit"
    )
