"""All commands, gathered under `chipdb`."""

import os
from typing import Annotated

import typer

from chipdb.cli import (
    check,
    exchange,
    keeping,
    keys,
    loading,
    lookup,
    review,
    selection,
    serve,
    simulate,
    studies,
)
from chipdb.core.version import VERSION

app = typer.Typer(
    name="chipdb",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for module in (
    loading,
    lookup,
    keys,
    selection,
    review,
    keeping,
    check,
    studies,
    simulate,
    exchange,
    serve,
):
    app.add_typer(module.commands)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"chipdb {VERSION}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    db: Annotated[
        str | None, typer.Option(metavar="PATH_OR_URL", help="The database, as after a command.")
    ] = None,
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Read chip datasheets, compare parts, and tell how many boards will work."""
    if db:
        os.environ["CHIPDB_DB"] = db
