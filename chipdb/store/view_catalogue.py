"""The names, types and meanings of the views, which `data/views.toml` holds."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from chipdb.core.errors import NotFoundError, did_you_mean
from chipdb.core.vocabulary import vocabulary

VALUES = ("min", "typ", "max")


@dataclass(frozen=True, slots=True)
class ViewColumn:
    name: str
    type: str
    """One of text, number, integer, truth, time, list (of text) and json (as text)."""
    about: str = ""


@dataclass(frozen=True, slots=True)
class View:
    name: str
    about: str
    columns: tuple[ViewColumn, ...]


@cache
def catalogue() -> Mapping[str, View]:
    entries = tomllib.loads((files("chipdb.data") / "views.toml").read_text("utf-8"))
    entries["wide"]["columns"] |= {
        f"{key}_{column}": f"number: {term.en}" + (f", in {term.unit}" if term.unit else "")
        for key, term in vocabulary().terms.items()
        for column in VALUES
    }
    return {
        name: View(
            name,
            entry["about"],
            tuple(ViewColumn(c, *text.split(": ", 1)) for c, text in entry["columns"].items()),
        )
        for name, entry in entries.items()
    }


def view_named(name: str) -> View:
    if name.lower() not in catalogue():
        remedy = did_you_mean(name, catalogue()) or f" There are: {', '.join(catalogue())}."
        raise NotFoundError(f"no view is named '{name}'.{remedy}")
    return catalogue()[name.lower()]
