"""The ways in which a study's keys may be written, each brought to one form."""

from collections.abc import Mapping
from decimal import Decimal

from chipdb.core.errors import ChipdbError
from chipdb.spec import Point

_SETTINGS = ("samples", "seed", "distribution", "rare", "min_yield")


def folded(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def candidates(value: object) -> object:
    return [n.strip() for n in value.split(",") if n.strip()] if isinstance(value, str) else value


def named(value: object) -> object:
    """Requirements may come as a list, and are then their own names."""
    texts = [value] if isinstance(value, str) else value
    return {str(text): text for text in texts} if isinstance(texts, list | tuple) else value


def _is_table(key: object, value: object) -> bool:
    """Whether it is a parameter's table, and not the point within one."""
    return isinstance(value, Mapping) and key != "at"


def dotted(table: object, *, of_tables: bool = False) -> object:
    """TOML reads `cell.capacity = ...` as a table within a table; it is meant as one name."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, object] = {}
    for key, value in table.items():
        if key in _SETTINGS and not of_tables:
            raise ValueError(f"'{key}' belongs at the top, before the first [table]")
        nested = isinstance(value, Mapping) and (
            not of_tables or (value and all(_is_table(*entry) for entry in value.items()))
        )
        flat |= {f"{key}.{k}": v for k, v in value.items()} if nested else {key: value}
    return flat


def point(given: object) -> object:
    """`at` is a table, nested by role or not. Python and HTTP may also give a `Point`, or text."""
    if isinstance(given, str | list | tuple | Point):
        try:
            return Point.parse(given).texts()
        except (ChipdbError, TypeError) as error:
            raise ValueError(str(error)) from None
    if not isinstance(given, Mapping):
        return given
    flat: dict[str, object] = {}
    for key, value in given.items():
        if key in _SETTINGS:
            raise ValueError(f"'{key}' belongs at the top, before the first [table]")
        if isinstance(value, Mapping) and isinstance(inner := point(value), Mapping):
            flat |= {f"{key}.{name}": text for name, text in inner.items()}
        else:
            flat[key] = "..".join(map(str, value)) if isinstance(value, list | tuple) else value
    return flat


def count(value: object) -> object:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError("expected a number of boards, such as 100000 or 1e8") from None


def fraction(value: object) -> float:
    text = str(value).strip()
    try:
        share = Decimal(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= share <= 1:
            return float(share)
    except ArithmeticError:
        pass
    raise ValueError("expected a fraction such as 0.999, or 99.9%")
