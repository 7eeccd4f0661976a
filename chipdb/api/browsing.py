"""One page of a parametric search. Only the parts on the page are loaded whole."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chipdb.api.database import Database
from chipdb.api.selection import searched
from chipdb.core.records import Document, Part
from chipdb.expressions import Verdict
from chipdb.selection.columns import Column, columns_for, shared_kind
from chipdb.selection.facets import FACETS, Facets, Option
from chipdb.selection.find import Match, Query, by_family, find_parts
from chipdb.store.outlines import load_heads
from chipdb.store.parts import current_ids, is_held, load_parts

_SHOWN_OF_A_FAMILY = 3


@dataclass(frozen=True, slots=True)
class Group:
    """The first parts of a family that have one verdict, and the number of its others."""

    members: list[tuple[Match, Part]]
    more: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Found:
    groups: list[Group]
    """Those on the page."""
    all_groups: int
    verdicts: Counter[Verdict]
    kind: str | None
    """The kind that all the parts share."""
    columns: list[Column]
    options: dict[str, list[Option]]


def browse(
    db: Database,
    query: Query,
    chosen: Mapping[str, Sequence[str]],
    page: slice,
    *,
    name: str = "",
    family: str = "",
    grouped: bool = True,
) -> Found:
    """`chosen` has the choices of each facet, and `name` is any piece of a part's names."""
    with db._store.reading() as connection:
        heads = load_heads(connection)
        facets, ids = Facets(heads.values(), chosen), {p.name: n for n, p in heads.items()}

        def judged(parts: list[Part]) -> list[Match]:
            if query.keys:
                parts = searched(connection, query, [ids[part.name] for part in parts])
            return find_parts(parts, query)

        named = current_ids(connection, search=name) if name else heads
        pool = [heads[n] for n in named if family in ("", heads[n].family)]
        if query.constraints:  # the counts are of the parts that meet them, within the kind
            matches = judged(facets.narrowed(pool, ["kind"]))
            pool = [heads[ids[match.part]] for match in matches]
        kept = {part.name: part for part in facets.narrowed(pool)}
        if not query.constraints:
            matches = judged([*kept.values()])
        matches = [match for match in matches if match.part in kept]
        groups = by_family(matches) if grouped else [[match] for match in matches]
        if len(groups) == 1:  # there is nothing to tell it from
            groups = [[match] for match in matches]
        most = _SHOWN_OF_A_FAMILY if len(matches) > page.stop - page.start else None
        shown = [ids[match.part] for group in groups[page] for match in group[:most]]
        whole = {part.name: part for part in load_parts(connection, shown)}
    kind = shared_kind([*kept.values()], chosen.get("kind", ()))
    options = {facet: facets.options(facet, pool) for facet in FACETS}
    if query.constraints and chosen.get("kind"):  # other kinds were not judged, so have no count
        options["kind"] = [option for option in options["kind"] if option.chosen]
    return Found(
        groups=[
            Group([(m, whole[m.part]) for m in group[:most]], len(group) - len(group[:most]))
            for group in groups[page]
        ],
        all_groups=len(groups),
        verdicts=Counter(match.verdict for match in matches),
        kind=kind,
        columns=columns_for(kind, query),
        options=options,
    )


def holds_file(db: Database, document: Document) -> bool:
    """Of a bundled datasheet, the database has only the facts."""
    with db._store.reading() as connection:
        return is_held(connection, document.sha256)
