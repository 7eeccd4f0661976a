"""Working a variant's own nominal value into a row that was printed for the whole family."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from chipdb.core.quantities import exact, format_quantity
from chipdb.core.records import Basis, Flag, Row
from chipdb.core.rows import flagged
from chipdb.core.text import fold
from chipdb.core.units import parse_unit
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.keys import term_for, with_key
from chipdb.ingest.tables.values import parse_formula, parse_value

Limits = list[Decimal | None]


def at_nominal(
    row: Row, nominals: Sequence[Row], kinds: Sequence[str], donor: str | None
) -> tuple[Row, Row | None]:
    """`row` as it holds for the variant with these `nominals`, and the nominal that it took."""
    is_deviation = Flag.TOLERANCE in row.flags or (
        Flag.RELATIVE in row.flags and not row.has_values
    )
    term = term_for(replace(row, min=None, typ=None, max=None), kinds) if is_deviation else None
    key = row.key or (term.key if term else None)
    nominal = _nominal_for(row, key, nominals)
    if nominal is None or nominal.typ is None:
        return row, None
    centre = exact(nominal.typ)
    if is_deviation:
        limits, basis = _resolved(row, centre), Basis.DERIVED
        how = f"{row.printed.min} to {row.printed.max} {row.printed.unit}".strip()
        how = re.sub(r"% \S+$", "%", how)
    elif row.typ is None or row.typ == nominal.typ or (key is None and not donor):
        return row, nominal if row.typ == nominal.typ else None
    elif nominal.min is not None:
        return replace(nominal, section=row.section), nominal
    else:
        limits, basis = _shifted(row, centre), Basis.INHERITED
        how = f"the spread around {format_quantity(row.typ, row.unit)}"
    if limits is None:
        return row, None
    low, high = (None if limit is None else float(limit) for limit in limits)
    own = f"{format_quantity(nominal.typ, nominal.unit)} ({nominal.place})"
    found = replace(
        row,
        key=key,
        name_en="",
        min=low,
        typ=nominal.typ,
        max=high,
        basis=basis,
        place=nominal.place if basis == Basis.INHERITED else row.place,
        flags=tuple(flag for flag in row.flags if flag not in (Flag.RELATIVE, Flag.TOLERANCE)),
        notes=(f"this variant's {own}, with {how}",),
    )
    if nominal.needs_review or row.needs_review:
        found = flagged(found, Flag.NEEDS_REVIEW, "; ".join(row.notes + nominal.notes))
    return checked(with_key(found, kinds)), nominal


def for_variant(rows: Sequence[Row], nominals: Sequence[Row]) -> list[bool]:
    """For each row, whether it can be about the variant with these `nominals`."""
    own = {
        nominal.key: nominal.typ for nominal in nominals if nominal.key and nominal.typ is not None
    }
    holds = [row.key not in own or _contains(row, own[row.key]) for row in rows]
    stated = Counter(row.key for row in rows if row.typ is not None)
    # The only typical value in the table is moved to the variant's; of several, it has its own.
    by_symbol = {fold(nominal.symbol): nominal.typ for nominal in nominals}
    return [
        (contains or (row.typ is not None and stated[row.key] == 1))
        and _relations_hold(row, by_symbol)
        for row, contains in zip(rows, holds, strict=True)
    ]


def _contains(row: Row, value: float) -> bool:
    values = [v for v in (row.min, row.typ, row.max) if v is not None]
    return not values or min(values) <= value <= max(values)


def _relations_hold(row: Row, own: dict[str, float | None]) -> bool:
    """False if the row is for variants with `VCL = VCU`, say, and this one's differ."""
    return all(
        (own[fold(a)] == own[fold(b)]) == (relation == "=")
        for a, relation, b in re.findall(r"\b(\w+) ?([=≠]) ?(\w+)", row.own_conditions)
        if fold(a) in own and fold(b) in own
    )


def _nominal_for(row: Row, key: str | None, nominals: Sequence[Row]) -> Row | None:
    """The one nominal of the same quantity: by its symbol, else by its key."""
    alike = [nominal for nominal in nominals if nominal.unit == row.unit]
    by_symbol = [
        n for n in alike if n.symbol and fold(n.symbol) in (fold(row.symbol), fold(row.symbol[1:]))
    ]
    found = by_symbol or [nominal for nominal in alike if key and nominal.key == key]
    return found[0] if len({nominal.typ for nominal in found}) == 1 else None


def _resolved(row: Row, centre: Decimal) -> Limits | None:
    """The limits that `VCU-0.025`, `-20%` or a bare `-10 mV` set around `centre`."""
    if Flag.TOLERANCE in row.flags:
        return [None if d is None else centre + exact(d) for d in (row.min, row.max)]
    if not (row.printed.min or row.printed.max):
        return None
    limits: Limits = []
    for text, side in ((row.printed.min, -1), (row.printed.max, 1)):
        value, formula = parse_value(text), parse_formula(text)
        unit = parse_unit(formula.unit or row.printed.unit) if formula else None
        if not text:
            limits.append(None)
        elif value.number is not None and value.unit == "%":
            limits.append(centre * (1 + side * abs(value.number) / 100))
        elif (
            formula
            and unit
            and fold(formula.reference) in (fold(row.symbol), fold(row.printed.typ))
        ):
            limits.append(centre * formula.factor + exact(unit.to_stored(formula.offset)))
        else:
            return None
    return limits


def _shifted(row: Row, centre: Decimal) -> Limits:
    shift = centre - exact(row.typ or 0)
    return [None if limit is None else exact(limit) + shift for limit in (row.min, row.max)]
