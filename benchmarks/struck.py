"""Rows that a model found wrong when it looked over the library, and that no label covers."""

import csv
from dataclasses import astuple, dataclass
from pathlib import Path

from chipdb.core.records import Part, Row

_LIST = Path(__file__).with_suffix(".csv")


@dataclass(frozen=True)
class Struck:
    document: str
    part: str
    """Given where the row is right, but is not this part's."""
    key: str
    holds: str
    why: str

    def hits(self, part: Part, row: Row) -> bool:
        texts = (row.name, row.own_conditions, *astuple(row.printed), *row.notes)
        return (
            self.part in ("", part.name)
            and self.key == (row.key or "")
            and any(self.holds in text for text in texts)
        )


def struck_in(document: str) -> list[Struck]:
    with _LIST.open(encoding="utf-8") as file:
        return [Struck(**line) for line in csv.DictReader(file) if line["document"] == document]
