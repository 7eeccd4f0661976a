"""`chipdb simulate` and `chipdb design`."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, say
from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import format_quantity

if TYPE_CHECKING:
    from chipdb.api.simulation import Design, Simulation

commands = typer.Typer()
simulate = typer.Typer(
    no_args_is_help=True,
    help="""Run a protector, a charger or a boost converter with a cell.

    Example: chipdb simulate charge --part charger=SUM6066 --set r_prog=2k
    """,
)
design = typer.Typer(
    no_args_is_help=True,
    help="""Choose the resistors around a charger, in standard values.

    Example: chipdb design r-prog SUM6066 450mA
    """,
)
commands.add_typer(simulate, name="simulate")
commands.add_typer(design, name="design")

_MOST_EVENTS = 200


class Corner(StrEnum):
    MIN = "min"
    TYP = "typ"
    MAX = "max"


PartOption = Annotated[
    list[str] | None, typer.Option("--part", metavar="ROLE=PART", help="A part and its role.")
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="A setting; or ROLE.KEY=VALUE to override a part's key, with a value, min or max.",
    ),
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
SeriesOption = Annotated[str, typer.Option(metavar="E6..E192", help="The series of resistors.")]
ChargerArgument = Annotated[str, typer.Argument(metavar="CHARGER", help="The part.")]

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

    by_role = _pairs(parts, "--part ROLE=PART")
    given = _pairs(settings, "--set NAME=VALUE")
    with connect(db) as database:
        return simulation.simulate(database, kind, by_role, given, corner=corner.value, trace=trace)


def _pairs(options: list[str] | None, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for option in options or ():
        name, _, value = (piece.strip() for piece in option.partition("="))
        if not name or not value:
            raise ChipdbError(f"'{option}': write it as {form}")
        if pairs.setdefault(name.lower(), value) != value:
            raise ChipdbError(f"{name} is given twice, as {pairs[name.lower()]} and as {value}")
    return pairs


def _report(
    run: "Simulation", out: Path | None, plot: Path | None, outcomes: bool, output: Format
) -> None:
    if out:
        run.save_waveforms(out)
    if plot:
        run.save_plot(plot)
    emit(run.outcome_fields() if outcomes else run.event_fields(), output, lambda: _view(run))
    if output != Format.TABLE:
        say("\n".join((run.conclusion, *run.assumptions)))


def _view(run: "Simulation") -> Iterator[Table | str]:
    yield run.conclusion
    rows = [
        (
            _time(e.time),
            e.event,
            f"{e.voltage:.3f} V",
            _cell(e.current, "A"),
            "" if e.soc is None else f"{e.soc:.1f} %",
            _cell(e.v_out, "V"),
            e.chrg or "",
            e.stdby or "",
            e.detail or "",
        )
        for e in run.events[:_MOST_EVENTS]
    ]
    more = len(run.events) - _MOST_EVENTS
    if rows:
        yield Table(
            ("time", "event", "cell", "current", "charge", "output", "CHRG", "STDBY", ""),
            rows,
            numeric=("time", "cell", "current", "charge", "output"),
            whole=("event",),
            notes=[f"and {more} more; --format csv prints them all"] if more > 0 else (),
        )
    figures = [
        (
            str(f["outcome"]),
            _outcome(run.outcomes[str(f["outcome"])], str(f["unit"])),
            str(f["meaning"]),
        )
        for f in run.outcome_fields()
    ]
    yield Table(("outcome", "value", "meaning"), figures, numeric=("value",), whole=("outcome",))
    yield from _assumed(run.assumptions)


def _assumed(assumptions: Sequence[str]) -> Iterator[Table]:
    if assumptions:
        yield Table(("", "assumptions"), [("-", sentence) for sentence in assumptions], whole=("",))


def _time(seconds: float) -> str:
    if seconds >= 3 * 86_400:
        return f"{seconds / 86_400:.5g} d"
    return format_quantity(seconds, "s", 7 if seconds < 100 else 6)


def _cell(value: float | None, unit: str, absent: str = "") -> str:
    return absent if value is None else format_quantity(value, unit, 4)


def _outcome(value: float | None, unit: str) -> str:
    if value is None:
        return "none"
    if unit == "s":
        return _time(value) + (f" ({value / 3600:.3g} h)" if 3600 <= value < 3 * 86_400 else "")
    return _cell(value, unit) if unit else "yes" if value else "no"


@design.command("r-prog")
def r_prog(
    charger: ChargerArgument,
    current: Annotated[str, typer.Argument(metavar="CURRENT", help="The charge current wanted.")],
    series: SeriesOption = "E96",
    setting: SetOption = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """The PROG resistor for a charge current.

    Example: chipdb design r-prog SUM6066 450mA --series E24
    """
    from chipdb.api.database import connect
    from chipdb.api.simulation import design_r_prog

    given = _pairs(setting, "--set NAME=VALUE")
    with connect(db) as database:
        found = design_r_prog(database, charger, current, series=series, settings=given)
    units = {"r_prog": "Ω", "current": "A", "error": "%", "current_min": "A", "current_max": "A"}
    _report_design(found, units, output)


@design.command()
def thermistor(
    charger: ChargerArgument,
    hot: Annotated[str, typer.Option(metavar="°C", help="Stop charging above this.")],
    cold: Annotated[str | None, typer.Option(metavar="°C", help="And below this.")] = None,
    r25: Annotated[str | None, typer.Option(metavar="Ω", help="The thermistor at 25 °C.")] = None,
    beta: Annotated[str | None, typer.Option(metavar="B", help="Negative for a PTC.")] = None,
    r_cold: Annotated[str | None, typer.Option(metavar="Ω", help="Or: it at --cold,")] = None,
    r_hot: Annotated[str | None, typer.Option(metavar="Ω", help="and at --hot.")] = None,
    series: SeriesOption = "E96",
    setting: SetOption = None,
    output: FormatOption = Format.TABLE,
    db: DbOption = None,
) -> None:
    """The NTC or PTC divider for a temperature window.

    R1 runs from the supply to the pin; R2 and the thermistor from the pin to ground.

    \b
    Example: chipdb design thermistor SUM6066 --cold 0 --hot 45
        --r25 10k --beta 3435
    """
    from chipdb.api.database import connect
    from chipdb.api.simulation import design_thermistor

    sensor = {"cold": cold, "r25": r25, "beta": beta, "r_cold": r_cold, "r_hot": r_hot}
    given = _pairs(setting, "--set NAME=VALUE")
    with connect(db) as database:
        found = design_thermistor(
            database, charger, hot=hot, series=series, settings=given, **sensor
        )
    units = {"r1": "Ω", "r2": "Ω"} | dict.fromkeys(("cold", "hot", "cold_error", "hot_error"), "°C")
    _report_design(found, units, output)


def _report_design(found: "Design", units: dict[str, str], output: Format) -> None:
    def cell(value: float | None, name: str) -> str:
        if value is not None and units[name] in ("%", "°C"):
            return f"{value:{'+' if name.endswith('error') else ''}z.2f} {units[name]}"
        return _cell(value, units[name], "open" if units[name] == "Ω" else "")

    rows = [(c.series, *(cell(getattr(c, name), name) for name in units)) for c in found.choices]
    table = Table(("series", *units), rows, title=found.part, numeric=tuple(units))
    emit(found.fields(), output, lambda: (table, *_assumed(found.assumptions)))
    if output != Format.TABLE and found.assumptions:
        say("\n".join(found.assumptions))
