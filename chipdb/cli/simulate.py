"""`chipdb simulate`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipdb.cli.design import design
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import emit, say
from chipdb.cli.settings import SetOption, pairs

if TYPE_CHECKING:
    from chipdb.api.simulation import Simulation

commands = typer.Typer()
simulate = typer.Typer(
    no_args_is_help=True,
    help="""Run a protector, a charger or a boost converter with a cell.

    Example: chipdb simulate charge --part charger=SUM6066 --set r_prog=2k
    """,
)
commands.add_typer(simulate, name="simulate")
commands.add_typer(design, name="design")


class Corner(StrEnum):
    MIN = "min"
    TYP = "typ"
    MAX = "max"


PartOption = Annotated[
    list[str] | None, typer.Option("--part", metavar="ROLE=PART", help="A part and its role.")
]
CornerOption = Annotated[Corner, typer.Option(help="Which column of the datasheets to take.")]
OutOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the waveforms: .parquet or .csv.")
]
PlotOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Draw the run: .png, .svg or .pdf.")
]
OutcomesOption = Annotated[
    bool, typer.Option("--outcomes", help="In JSON, CSV or Markdown: the outcomes, not the events.")
]

_HELP = {
    "charge": """Charge a cell, through a protector if one is given.

    Roles: charger, protector. Settings: r_prog, v_supply, r_supply, enable, load, ambient,
    theta_ja, r_on, timeout, duration, cell.{capacity, resistance, soc, ocv, r1, c1, temperature,
    reversed}, ntc.{r25, beta, r1, r2}. Some take steps: 'v_supply=5V, 8V at 10s'.

    \b
    Example: chipdb simulate charge --part charger=SUM6066
        --part protector=XR9012P-B --set r_prog=2k --set cell.capacity=1Ah
    """,
    "discharge": """Run a load from a cell until the protector cuts it off.

    Roles: protector, and charger for its drain. Settings: load, inrush, inrush_time, ambient,
    theta_ja, thermal_time_constant, r_on, timeout, duration, cell.{capacity, resistance, soc,
    ocv, r1, c1}. The load takes steps: 'load=15A, 1A at 5ms'.

    \b
    Example: chipdb simulate discharge --part protector=XR9012P-B --set load=7A
    """,
    "boost": """Run a load from a cell through a boost converter.

    Roles: boost, protector (by default its own). Settings: those of discharge, and inductance,
    r_inductor, c_out, esr; or v_supply for a steady voltage in the cell's place. The converter's
    figures are those at the start.

    \b
    Example: chipdb simulate boost --part boost=M9060 --set load=500mA
    """,
}


def _add_command(kind: str) -> None:
    @simulate.command(kind, help=_HELP[kind])
    def command(
        part: PartOption = None,
        setting: SetOption = None,
        corner: CornerOption = Corner.TYP,
        out: OutOption = None,
        plot: PlotOption = None,
        outcomes: OutcomesOption = False,
        output: FormatOption = Format.TABLE,
        db: DbOption = None,
    ) -> None:
        _report(_run(db, kind, part, setting, corner), out, plot, outcomes, output)


for _kind in _HELP:
    _add_command(_kind)


@simulate.command()
def replay(
    trace: Annotated[Path, typer.Option(metavar="CSV", help="time,voltage,current in s, V and A.")],
    part: PartOption = None,
    setting: SetOption = None,
    corner: CornerOption = Corner.TYP,
    out: OutOption = None,
    plot: PlotOption = None,
    outcomes: OutcomesOption = False,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """Hold a protector against a recorded trace.

    Discharge is positive, each row holds until the next, and the last row ends the trace.
    Settings: ambient, theta_ja, thermal_time_constant, r_on, noise.

    \b
    Example: chipdb simulate replay --part protector=XR9012P-B --trace motor.csv
    """
    _report(_run(db, "replay", part, setting, corner, trace), out, plot, outcomes, output)


def _run(
    db: str | None,
    kind: str,
    parts: list[str] | None,
    settings: list[str] | None,
    corner: Corner,
    trace: Path | None = None,
) -> "Simulation":
    from chipdb.api import simulation
    from chipdb.api.database import connect

    by_role = pairs("--part ROLE=PART", parts, lower=True)
    given = pairs("--set NAME=VALUE", settings, lower=True)
    with connect(db) as database:
        return simulation.simulate(database, kind, by_role, given, corner=corner.value, trace=trace)


def _report(
    run: "Simulation", out: Path | None, plot: Path | None, outcomes: bool, output: Format
) -> None:
    from chipdb.cli.simulation_view import view

    if out:
        run.write_waveforms(out)
    if plot:
        run.write_plot(plot)
    emit(run.outcome_fields() if outcomes else run.fields(), output, lambda: view(run))
    if output != Format.TABLE:
        say("\n".join((run.conclusion, *run.assumptions)))
