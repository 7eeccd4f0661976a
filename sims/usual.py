"""What an engineer takes where a datasheet is silent. The values are in `data/usual.toml`."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from chipdb.core.packages import package_matches
from chipdb.core.quantities import parse_quantity
from chipdb.core.records import Part


def usual_value(role: str, key: str) -> float | None:
    """In coherent SI."""
    text = _table()["values"].get(role, {}).get(key)
    return None if text is None else parse_quantity(text).si


def usual_theta_ja(part: Part) -> tuple[float, str] | None:
    """In °C/W, with the package that it is usual for: of several, the one that runs hottest."""
    known = [(theta, name) for name in part.packages if (theta := package_theta_ja(name))]
    return max(known, default=None)


def package_theta_ja(package: str) -> float | None:
    entries = _table()["theta_ja"].items()
    return next((float(theta) for name, theta in entries if package_matches(name, package)), None)


def rule_for_several(key: str) -> str | None:
    """`ask`, `smallest` or `largest`, if one of them decides among a key's values."""
    return next((rule for rule, keys in _table()["several"].items() if key in keys), None)


@cache
def _table() -> dict[str, Any]:
    return tomllib.loads((files("chipdb.data") / "usual.toml").read_text("utf-8"))
