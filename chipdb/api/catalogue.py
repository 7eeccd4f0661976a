"""Write the bundled catalogue anew: `python -m chipdb.api.catalogue DATASHEET...`"""

import sys
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from chipdb.api.reading import extract
from chipdb.files.disk import written_whole
from chipdb.store.bundled import catalogue_text
from chipdb.store.overlay import overlay_for, with_overlay


def catalogue_files(datasheets: Iterable[Path]) -> dict[str, str]:
    """The text of each file of `data/catalogue/`, by its name."""
    sheets = {f"{path.stem}.json": extract(path) for path in datasheets}
    return {name: catalogue_text(with_overlay(s, overlay_for(s))) for name, s in sheets.items()}


if __name__ == "__main__":
    for name, text in catalogue_files(map(Path, sys.argv[1:])).items():
        with written_whole(str(files("chipdb.data") / "catalogue" / name)) as scratch:
            scratch.write_text(text, "utf-8", newline="\n")
