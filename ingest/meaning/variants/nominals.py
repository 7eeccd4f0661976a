"""Working a variant's own nominal values into the rows that were printed for the whole family."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from chipdb.core.quantities import exact, format_quantity
from chipdb.core.records import Basis, Claim, Flag, Printed, Row, Section
from chipdb.core.rows import flagged, is_unread
from chipdb.core.traditional import simplified
from chipdb.core.vocabulary import vocabulary
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.meaning.keys import term_for
from chipdb.ingest.meaning.variants.forms import quantity
from chipdb.ingest.meaning.variants.settings import Setting
from chipdb.ingest.meaning.variants.tolerances import (
    ACCURACY,
    Deviation,
    Tolerance,
    base_symbol,
    in_percent,
    tolerance_of,
)

_NO_SETTING = re.compile(
    r"(?i)current|time|delay|freq|(line|load) ?reg|coeff|hyster|release"
    r"|电流|时间|频率|系数|解除|恢复"
)
_IN_PROPORTION = ("v_out", "v_reset", "v_float")  # set by a divider
_SETTLED = re.compile(
    r"^read as \w+_accuracy|"
    "is not a number$|^a deviation from|^no unit is|is no known unit$"
)
_ROUNDING = 0.01
_WIDEST_SPREAD = 1.5  # max over min; more is the range that can be ordered or adjusted
_RESOLVED = (Flag.RELATIVE, Flag.TOLERANCE, Flag.UNREAD_CELL)

Grades = Mapping[str | None, Decimal | None]
"""By key, the accuracy in percent that a variant's order code or selection table gives."""


def subject_of(row: Row, kinds: Sequence[str], setting: Setting | None) -> str | None:
    """The key of the quantity that a row states, or states the deviation of."""
    if row.section not in (Section.ELECTRICAL, Section.RECOMMENDED):
        return None
    if tolerance_of(row) is None:
        return row.key
    if row.key and not row.key.endswith("_accuracy"):
        return row.key
    name = simplified(row.name)
    is_setting = setting and row.unit[:1] in ("V", "%", "") and not _NO_SETTING.search(name)
    if setting and is_setting and setting.heads(name):
        return setting.key
    if setting and is_setting and ACCURACY.search(name):
        rest = re.sub(rf"{ACCURACY.pattern}|cy|ce|voltage|电压|\W", "", name)
        if not rest or setting.is_named_in(f"{name} {row.symbol}"):
            return setting.key
    unit = "V" if is_setting else row.unit
    bare = replace(row, key=None, min=None, typ=None, max=None, unit=unit)
    term = term_for(bare, kinds)
    return term.key if term else None


def stated_apart(
    rows: dict[int, Row], subjects: Sequence[str | None], claims: Sequence[Claim]
) -> Iterator[Row]:
    """The typical values whose tolerance has a row of its own: from another row, or the prose."""
    for key in dict.fromkeys(subjects[n] for n, row in rows.items() if tolerance_of(row)):
        typical = [r for n, r in rows.items() if key and subjects[n] == key == r.key and r.typ]
        if len(typical) == 1 and typical[0].min is None and typical[0].max is None:
            yield typical[0]
        claimed = [claim for claim in claims if claim.key == key]
        if key and not typical and len({claim.value for claim in claimed}) == 1:
            unit, (value, place) = (
                vocabulary().terms[key].unit,
                (claimed[0].value, claimed[0].place),
            )
            yield Row(section=Section.PROSE, key=key, typ=value, unit=unit, place=place)


def label(nominal: Row) -> str:
    """What the same quantity is called on every line of a selection table."""
    return nominal.key or nominal.name


class Nominals:
    """Which rows of the tables are about which of the quantities that set variants apart."""

    def __init__(self, rows: Sequence[Row], subjects: Sequence[str | None], listed: Iterable[Row]):
        self._rows, self._subjects = rows, subjects
        self._lacking = {n for n, row in enumerate(rows) if is_unread(row) or tolerance_of(row)}
        self._values: dict[str, set[float | None]] = defaultdict(set)
        self._typical: dict[tuple[str, str], set[float | None]] = defaultdict(set)
        columns = {}
        for nominal in (nominal for nominal in listed if nominal.typ is not None):
            self._values[label(nominal)].add(nominal.typ)
            columns[label(nominal)] = nominal
        for row in rows:
            self._typical[quantity(row), row.unit].update({row.typ} - {None})
        self._labels = [self._label(n, list(columns.values())) for n in range(len(rows))]

    def matters(self, nominal: Row) -> bool:
        """A column of unknown meaning, such as a size, makes no variants."""
        return bool(nominal.key) or label(nominal) in self._labels

    def keyed(self, nominal: Row) -> Row:
        """A column without a key takes that of the rows that it belongs to."""
        pairs = zip(self._labels, self._subjects, strict=True)
        keys = {key for about, key in pairs if key and about == label(nominal)}
        return replace(nominal, key=keys.pop()) if not nominal.key and len(keys) == 1 else nominal

    def _label(self, number: int, columns: list[Row]) -> str | None:
        """The one column of the same quantity: by its symbol, its key, or the values in it."""
        row, subject = self._rows[number], self._subjects[number]
        if row.section not in (Section.ELECTRICAL, Section.RECOMMENDED):
            return None
        is_deviation = number in self._lacking
        alike = [c for c in columns if c.unit == row.unit or (is_deviation and row.unit[:1] in "%")]
        own = base_symbol(row.symbol)
        typical = self._typical[quantity(row), row.unit]
        for found in (
            [c for c in alike if c.symbol and base_symbol(c.symbol) in (own, own[1:])
             and (is_deviation or not subject or c.key in (None, subject))],
            [c for c in alike if subject and c.key == subject],
            [c for c in alike if not c.key and len(c.symbol) > 2 and c.symbol in own[1:]],
            [c for c in alike if not (subject and c.key) and self._lists(c, typical)],
        ):  # fmt: skip
            if len(found) == 1:
                return label(found[0])
        return None

    def _lists(self, column: Row, typical: set[float | None]) -> bool:
        values = self._values[label(column)]
        return len(values & typical) >= max(2, 0.75 * len(values))

    def worked_in(
        self, rows: dict[int, Row], named: set[int], nominals: Sequence[Row], grades: Grades
    ) -> list[Row]:
        """A variant's `rows`, by their numbers, with its `nominals`. The `named` are its alone."""
        own = {base_symbol(n.symbol): n.typ for n in nominals if n.symbol}
        lacking = self._values.keys() - set(map(label, nominals))
        found = {
            n: row
            for n, row in rows.items()
            if _relations_hold(row, own) and (n in named or not self._is_anothers(n, lacking))
        }
        unused = []
        for nominal in nominals:
            grade = grades.get(nominal.key)
            about = {n: row for n, row in found.items() if self._labels[n] == label(nominal)}
            if nominal.typ is None or not about:
                unused.append(_graded(nominal, grade))
                continue
            settled = dict(self._settled(about, named, nominal, grade))
            found = {
                n: settled.get(n, r) for n, r in found.items() if n in settled or n not in about
            }
            is_listed = nominal.basis == Basis.PRINTED
            if not any(row.typ is not None or not is_listed for row in settled.values()):
                unused.append(nominal)
        return [*map(_around_its_own, found.values()), *unused]

    def _is_anothers(self, number: int, lacking: set[str]) -> bool:
        """Whether the row has a sibling's value, of a quantity that is not listed for this one."""
        about = self._labels[number]
        values = self._values[about] if about in lacking else set()
        return len(values) > 1 and self._rows[number].typ in values

    def _settled(
        self, about: dict[int, Row], named: set[int], nominal: Row, grade: Decimal | None
    ) -> Iterator[tuple[int, Row]]:
        """The rows of one quantity that hold at its `nominal` value."""
        deviations = {n: t for n, row in about.items() if (t := tolerance_of(row))}
        if any(about[n].typ == nominal.typ for n in deviations):  # each has its own formula
            deviations = {
                n: t for n, t in deviations.items() if about[n].typ in (None, nominal.typ)
            }
        stated = {n: row for n, row in about.items() if row.has_values and not tolerance_of(row)}
        own = {n: row for n, row in stated.items() if self._is_own(row, nominal)}
        if len(self._values[label(nominal)]) == 1 or all(row.typ is None for row in own.values()):
            own = {n: row for n, row in stated.items() if n in named or n in own}
        has_limits = any(r.typ is not None and r.min is not None for r in own.values())
        if not has_limits and deviations:
            own = {n: row for n, row in own.items() if row.typ is None}
            for n, tolerance in _of_grade(deviations, grade).items():
                yield n, _resolved(about[n], self._subjects[n], nominal, tolerance)
        elif (
            not own and nominal.min is None and len({r.typ for r in stated.values()} - {None}) == 1
        ):
            yield from ((n, _shifted(r, nominal)) for n, r in stated.items() if r.typ is not None)
        elif not own and nominal.min is None:
            yield from ((n, row) for n, row in about.items() if is_unread(row))
        for n, row in own.items():  # a chart gives the limits only
            is_charted = row.typ is None and n in self._lacking and row.min and row.max
            yield n, replace(row, typ=nominal.typ) if is_charted else row

    def _is_own(self, row: Row, nominal: Row) -> bool:
        """Whether the row is for this nominal value, which a summary may have rounded."""
        values, centre = self._values[label(nominal)], nominal.typ or 0
        limits = sorted(abs(v) for v in (row.min, row.max) if v is not None)
        is_within = len(limits) == 2 and limits[0] <= abs(centre) <= limits[1]
        if row.typ is None:
            return len(limits) == 1 or (is_within and limits[1] < _WIDEST_SPREAD * limits[0])
        is_near = is_within or abs(row.typ - centre) <= _ROUNDING * abs(centre)
        return row.typ == centre or (is_near and row.typ not in values)


def _relations_hold(row: Row, own: dict[str, float | None]) -> bool:
    """False if the row is for variants with `VCL = VCU`, say, and this one's differ."""
    relations = re.findall(r"\b(\w+) ?([=≠]) ?(\w+)", row.own_conditions) if own else []
    return all(
        (own[base_symbol(a)] == own[base_symbol(b)]) == (relation == "=")
        for a, relation, b in relations
        if base_symbol(a) in own and base_symbol(b) in own
    )


def _of_grade(deviations: dict[int, Tolerance], grade: Decimal | None) -> dict[int, Tolerance]:
    """The rows for a variant's grade of accuracy; if there is none, the first one at that grade."""
    if grade is None:
        return deviations
    alike = {n: t for n, t in deviations.items() if t == in_percent(grade)}
    is_percent = all(side and not side.offset for side in deviations[min(deviations)])
    return alike or ({min(deviations): in_percent(grade)} if is_percent else deviations)


def _around_its_own(row: Row) -> Row:
    """`VOUT×0.98 | 3.3 | VOUT×1.02` needs no other nominal value."""
    tolerance = tolerance_of(row) if row.typ and Flag.RELATIVE in row.flags else None
    return _resolved(row, row.key, replace(row, notes=()), tolerance) if tolerance else row


def _graded(nominal: Row, grade: Decimal | None) -> Row:
    if grade is None or nominal.typ is None or nominal.min is not None:
        return nominal
    return _resolved(replace(nominal, printed=Printed()), nominal.key, nominal, in_percent(grade))


def _resolved(row: Row, key: str | None, nominal: Row, tolerance: Tolerance) -> Row:
    centre = nominal.typ or 0
    low, high = (side.around(centre) if side else None for side in tolerance)
    how = " to ".join(_described(side, nominal.unit) for side in tolerance if side)
    if low is not None and high is not None:
        low, high = sorted((low, high))
    found = replace(row, key=nominal.key or key, min=low, max=high, unit=nominal.unit)
    is_assumed = row.basis == Basis.INHERITED or nominal.section == Section.PROSE
    basis = Basis.INHERITED if is_assumed else Basis.DERIVED
    return _at(nominal, replace(found, basis=basis), how)


def _described(side: Deviation, unit: str) -> str:
    if side.offset:
        return "+" * (side.offset > 0) + format_quantity(float(side.offset), unit)
    return f"{((side.factor - 1) * 100).normalize():+f}%"


def _shifted(row: Row, nominal: Row) -> Row:
    """The only row of its quantity, moved to the variant's value with its spread."""
    old, new = exact(row.typ or 0), exact(nominal.typ or 0)
    is_trimmed = row.key in _IN_PROPORTION and old
    move = Deviation(factor=new / old) if is_trimmed else Deviation(offset=new - old)
    low, high = (None if v is None else round(move.around(v), 9) for v in (row.min, row.max))
    found = replace(row, min=low, max=high, basis=Basis.INHERITED, place=nominal.place)
    return _at(nominal, found, f"the spread around {format_quantity(row.typ or 0, row.unit)}")


def _at(nominal: Row, row: Row, how: str) -> Row:
    """`row` with the variant's typical value, and a note on where its numbers come from."""
    place = f" ({nominal.place})" if str(nominal.place) else ""
    note = f"this variant's {format_quantity(nominal.typ or 0, nominal.unit)}{place}, with {how}"
    term = vocabulary().terms.get(row.key or "")
    kept = tuple(n for n in row.notes if not _SETTLED.search(n))
    is_in_doubt = any(not n.startswith("printed for") for n in kept)
    cleared = _RESOLVED if is_in_doubt or kept == row.notes else (*_RESOLVED, Flag.NEEDS_REVIEW)
    found = replace(
        row,
        typ=nominal.typ,
        name_en=term.en if term else row.name_en,
        flags=tuple(flag for flag in row.flags if flag not in cleared),
        notes=(note, *kept),
    )
    if nominal.needs_review:
        found = flagged(found, Flag.NEEDS_REVIEW, "; ".join(nominal.notes))
    return checked(found)
