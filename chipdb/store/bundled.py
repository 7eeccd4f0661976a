"""The bundled catalogue: one JSON file for each datasheet, in `data/catalogue/`."""

import json
from dataclasses import replace
from importlib.resources import files

from sqlalchemy import Connection

from chipdb.core.records import Datasheet
from chipdb.core.serial import from_data, to_data
from chipdb.store.documents import add_datasheet
from chipdb.store.history.placing import Placing


def bundled_datasheets() -> list[Datasheet]:
    found = sorted((files("chipdb.data") / "catalogue").iterdir(), key=lambda file: file.name)
    return [
        from_data(Datasheet, json.loads(file.read_bytes()), file.name)
        for file in found
        if file.name.endswith(".json")
    ]


def add_bundled(connection: Connection) -> None:
    for sheet in bundled_datasheets():
        add_datasheet(connection, sheet, Placing(bundled=True))


def catalogue_text(sheet: Datasheet) -> str:
    """The facts of a datasheet without the file itself, one row or pin to a line."""
    return laid_out(to_data(replace(sheet, content=None))) + "\n"


def laid_out(data: object, indent: str = "") -> str:
    inner = indent + " "
    if isinstance(data, dict) and any(map(_is_table, data.values())):
        lines = (f'{inner}"{key}": {laid_out(value, inner)}' for key, value in data.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(data, list) and _is_table(data):
        return "[\n" + ",\n".join(inner + laid_out(item, inner) for item in data) + f"\n{indent}]"
    return json.dumps(data, ensure_ascii=False)


def _is_table(data: object) -> bool:
    return isinstance(data, list) and any(isinstance(item, dict) for item in data)
