"""`chipdb design`."""

from typing import TYPE_CHECKING, Annotated

import typer

import chipdb
from chipdb.cli.options import DbOption, Format, FormatOption
from chipdb.cli.output import Table, emit, say
from chipdb.cli.phrases import assumed, quantity_cell
from chipdb.cli.settings import SetOption, pairs

if TYPE_CHECKING:
    from chipdb.api.simulation import Design

design = typer.Typer(
    no_args_is_help=True,
    help="""Choose the resistors around a charger, in standard values.

    Example: chipdb design r-prog SUM6066 450mA
    """,
)
SeriesOption = Annotated[str, typer.Option(metavar="E6..E192", help="The series of resistors.")]
ChargerArgument = Annotated[str, typer.Argument(metavar="CHARGER", help="The part.")]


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
    given = pairs("--set NAME=VALUE", setting, lower=True)
    with chipdb.connect(db) as database:
        found = chipdb.design_r_prog(database, charger, current, series=series, settings=given)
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
    Example: chipdb design thermistor SUM6066 --cold 0 --hot 45 \\
        --r25 10k --beta 3435
    """
    sensor = {"cold": cold, "r25": r25, "beta": beta, "r_cold": r_cold, "r_hot": r_hot}
    given = pairs("--set NAME=VALUE", setting, lower=True)
    with chipdb.connect(db) as database:
        found = chipdb.design_thermistor(
            database, charger, hot=hot, series=series, settings=given, **sensor
        )
    units = {"r1": "Ω", "r2": "Ω"} | dict.fromkeys(("cold", "hot", "cold_error", "hot_error"), "°C")
    _report_design(found, units, output)


def _report_design(found: "Design", units: dict[str, str], output: Format) -> None:
    def cell(value: float | None, name: str) -> str:
        if value is not None and units[name] in ("%", "°C"):
            return f"{value:{'+' if name.endswith('error') else ''}z.2f} {units[name]}"
        return quantity_cell(value, units[name], "open" if units[name] == "Ω" else "")

    rows = [(c.series, *(cell(getattr(c, name), name) for name in units)) for c in found.choices]
    table = Table(("series", *units), rows, title=found.part, numeric=tuple(units))
    emit(found.fields(), output, lambda: (table, *assumed(found.assumptions)))
    if output != Format.TABLE and found.assumptions:
        say("\n".join(found.assumptions))
