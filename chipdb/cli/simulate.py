"""`chipdb simulate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

import chipdb
from chipdb.cli.design import design
from chipdb.cli.option_groups import GroupedHelp, with_groups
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


@dataclass(frozen=True)
class _Trace:
    """What is replayed."""

    trace: Annotated[Path, typer.Option(metavar="CSV", help="A log of time, current and voltage.")]
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HEADING", help="Which is the time, current, voltage or state."),
    ] = None
    positive: Annotated[
        Literal["discharge", "charge"] | None, typer.Option(help="What a positive current is.")
    ] = None


@dataclass(frozen=True)
class _Board:
    """What is simulated."""

    part: Annotated[
        list[str] | None, typer.Option("--part", metavar="ROLE=PART", help="A part and its role.")
    ] = None
    setting: SetOption = None
    corner: Annotated[Literal["min", "typ", "max"], typer.Option(help="Which column.")] = "typ"

    def run(self, db: str | None, kind: str, log: _Trace | None = None) -> "Simulation":
        parts = pairs("--part ROLE=PART", self.part, lower=True)
        settings = pairs("--set NAME=VALUE", self.setting, lower=True)
        with chipdb.connect(db) as database:
            return chipdb.simulate(
                database,
                kind,
                parts,
                settings,
                corner=self.corner,
                trace=log.trace if log else None,
                columns=pairs("--column NAME=HEADING", log.column if log else None, lower=True),
                positive=log.positive if log else None,
            )


@dataclass(frozen=True)
class _Results:
    """What is written."""

    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the waveforms: .parquet or .csv.")
    ] = None
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the run: .png, .svg or .pdf.")
    ] = None
    outcomes: Annotated[
        bool, typer.Option("--outcomes", help="With --format: the outcomes, not the events.")
    ] = False
    output: FormatOption = Format.TABLE

    def write(self, run: "Simulation") -> None:
        from chipdb.cli.simulation_view import view

        if self.out:
            run.write_waveforms(self.out)
        if self.plot:
            run.write_plot(self.plot)
        records = run.outcome_fields() if self.outcomes else run.fields()
        emit(records, self.output, lambda: view(run))
        if self.output != Format.TABLE:
            say("\n".join((run.conclusion, *run.assumptions)))


_HELP = {
    "charge": """Charge a cell, through a protector if one is given.

    Roles: charger, protector, fet. Settings: r_prog, v_supply, r_supply, enable, load, ambient,
    theta_ja, r_on, timeout, duration, cell.{capacity, resistance, soc, ocv, r1, c1, temperature,
    reversed}, ntc.{r25, beta, r1, r2}. Some take steps: 'v_supply=5V, 8V at 10s'.

    \b
    Example: chipdb simulate charge --part charger=TP4056 --set r_prog=2k
    """,
    "discharge": """Run a load from a cell until the protector cuts it off.

    Roles: protector, fet (each of its two external FETs), and charger for its drain.
    Settings: load, inrush, inrush_time, ambient,
    theta_ja, thermal_time_constant, r_on, timeout, duration, cell.{capacity, resistance, soc,
    ocv, r1, c1}. The load takes steps: 'load=15A, 1A at 5ms'.

    \b
    Example: chipdb simulate discharge --part protector=XR9012P-B --set load=7A
    """,
    "boost": """Run a load from a cell through a boost converter.

    Roles: boost, protector (by default its own), fet. Settings: those of discharge, and inductance,
    r_inductor, c_out, esr; v_out, or r_top and r_bottom, for an adjustable output; v_supply for a
    steady voltage in the cell's place. The converter's figures are those at the start.

    \b
    Example: chipdb simulate boost --part boost=M9060 --set load=500mA
    """,
}


def _add_command(kind: str) -> None:
    @simulate.command(kind, help=_HELP[kind], cls=GroupedHelp)
    @with_groups
    def command(board: _Board, results: _Results, db: DbOption = None) -> None:
        results.write(board.run(db, kind))


for _kind in _HELP:
    _add_command(_kind)


@simulate.command(cls=GroupedHelp)
@with_groups
def replay(log: _Trace, board: _Board, results: _Results, db: DbOption = None) -> None:
    """Hold a protector against a recorded trace.

    The usual headings and units of testers and loggers are known. Discharge is positive, unless a
    state column or --positive says otherwise. Each row holds until the next, and the last ends the
    trace. Roles: protector, fet. Settings: ambient, theta_ja, thermal_time_constant, r_on, noise;
    and cell.voltage, or cell.soc, for a trace without voltage.

    \b
    Example: chipdb simulate replay --part protector=XR9012P-B --trace motor.csv
    """
    results.write(board.run(db, "replay", log))
