"""Parts side by side, aligned by vocabulary key."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from chipdb.core.quantities import display_unit
from chipdb.core.records import Basis, Flag, Part, Row, Section
from chipdb.core.rows import row_fields, value_cells
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.selection.conditions import conditions_differ, shared_conditions, telling_conditions
from chipdb.selection.lint import Finding, findings_by_row
from chipdb.selection.stated import same_unit
from chipdb.spec import ROOM, Answer, Point, Standing, answers_at, keys_of
from chipdb.spec.statements import FROM_PROSE, IN_DOUBT, INHERITED

MARKS = {
    "t": "typical only",
    "d": "derived",
    "i": "inherited",
    "c": "corrected",
    "p": "from the prose",
    "a": "assumed",
    "*": "guaranteed by design",
    "?": "reading in doubt",
    "!": "the datasheet contradicts itself",
}
_MARKED = (INHERITED, FROM_PROSE, IN_DOUBT)


@dataclass(frozen=True, slots=True)
class Entry:
    """What one part states on one line of a comparison."""

    answer: Answer
    findings: tuple[Finding, ...] = ()
    conditions: str = ""
    """Those without which the values would mislead, beside the other rows of the key."""

    @property
    def row(self) -> Row:
        return self.answer.row

    @property
    def typ_only(self) -> bool:
        no_numbers = self.row.min is None and self.row.max is None
        return no_numbers and Flag.RELATIVE not in self.row.flags

    @property
    def caveats(self) -> list[str]:
        """Why it is not stated for the point, beyond what the other marks say."""
        return [r for r in self.answer.reasons if not r.endswith(_MARKED)]

    @property
    def marks(self) -> str:
        """The keys of `MARKS` that apply."""
        row = self.row
        applies = {
            "t": self.typ_only,
            "d": row.basis == Basis.DERIVED,
            "i": row.basis == Basis.INHERITED,
            "c": row.basis == Basis.CORRECTED,
            "p": row.section == Section.PROSE,
            "a": self.answer.standing == Standing.ASSUMED and bool(self.caveats),
            "*": Flag.BY_DESIGN in row.flags,
            "?": self.answer.standing == Standing.DOUBT,
            "!": bool(self.findings),
        }
        return "".join(mark for mark in MARKS if applies[mark])


@dataclass(frozen=True)
class Line:
    """One quantity, with an entry for each part, or None where the part does not state it."""

    key: str
    name: str
    entries: tuple[Entry | None, ...]

    @cached_property
    def rows(self) -> list[Row]:
        return [entry.row for entry in self.entries if entry]

    def converts(self, row: Row) -> bool:
        return same_unit(row.unit, self.rows[0].unit)

    @cached_property
    def unit(self) -> str:
        """The one unit in which the line is shown."""
        rows = list(filter(self.converts, self.rows))
        return display_unit((v for r in rows for v in (r.min, r.typ, r.max)), rows[0].unit)

    @cached_property
    def differs(self) -> bool:
        values = {(row.interval, row.typ, self.converts(row)) for row in self.rows}
        return len(values) > 1 or None in self.entries

    @cached_property
    def conditions_differ(self) -> bool:
        return conditions_differ(self.rows)

    def text(self, entry: Entry) -> str:
        """`4.25/4.3/4.35` in the unit of the line. A unit that cannot be converted is named."""
        convertible = self.converts(entry.row)
        low, typical, high, unit = value_cells(entry.row, self.unit if convertible else None)
        values = "/".join(cell or "-" for cell in (low, typical, high)) if low or high else typical
        return values if convertible else f"{values} {unit}".rstrip()


@dataclass(frozen=True, slots=True)
class Comparison:
    parts: tuple[Part, ...]
    lines: tuple[Line, ...]
    at: Point | None = None
    """None where each row is shown at its own conditions."""

    def fields(self) -> list[dict[str, object]]:
        """A record for each line and part; those of one line share their `group`."""
        return [
            row_fields(entry.row if entry else Row(key=line.key, name_en=line.name))
            | ({} if entry else {"section": None, "basis": None})
            | {
                "part": part.name,
                "group": group,
                "differs": line.differs,
                "conditions_differ": line.conditions_differ,
                "typ_only": bool(entry and entry.typ_only),
                "standing": entry.answer.standing.value if entry else None,
                "reasons": list(entry.answer.reasons) if entry else [],
                "at": str(self.at) if self.at else None,
                "findings": [finding.message for finding in entry.findings] if entry else [],
            }
            for group, line in enumerate(self.lines, 1)
            for part, entry in zip(self.parts, line.entries, strict=True)
        ]


def compare_parts(
    parts: Sequence[Part], *, diff: bool = False, at: Point | None = None
) -> Comparison:
    """With `diff`, only the lines whose values or test conditions differ."""
    findings = [findings_by_row(part) for part in parts]
    lines = (line for term in terms_of(parts) for line in _lines(term, parts, findings, at))
    kept = (line for line in lines if not diff or line.differs or line.conditions_differ)
    return Comparison(tuple(parts), tuple(kept), ROOM | at if at else None)


def terms_of(parts: Sequence[Part]) -> list[Term]:
    """The terms that `parts` state: first those of a kind they share, last those from prose."""
    rows = [row for part in parts for row in part.rows]
    stated = {key for part in parts for key in keys_of(part)}
    prose = {r.key for r in rows} - {r.key for r in rows if r.section != Section.PROSE}

    def rank(term: Term) -> tuple[bool, int]:
        return term.key in prose, -sum(bool({*term.kinds} & {*p.kinds}) for p in parts)

    return sorted((term for term in vocabulary().terms.values() if term.key in stated), key=rank)


def _lines(
    term: Term,
    parts: Sequence[Part],
    findings: Sequence[Mapping[Row, list[Finding]]],
    at: Point | None,
) -> Iterator[Line]:
    answers = [{a.row: a for a in answers_at(p, term.key, at) if a.has_values} for p in parts]
    columns = [list(found) for found in answers]
    for rows in _align(columns):
        beside = [row for row in rows if row]
        # One row for each wording is enough, and keeps a wide comparison linear.
        beside = [*{(row.own_conditions, row.table_conditions): row for row in beside}.values()]
        beside = beside if conditions_differ(beside) else []
        entries = (
            _entry(column[row], found, [*column, *beside]) if row else None
            for row, found, column in zip(rows, findings, answers, strict=True)
        )
        yield Line(term.key, term.en, tuple(entries))


def _entry(answer: Answer, findings: Mapping[Row, list[Finding]], beside: Sequence[Row]) -> Entry:
    found = (
        finding for row in answer.rows if row.key == answer.key for finding in findings.get(row, ())
    )
    telling = telling_conditions(answer.row, beside) if len(beside) > 1 else ""
    return Entry(answer, tuple(found), telling)


def _align(columns: Sequence[Sequence[Row]]) -> list[tuple[Row | None, ...]]:
    """Each part's rows for one key, dealt into lines so that like conditions stand together."""
    longest = max(columns, key=len)
    if len(longest) == 1:
        return [tuple(rows[0] if rows else None for rows in columns)]
    return list(zip(*(_beside(rows, longest) for rows in columns), strict=True))


def _beside(rows: Sequence[Row], longest: Sequence[Row]) -> list[Row | None]:
    """`rows`, each at the place of the row of `longest` that it is most like; best pairs first."""

    def misfit(pair: tuple[int, int]) -> tuple[bool, int, bool]:
        a, b = rows[pair[0]], longest[pair[1]]
        return conditions_differ([a, b]), -shared_conditions(a, b), a.conditions != b.conditions

    if rows is longest:
        return [*rows]
    placed: dict[int, int] = {}
    for row, line in sorted(product(range(len(rows)), range(len(longest))), key=misfit):
        if line not in placed and row not in placed.values():
            placed[line] = row
    return [rows[placed[line]] if line in placed else None for line in range(len(longest))]
