"""The vocabulary, the bundled catalogue, studies and cell curves."""

import tomllib
from importlib.resources import files
from typing import Any


def word_list(name: str) -> dict[str, Any]:
    """One file of `vocabulary/`, named without its ending, or all the files of a folder there."""
    folder = files("chipdb.data") / "vocabulary"
    path = folder / name
    found = sorted(path.iterdir(), key=str) if path.is_dir() else [folder / f"{name}.toml"]
    return tomllib.loads("\n".join(file.read_text("utf-8") for file in found))
