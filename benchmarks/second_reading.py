"""Where a model-labelled second reading disagrees with the reader, by the rules of the scorers."""

import csv
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from struck import struck_in

import chipdb
from chipdb.api.answers import values_at
from chipdb.core.records import Basis, Datasheet, Part, Row, Section
from chipdb.core.rows import row_fields

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
sys.path.append(str(SHARED))

import ask  # noqa: E402
import score  # noqa: E402

_NOTE = re.compile(r"(?i:notes?|注) ?\d+")  # the number of a footnote is no condition
_FALLING = re.compile(r"(?i)falling|high to low")
_LABELLED = (Section.ELECTRICAL, Section.ABSOLUTE_MAXIMUM)


class SecondReading:
    def __init__(self, sheet: Datasheet, labels: Path, questions: Path) -> None:
        self.sheet = sheet
        self.struck = struck_in(labels.stem)
        self.asked = json.loads(questions.read_text("utf-8")) if questions.exists() else None
        with labels.open(encoding="utf-8") as file:
            labelled = [
                x | {"conditions": _NOTE.sub("", x["conditions"])} for x in csv.DictReader(file)
            ]
        self.pairs, self.spare = [], []
        for section, same in zip(_LABELLED, (score.same_row, score.same_rating), strict=True):
            rows = [row_fields(r) | {"row": r} for r in sheet.rows if r.section == section]
            pairs, _, spare = score.pair(
                [x for x in labelled if x["section"] == section], rows, same
            )
            self.pairs += pairs
            # A cell that spans two columns is read twice and labelled once.
            matched = {_reading(fields["row"]) for _, fields in pairs}
            self.spare += [x["row"] for x in spare if _reading(x["row"]) not in matched]

    def objections(self) -> list[str]:
        on_parts = self._on_questions() if self.asked else self._unasked()
        return [*self._on_rows(), *on_parts, *self._on_strays()]

    def unchecked_keys(self) -> int:
        """Electrical rows with the right values, whose key the label leaves open."""
        unlabelled = (row for label, row in self.pairs if not label["key"])
        return sum(bool(row["key"]) and row["section"] == "electrical" for row in unlabelled)

    def agreed(self) -> Datasheet:
        """The datasheet without the struck rows, and those that the labels do not have."""
        spare = {_reading(row) for row in self.spare}

        def kept(part: Part) -> tuple[Row, ...]:
            rows = (row for row in part.rows if _reading(row) not in spare)
            return tuple(r for r in rows if not any(x.hits(part, r) for x in self.struck))

        parts = tuple(replace(part, rows=kept(part)) for part in self.sheet.parts)
        return replace(self.sheet, parts=parts)

    def _on_rows(self) -> Iterator[str]:
        if not any(row["key"] for _, row in self.pairs):
            yield "no keyed row was read"
        for row in (row for row in self.spare if row.key and _has_a_number(row)):
            yield f"{row.key} ({row.place}): the labels have no such values"
        for label, row in ((label, row) for label, row in self.pairs if row["key"]):
            where = f"{row['key']} ({row['row'].place})"
            if label["key"] and not _same_key(label, row):
                yield f"{where}: labelled {label['key']}"
            if not _same_conditions(label, row):
                yield f"{where}: at '{row['conditions'] or ''}', labelled '{label['conditions']}'"

    def _on_strays(self) -> Iterator[str]:
        for struck in (struck for struck in self.struck if struck.part):
            if any(struck.hits(part, row) for part in self.sheet.parts for row in part.rows):
                yield f"{struck.part} {struck.key}: {struck.why}"

    def _unasked(self) -> Iterator[str]:
        """Without questions, nothing says which part has which value, unless all have the same."""
        stated = {
            frozenset(
                (r.key, r.min, r.typ, r.max)
                for r in part.rows
                if r.key and r.basis != Basis.DERIVED
            )
            for part in self.sheet.parts
        }
        if len(stated) > 1:
            yield "its parts differ, and no question asks which has which value"

    def _on_questions(self) -> Iterator[str]:
        with (
            tempfile.TemporaryDirectory() as folder,
            chipdb.init(Path(folder) / "one.db", empty=True) as db,
        ):
            db.add(self.agreed())
            facts = ask.identity(self.asked, db.parts().fields(), [])
            if not facts["name"]:
                yield f"the family is labelled {self.asked['family']}"
            for question in self.asked["answers"]:
                verdict = ask.judge(question, _answers(db, question))
                if verdict == "wrong" or (verdict == "open" and question.get("from") == "variant"):
                    yield f"{question['part']} {question['key']}: the answer is {verdict}"


def _reading(row: Row) -> tuple:
    return row.place, row.printed, row.key


def _has_a_number(row: Row) -> bool:
    return (row.min, row.typ, row.max) != (None, None, None)


def _same_key(label: dict, row: dict) -> bool:
    """A label may give the edge as a condition, where the reader has a key for it."""
    is_falling = _FALLING.search(label["conditions"])
    return score.same_key(label, row) or bool(
        is_falling and row["key"] == f"{label['key']}_falling"
    )


def _same_conditions(label: dict, row: dict) -> bool:
    """A condition may stay beside the name, and one that names a part is the row's part."""
    beside = " ".join([*re.findall(r"\(.*?\)", row["name"] or ""), row["row"].part])
    return score.same_conditions(label, {"conditions": f"{row['conditions'] or ''} {beside}"})


def _answers(db: chipdb.Database, question: dict) -> list[dict]:
    at = dict(one.strip().split("=") for one in question["when"].split(",") if one.strip())
    try:
        return values_at(db, question["part"], question["key"], at=at).fields()
    except chipdb.ChipdbError:
        return []
