"""Prints docs/commands.md from the commands' own help. `make docs` runs it."""

from collections.abc import Iterator
from typing import Any

import typer

from chipdb.cli.app import app

INTRODUCTION = """# Commands

`make docs` generates this page from `chipdb COMMAND --help`. Two options are not repeated below:

- `--db PATH_OR_URL` is the database. The default is `CHIPDB_DB`, else a file in your data folder.
- `--format table|json|csv|markdown` is how rows are printed. In JSON and CSV, numbers are in SI
  (`V A Ω S s Hz W F H m`), `°C`, `°C/W` or `%`. Messages go to standard error.
"""


def sections(command: Any, path: str) -> Iterator[str]:
    for name, inner in command.commands.items():
        if hasattr(inner, "commands"):
            yield from sections(inner, f"{path} {name}")
        else:
            inner.params = [p for p in inner.params if not _is_common(p)]
            inner.add_help_option = False
            context = typer.Context(inner, info_name=f"{path} {name}", terminal_width=120)
            title = f"{path} {name}".removeprefix("chipdb ")
            text = inner.get_help(context).replace("\n\n", "\n")
            yield f"## {title}\n\n```text\n{text}\n```\n"


def _is_common(parameter: Any) -> bool:
    return parameter.opts == ["--db"] or getattr(parameter, "help", "") == "How to print the rows."


def page() -> str:
    return "\n".join([INTRODUCTION, *sections(typer.main.get_command(app), "chipdb")])


if __name__ == "__main__":
    print(page(), end="")
