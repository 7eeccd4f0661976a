"""The checks and the facts of `data/checks.toml`, which explains their fields."""

import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.sims.study.tolerances import parse_tolerance


@dataclass(frozen=True, slots=True, kw_only=True)
class Form:
    """One way to put a check. An `optional` one is left out for a part that lacks its values."""

    on: str
    require: str
    says: str
    remedy: str
    when: Collection[str] = ()
    at: Mapping[str, str] = field(default_factory=dict)
    optional: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Fact:
    meaning: str
    example: str
    default: str = ""
    guess: str = ""
    usual: str = ""


@cache
def _entries() -> dict[str, Any]:
    return tomllib.loads((files("chipdb.data") / "checks.toml").read_text("utf-8"))


@cache
def checks() -> dict[str, list[Form]]:
    return {name: list(_forms(entries)) for name, entries in _entries()["checks"].items()}


def _forms(entries: list[dict[str, Any]]) -> Iterator[Form]:
    for entry in entries:
        texts = [entry["require"]] if isinstance(entry["require"], str) else entry["require"]
        yield from (replace(Form(**entry), require=text) for text in texts)


@cache
def facts() -> dict[str, Fact]:
    return {name: Fact(**fact) for name, fact in _entries()["facts"].items()}


def checked_settings(given: Mapping[str, object], refs: Collection[str]) -> dict[str, str]:
    """`NAME` or `REF.NAME`, in lower case, to a value with its unit. A bare number is in SI."""
    settings = {}
    for label, value in given.items():
        label, text = label.strip().lower(), str(value).strip()
        ref, name = ("", label) if label in facts() else label.partition(".")[::2]
        if name not in facts():
            hint = did_you_mean(label, facts()) or f" There are {', '.join(facts())}."
            raise ChipdbError(f"a check has no setting '{label}'.{hint}")
        if ref and ref not in map(str.lower, refs):
            raise ChipdbError(f"{label}: no chip is {ref.upper()}; there are {', '.join(refs)}")
        try:
            settings[label] = _with_unit(text, facts()[name])
        except ChipdbError as error:
            raise ChipdbError(f"{label}: {error}") from None
    return settings


def _with_unit(text: str, fact: Fact) -> str:
    dimension = parse_tolerance(fact.example).dimension
    unit = str(dimension)
    if unit in ("V", "A", "Ω", "°C", "°C/W") and not str(parse_tolerance(text).dimension or ""):
        text = f"{text} {unit}" if text[-1:].isdigit() else text
    value = parse_tolerance(text, dimension)
    if value.nominal is None or (unit != "°C" and value.around(value.nominal).low < 0):
        raise ChipdbError(f"'{text}' must be a value that is not negative, such as {fact.example}")
    return text
