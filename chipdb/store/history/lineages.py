"""Which parts are revisions of one another, and which only share a name.

A lineage is one vendor's part through all its revisions. Its id, `dw01a@fortune`, is also the
qualified name that users type.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, count
from typing import Any

from sqlalchemy import Connection

from chipdb.core.records import Basis, Part, Section
from chipdb.core.text import CHINESE, fold
from chipdb.store.history.applied import label_of, values_of
from chipdb.store.parts import HEADS, among, is_listed, name_key
from chipdb.store.sql_tables import names, parts, readings

SAME_LABELS = 0.8
SAME_VALUES = 0.6
"""The shares of its rows that a revision is taken to keep, where no vendor's name settles it."""

# A Chinese company's name starts with its city, which tells no two apart.
_CITIES = {"beijing", "chengdu", "hangzhou", "nanjing", "shanghai", "shenzhen", "suzhou", "wuxi"}


def namesakes(
    connection: Connection, wanted: Iterable[str], roles: Collection[str] = ("name", "as_read")
) -> dict[str, list[Any]]:
    """Every part ever stored under each of these names, oldest revision first, by `name_key`.

    A part that was renamed counts under both its names, unless `roles` says otherwise.
    """
    query = HEADS.add_columns(names.c.folded).join_from(parts, names)
    query = query.where(names.c.role.in_(roles)).order_by(parts.c.rank, parts.c.id)
    found = defaultdict(list)
    for head in among(connection, query, names.c.folded, set(map(name_key, wanted))):
        found[head.folded].append(head)
    return found


def revisions(connection: Connection, lineages: Collection[str]) -> dict[str, list[Any]]:
    """Every part ever stored in each of these lineages, oldest revision first."""
    query = HEADS.add_columns(readings.c.time).order_by(parts.c.rank, parts.c.id)
    found = defaultdict(list)
    for head in among(connection, query, parts.c.lineage, lineages):
        found[head.lineage].append(head)
    return found


def same_vendor(first: str | None, second: str | None) -> bool | None:
    """None where it cannot be told. `Fortune` is `Fortune Semiconductor Corp.`"""
    if not first or not second:
        return None
    shorter, longer = sorted((_words(first), _words(second)), key=len)
    if not shorter:
        return None
    return "".join(shorter) == "".join(longer) or shorter == longer[: len(shorter)]


def _words(vendor: str) -> list[str]:
    return [word for word in map(fold, vendor.split()) if word and word not in _CITIES]


def looks_revised(old: Part, new: Part) -> bool:
    """Whether `new` is `old` with a few changes.

    Second sources copy the numbers but word their tables differently, so the wording must match.
    Under the same file name, as when a user edits a sheet, the wording of half the rows will do.
    """
    before, after = (
        [r for r in part.rows if r.basis != Basis.DERIVED and r.section != Section.PROSE]
        for part in (old, new)
    )
    if is_sheet(new.document.extractor) and not is_sheet(old.document.extractor):
        had, has = (
            Counter((r.min, r.typ, r.max, r.unit) for r in rows) for rows in (before, after)
        )
        return (had & has).total() >= SAME_LABELS * max(len(before), 1)  # an export of it
    labels = Counter(map(label_of, before)) & Counter(map(label_of, after))
    if old.document.name == new.document.name and labels.total() >= len(before) / 2:
        return True
    stated = [Counter((label_of(r), values_of(r)) for r in rows) for rows in (before, after)]
    size = max(len(before), len(after), 1)
    kept = (stated[0] & stated[1]).total()
    return labels.total() >= SAME_LABELS * size and kept >= SAME_VALUES * size


def is_sheet(extractor: str) -> bool:
    return extractor.startswith("sheet")


def stays_behind(new: Part, old: Part, kin: Iterable[Any]) -> bool:
    """Whether `old` stays in force, although `new` came later and is the same vendor's part.

    A parameter sheet has no pins or prose to give, and a translation is no newer for coming second.
    """
    revision = new.document.revision
    if is_sheet(new.document.extractor) and not is_sheet(old.document.extractor):
        return True
    if any(precedes(revision, head.revision) for head in kin):
        return True
    if is_sheet(old.document.extractor):
        return False
    return _in_chinese(new) != _in_chinese(old) and not precedes(old.document.revision, revision)


def _in_chinese(part: Part) -> bool:
    names = [row.name for row in part.rows if row.name and row.section != Section.PROSE]
    return 2 * sum(bool(CHINESE.search(name)) for name in names) > len(names)


def new_lineage(part: Part, taken: Collection[str]) -> str:
    """Named after the vendor if that can be typed and is free, else after the document's hash."""
    vendor = [word for word in _words(part.vendor or "") if word.isascii()]
    digest = part.document.sha256[:6]
    tags = chain(vendor[:1], ["-".join(vendor[:2]), digest], (f"{digest}-{n}" for n in count(2)))
    mark = "-list" if is_listed(part.document.extractor) else ""
    choices = (f"{name_key(part.name)}@{tag}{mark}" for tag in tags if tag)
    return next(lineage for lineage in choices if lineage not in taken)


def precedes(first: str | None, second: str | None) -> bool:
    """Whether one version is plainly below another: `Rev 1.9` is below `V1.10`, and `B` below `C`.

    Versions of different forms, such as a date and a number, are not compared.
    """
    a, b = ([int(n) for n in re.findall("[0-9]{1,9}", text or "")] for text in (first, second))
    if a and b:
        return (a[0] > 1900) == (b[0] > 1900) and a < b
    x, y = (re.search(r"\b[A-Z]$", text or "") for text in (first, second))
    return not a and not b and x is not None and y is not None and x[0] < y[0]
