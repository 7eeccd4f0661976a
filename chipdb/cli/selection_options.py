"""The operating point, as every command takes it."""

from typing import Annotated

import typer

AtOption = Annotated[
    list[str] | None,
    typer.Option(
        "--at",
        metavar="NAME=VALUE",
        help="The operating point, such as temp=0..60; repeat it. Names: temp, v_in, v_cell,"
        " i_out, r_prog, v_gs.",
    ),
]
