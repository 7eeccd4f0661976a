"""What kind of table the rows show it to be, whatever heading it stands under."""

import re
from collections.abc import Callable, Sequence

from chipdb.core.records import Row, Section
from chipdb.core.traditional import simplified
from chipdb.ingest.headings import Role
from chipdb.ingest.tables.parameters.header import Header

_STRESS = re.compile(
    r"(?i)storage|solder|lead temp|\bESD|human.body"
    r"|[存储贮保][存储放]|焊[接锡]|[引管]脚温度|人体|静电"
)
_ONE_DIODE_BELOW_GROUND = (-0.3, -0.5)
_TEMPERATURE_RANGE = re.compile(r"(?i)operat|ambient|junction|工作|环境|结温")
_NOMINAL = re.compile(r"-?[\d.]+ ?(V|°C)?( ?[-~<≤,].*)?")
_PROFILE = re.compile(
    r"(?i)pre-?heat|ramp.?(up|down) rate|reflow|liquid|peak temp|预热|回流|[升降]温速"
)
_FEW_ROWS = 8


def section_by_content(
    rows: Sequence[Row], header: Header, headed: Section | None, *, is_first: bool
) -> Section | None:
    """The section of a table under the heading `headed`, or None if it holds no parameters.

    A heading is trusted for the first table under it. A later one may have lost its own.
    """
    if _is_chart(rows) or _share(rows, _is_for_assembly) > 0.5:
        return None
    shown = _shown(rows, header)
    if headed is None:
        is_full = not {Role.UNIT, Role.CONDITIONS}.isdisjoint(header.roles)
        is_parameters = header.has_limits and is_full and not _are_components(rows)
        return shown or (Section.ELECTRICAL if is_parameters else None)
    if headed == Section.ELECTRICAL:
        is_tested = any(re.search("(?i)cond|[条條]件", label) for label in header.labels)
        if not is_first and not is_tested and _are_components(rows):
            return None
        return shown if shown in (Section.ABSOLUTE_MAXIMUM, Section.THERMAL) else headed
    is_plain = len(rows) >= _FEW_ROWS and _share(rows, lambda row: row.printed.typ) >= 0.3
    is_plain &= Role.CONDITIONS in header.roles or not any(map(_is_temperature_range, rows))
    if shown == Section.ELECTRICAL and (is_plain or not is_first):
        return shown
    return shown if shown and not is_first else headed


def are_ratings(rows: Sequence[Row], share: float = 0.0) -> bool:
    """Only ratings name storage and soldering, or start a diode's drop below ground."""
    below_ground = sum(
        row.unit == "V" and row.min in _ONE_DIODE_BELOW_GROUND and (row.max or 3) >= 3
        for row in rows
    )
    stresses = sum(bool(_STRESS.search(simplified(row.name))) for row in rows)
    return (
        stresses > 0 or below_ground >= min(2, len(rows))
    ) and stresses + below_ground >= share * len(rows)


def _shown(rows: Sequence[Row], header: Header) -> Section | None:
    if not rows:
        return None
    if any(row.unit == "°C/W" for row in rows) and _share(rows, _is_thermal) == 1:
        return Section.THERMAL
    typical = _share(rows, lambda row: row.printed.typ) if Role.TYP in header.roles else 0
    if are_ratings(rows, 0.6 if typical >= 0.3 else 0.2 if header.has_limits else 0):
        return Section.ABSOLUTE_MAXIMUM
    has_conditions = Role.CONDITIONS in header.roles and Role.TYP in header.roles
    has_supply = any(row.unit == "V" and (row.min or 0) > 0 for row in rows)
    are_ranges = has_supply and any(map(_is_temperature_range, rows))
    if len(rows) < _FEW_ROWS and not has_conditions and are_ranges:
        return Section.RECOMMENDED
    is_measured = (
        header.has_limits and (has_conditions or typical >= 0.4) and Role.UNIT in header.roles
    )
    return Section.ELECTRICAL if is_measured and not _are_components(rows) else None


def _is_thermal(row: Row) -> bool:
    return row.unit in ("°C/W", "W", "mW/°C", "°C")


def _is_temperature_range(row: Row) -> bool:
    is_range = row.unit == "°C" and row.min is not None and row.min <= 0 and row.max is not None
    return is_range and bool(_TEMPERATURE_RANGE.search(simplified(row.name)))


def _is_chart(rows: Sequence[Row]) -> bool:
    """Its lines are for nominal voltages, `3.3` or `1.5 ≤ VOUT < 1.8`, and name no parameter."""
    return _share(rows, lambda row: _NOMINAL.fullmatch(row.name or row.own_conditions)) > 0.6


def _is_for_assembly(row: Row) -> bool:
    """A size of the package or its tape, or a step of the soldering profile."""
    return row.unit == "m" or bool(_PROFILE.search(simplified(row.name)))


def _are_components(rows: Sequence[Row]) -> bool:
    """Resistors and capacitors together, or numbered, and under no conditions, are the board's."""
    passive = [row for row in rows if row.unit in ("Ω", "F", "H") and "=" not in row.own_conditions]
    are_numbered = _share(passive, lambda row: re.match(r"[RCL]\d", row.symbol or row.name)) > 0.6
    return len(passive) > 0.6 * len(rows) and (are_numbered or len({r.unit for r in passive}) > 1)


def _share(rows: Sequence[Row], holds: Callable[[Row], object]) -> float:
    return sum(bool(holds(row)) for row in rows) / max(len(rows), 1)
