"""Choosing a part: compare, find, alternatives and lint."""

import os

from chipdb.api.database import Database
from chipdb.api.results import Records
from chipdb.core.errors import ChipdbError
from chipdb.files.targets import write_page
from chipdb.selection.alternatives import Alternative, rank_alternatives
from chipdb.selection.compare import Comparison, compare_parts
from chipdb.selection.constraints import parse_constraint, parse_name
from chipdb.selection.find import Match, Query, find_parts
from chipdb.selection.lint import Finding, lint_part
from chipdb.store.parts import current_ids, load_parts

__all__ = ["Alternative", "Comparison", "Finding", "Match"]  # what the functions below return


def compare(db: Database, *parts: str, diff: bool = False) -> Comparison:
    """The parts, or all parts of a family, side by side. With `diff`, only what differs."""
    if not parts:
        raise ChipdbError("name the parts to compare")
    return compare_parts(db.parts(*parts), diff=diff)


def comparison_report(comparison: Comparison, path: str | os.PathLike[str] | None = None) -> str:
    """The comparison as one HTML page that opens offline; also written to `path`, if given."""
    from chipdb.selection.page import comparison_page  # only a report needs Jinja

    page = comparison_page(comparison)
    if path is not None:
        write_page(path, page)
    return page


def find(
    db: Database,
    *constraints: str,
    kind: str | None = None,
    package: str | None = None,
    vendor: str | None = None,
    conditions: str = "",
    sort: str | None = None,
    explain: bool = False,
) -> Records[Match]:
    """The parts whose every die meets the constraints, then those that might.

    `sort` is a parameter, with `-` in front for largest first. `explain` adds the parts that fail.
    """
    query = Query(
        constraints=tuple(parse_constraint(text, conditions) for text in constraints),
        kind=kind or None,
        package=package or None,
        vendor=vendor or None,
        conditions=conditions,
        sort=parse_name(sort.removeprefix("-")) if sort else None,
        descending=bool(sort and sort.startswith("-")),
        explain=explain,
    )
    with db._store.reading() as connection:
        parts = load_parts(connection, current_ids(connection), keys=query.keys, details=False)
    return Records(find_parts(parts, query), Match.fields)


def alternatives(db: Database, part: str) -> Records[Alternative]:
    """The other parts that do one of this part's jobs, best first, with where each is worse."""
    original = db.part(part)
    keys = {row.key for row in original.rows if row.key}
    with db._store.reading() as connection:
        kinds = original.kinds or [None]
        ids = dict.fromkeys(found for kind in kinds for found in current_ids(connection, kind))
        parts = load_parts(connection, [*ids], keys=keys, ratings="v_in" in keys)
    alike = (p for p in parts if original.kinds or any(row.key in keys for row in p.rows))
    return Records(rank_alternatives(original, alike), Alternative.fields)


def lint(db: Database, *parts: str) -> Records[Finding]:
    """Where the datasheets of these parts, or of all parts, contradict themselves."""
    return Records(
        (found for part in db.parts(*parts) for found in lint_part(part)), Finding.fields
    )
