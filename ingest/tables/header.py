"""Which column of a parameter table holds what."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from chipdb.core.text import CHINESE
from chipdb.ingest.headings import LIMITS, VALUES, Role, role_of, unit_in
from chipdb.ingest.layout import Cell, GridRow
from chipdb.ingest.tables.values import is_unit, parse_value

_HEADER_ROWS = 4


@dataclass(frozen=True, slots=True)
class ValueGroup:
    """One set of min, typ and max columns. A table may have one per variant or temperature."""

    columns: dict[Role, list[int]]
    label: str
    unit: str


@dataclass(frozen=True, slots=True)
class Header:
    roles: tuple[Role | None, ...]
    groups: tuple[ValueGroup, ...]

    def columns(self, role: Role) -> list[int]:
        return [at for at, found in enumerate(self.roles) if found == role]

    @property
    def has_limits(self) -> bool:
        return sum(role in self.roles for role in LIMITS) >= 2


def header_height(rows: Sequence[GridRow]) -> int:
    """How many rows at the start of `rows` form a header; 0 if they do not."""
    if not _names_columns(rows[0]):
        return 0
    height = 1
    while height < min(len(rows), _HEADER_ROWS) and _continues_header(rows[height], rows[0]):
        height += 1
    roles = {role_of(cell.text) for row in rows[:height] for cell in row.cells} - {None}
    if Role.UNIT in roles and len(roles) >= 2:
        return height
    return height if roles.intersection((Role.MIN, Role.MAX, Role.VALUE)) and len(roles) >= 2 else 0


def _names_columns(row: GridRow) -> bool:
    named = [text for text in row.texts if role_of(text)]
    return bool(named) and len(row.texts) > 1 and not _has_numbers(row)


def _continues_header(row: GridRow, first: GridRow) -> bool:
    shares_cells = any(a is b and a.text for a, b in zip(row.cells, first.cells, strict=True))
    has_limits = any(role_of(text) in LIMITS for text in row.texts)
    return has_limits or (shares_cells and not _has_numbers(row))


def _has_numbers(row: GridRow) -> bool:
    values = (parse_value(text) for text in row.texts)
    return any(value.number is not None and value.unit != "°C" for value in values)


def guessed_header(rows: Sequence[GridRow]) -> GridRow | None:
    """The usual header, if a table ends in exactly three columns of numbers and one of units."""

    def share(at: int, holds: Callable[[str], object]) -> float:
        texts = [row.cells[at].plain for row in rows if parse_value(row.cells[at].plain).text]
        return sum(bool(holds(text)) for text in texts) / max(len(texts), 1)

    width = len(rows[0].cells)
    numeric = [
        at for at in range(width) if share(at, lambda t: parse_value(t).number is not None) > 0.6
    ]
    if width < 5 or numeric != [width - 4, width - 3, width - 2] or share(width - 1, is_unit) < 0.6:
        return None
    labels = [Role.NAME, *[Role.CONDITIONS] * (width - 5), *LIMITS, Role.UNIT]
    return GridRow(tuple(map(Cell, labels)), rows[0].place)


def parse_header(head: Sequence[GridRow], body: Sequence[GridRow]) -> Header:
    """Read the roles from the header's words; where it has none, from what the column holds."""
    stacks = [
        list(dict.fromkeys(cells)) for cells in zip(*(row.cells for row in head), strict=True)
    ]
    words = [[cell.plain for cell in stack if cell.plain] for stack in stacks]
    roles = [next((r for r in map(role_of, reversed(texts)) if r), None) for texts in words]
    roles = [role or role_of(" ".join(texts)) for role, texts in zip(roles, words, strict=True)]
    contents = [
        [row.cells[at].plain for row in body if len(set(row.texts)) > 1] for at in range(len(roles))
    ]
    _infer_values(roles, contents)
    _infer_descriptions(roles, contents)
    groups: list[ValueGroup] = []
    for at, role in enumerate(roles):
        if role not in VALUES or role is None:
            continue
        merged = at > 0 and roles[at - 1] == role and stacks[at - 1][-1] is stacks[at][-1]
        if not groups or (role in groups[-1].columns and not merged):
            groups.append(ValueGroup({}, "", ""))
        last = groups[-1]
        last.columns.setdefault(role, []).append(at)
        label = last.label or " ".join(text for text in words[at] if not role_of(text))
        groups[-1] = ValueGroup(last.columns, label, last.unit or unit_in(" ".join(words[at])))
    return Header(tuple(roles), tuple(groups))


def _infer_values(roles: list[Role | None], contents: list[list[str]]) -> None:
    """Before the unit, numbers under a package's or a variant's name are values."""
    if any(role in LIMITS for role in roles):
        # "Rating" beside min and max heads the names, as in "Rating | Symbol | Max | Unit".
        candidates = [at for at, role in enumerate(roles) if role == Role.VALUE]
    elif Role.UNIT in roles:
        candidates = [at for at, role in enumerate(roles) if role in (None, Role.VALUE)]
    else:
        return
    for at in candidates:
        filled = [text for text in contents[at] if parse_value(text).text]
        numeric = sum(
            bool(re.match(r"[-+±<>≤≥(]? ?\.?\d|(V[A-Za-z]+|GND) ?[-+]", t)) for t in filled
        )
        keeps_header = roles[at] == Role.VALUE and at > 0
        roles[at] = Role.VALUE if keeps_header or (filled and numeric > 0.6 * len(filled)) else None


def _infer_descriptions(roles: list[Role | None], contents: list[list[str]]) -> None:
    """Tell symbols, names and conditions apart where one header, or none, stands over several."""
    first_value = next((at for at, role in enumerate(roles) if role in VALUES), len(roles))
    for at in range(first_value):
        if roles[at] is None and any(re.search(r"\w", text) for text in contents[at]):
            after_conditions = Role.CONDITIONS in roles[:at] or (
                Role.NAME in roles[:at] and Role.SYMBOL in roles[:at]
            )
            roles[at] = Role.CONDITIONS if after_conditions else Role.NAME
    names = [at for at, role in enumerate(roles) if role == Role.NAME]
    if len(names) > 1 and Role.SYMBOL not in roles:
        own = [
            a for a, b in zip(contents[names[0]], contents[names[1]], strict=True) if a and a != b
        ]
        if own and sum(map(looks_like_symbol, own)) >= 0.6 * len(own):
            roles[names[0]] = Role.SYMBOL
    if Role.UNIT not in roles and roles[-1] is None:
        filled = [text for text in contents[-1] if text]
        if filled and sum(map(is_unit, filled)) > 0.6 * len(filled):
            roles[-1] = Role.UNIT


def looks_like_symbol(text: str) -> bool:
    words = text.split()
    return (
        not CHINESE.search(text)
        and len(words) <= 2
        and not re.match(r"[A-Z]?[a-z]{5,}|[A-Za-z]+ [a-z]{4}", text)
    )
