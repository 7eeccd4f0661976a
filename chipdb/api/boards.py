"""Check the power circuits of a KiCad board against the catalogue."""

import os
from collections.abc import Mapping, Sequence
from functools import cache

from chipdb.api.database import Database
from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.records import Part
from chipdb.ingest.boards.reader import load_board, read_board
from chipdb.sims.checks.chips import Catalogue, find_chips
from chipdb.sims.checks.circuit.nets import Circuit
from chipdb.sims.checks.outcomes import outcomes_of
from chipdb.sims.checks.result import BoardCheck
from chipdb.sims.checks.rules import checked_settings, facts
from chipdb.sims.checks.survey import Survey
from chipdb.spec import Point, PointLike
from chipdb.store.naming import namesakes
from chipdb.store.parts import load_parts

__all__ = ["BoardCheck", "check_board"]

_MOST_ALIKE = 60


def check_board(
    db: Database,
    board: str | os.PathLike[str],
    content: bytes | None = None,
    *,
    parts: Mapping[str, str] | None = None,
    settings: Mapping[str, str | float] | None = None,
    at: PointLike = None,
) -> BoardCheck:
    """Check a board, a netlist or a project. With `content`, `board` is only a name.

    `parts` says which part a reference is, and `settings` gives what no board file tells, such as
    `cell.capacity`.
    """
    point = Point.parse(at)
    read = load_board(board) if content is None else read_board(os.fspath(board), content)
    circuit = Circuit(read)
    chips = find_chips(circuit, _catalogue(db), _chosen(db, circuit, parts or {}))
    given = _of_point(point, settings or {}) | checked_settings(
        settings or {}, [c.ref for c in chips]
    )
    survey = Survey(circuit, chips)
    temperature = given.get("ambient", facts()["ambient"].default)
    everywhere = {"temp": temperature} | {k: v for k, v in point.texts().items() if k == "v_gs"}
    outcomes = outcomes_of(survey, given, everywhere)
    return BoardCheck(read.name, tuple(outcomes), survey, everywhere, temperature)


def _of_point(point: Point, settings: Mapping[str, object]) -> dict[str, str]:
    """The point as settings. `v_in` is the board's supply, and `v_cell` the cell's range."""
    if point.temp and "ambient" in settings:
        raise ChipdbError("the temperature is given twice, as temp and as ambient; give one")
    names = {"temp": "ambient", "v_in": "v_supply", "i_out": "i_out", "r_prog": "r_prog"}
    found = {names[name]: text for name, text in point.texts().items() if name in names}
    if cell := point.v_cell:
        found["cell.v_empty"] = f"{cell.low:g} V"
    return {name: text.replace("..", " to ") for name, text in found.items()}


def _chosen(db: Database, circuit: Circuit, parts: Mapping[str, str]) -> dict[str, Sequence[Part]]:
    refs = {component.ref.upper() for component in circuit.elements}
    for ref in parts:
        if ref.upper() not in refs:
            raise NotFoundError(f"the board has no fitted {ref}.{did_you_mean(ref, sorted(refs))}")
    return {ref.upper(): db.parts(*names.split(",")) for ref, names in parts.items()}


def _catalogue(db: Database) -> Catalogue:
    @cache
    def called(name: str) -> Sequence[Part]:
        with db._store.reading() as connection:
            return load_parts(connection, [head.id for head in namesakes(connection, name)])

    def starting(name: str) -> Sequence[Part]:
        alike = [part.name for part in db.listing(name, limit=_MOST_ALIKE)]
        return db.parts(*alike) if alike else ()

    return Catalogue(called, starting)
