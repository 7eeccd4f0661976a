"""Prints docs/commands.md from the commands' own help. `make docs` runs it."""

from collections.abc import Iterator
from typing import Any

import typer

from chipdb.cli.app import app

INTRODUCTION = """# Commands

This page is generated from `chipdb COMMAND --help` by `make docs`.

- Rows go to standard output; progress, warnings and errors go to standard error.
- In JSON and CSV, numbers are in SI (`V A Ω S s Hz W F H m`), `°C`, `°C/W` or `%`.
  Other units stay as printed.
- The exit status is 0 when done, 1 when a check that you asked for failed, and 2 for bad input.
  [Limits](limits.md) lists the rest.
"""


def sections(command: Any, path: str) -> Iterator[str]:
    for name, inner in command.commands.items():
        if hasattr(inner, "commands"):
            yield from sections(inner, f"{path} {name}")
        else:
            context = typer.Context(inner, info_name=f"{path} {name}", terminal_width=80)
            title = f"{path} {name}".removeprefix("chipdb ")
            yield f"## {title}\n\n```text\n{inner.get_help(context)}\n```\n"


def page() -> str:
    return "\n".join([INTRODUCTION, *sections(typer.main.get_command(app), "chipdb")])


if __name__ == "__main__":
    print(page(), end="")
