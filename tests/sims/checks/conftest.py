from dataclasses import replace

import pytest
from boards import pcb
from lamp import BOARD, PINS, SHEET

import chipdb
from chipdb.core.records import Datasheet, Pin
from chipdb.ingest.formats import read_file


@pytest.fixture(scope="session")
def db(tmp_path_factory):
    (sheet,) = read_file("parts.csv", SHEET.encode())
    parts = tuple(
        replace(
            part,
            pins=tuple(
                Pin(number=str(n), name=name, package=part.packages[0])
                for n, name in enumerate(PINS[part.name].split(), 1)
            ),
        )
        for part in sheet.parts
    )
    with chipdb.init(tmp_path_factory.mktemp("checks") / "parts.db", empty=True) as database:
        database.add(Datasheet(document=sheet.document, rows=sheet.rows, parts=parts))
        yield database


@pytest.fixture
def check(db):
    def run(settings=None, parts=None, at=None, **changed):
        content = pcb(*filter(None, (BOARD | changed).values()))
        return chipdb.check_board(
            db, "lamp.kicad_pcb", content, settings=settings, parts=parts, at=at
        )

    return run
