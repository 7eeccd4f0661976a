"""A saved table to a `Trace`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from chipdb.core.errors import ChipdbError
from chipdb.core.units import CURRENT, VOLTAGE, parse_unit
from chipdb.data import word_list
from chipdb.files.headers import HeaderError, name_and_unit
from chipdb.files.saved_tables import Column, Table, read_table
from chipdb.sims.assumptions import listed
from chipdb.sims.figures import shown
from chipdb.sims.models.physics.board import UNSTATED, Schedule
from chipdb.sims.models.recordings import check_voltage
from chipdb.sims.models.traces.clock import read_times
from chipdb.sims.models.traces.direction import Witness, by_state, witnesses

Positive = Literal["discharge", "charge"]

_NAMEABLE = ("time", "current", "voltage", "state")
_CAPITALS = {"MV": "mV", "MA": "mA", "UA": "µA", "MS": "ms", "US": "µs"}  # a cell has no mega
_NAME_THE_STATE = "name the column that tells them apart with --column state=HEADING"


@dataclass(frozen=True, slots=True)
class Trace:
    """A recording in s, V and A, discharge positive. Each row holds until the next."""

    time: tuple[float, ...]
    voltage: tuple[float, ...]
    """Empty if only the current was recorded."""
    current: tuple[float, ...]
    notes: tuple[str, ...] = ()
    """What was taken for granted in reading it."""

    def schedule(self, noise: float) -> Schedule:
        unstated = [UNSTATED] * len(self.time)
        times = [time - self.time[0] for time in self.time]
        loads = [current if abs(current) > noise else 0.0 for current in self.current]
        return Schedule(times, loads, unstated, unstated, unstated, self.voltage or unstated)


def read_trace(
    name: str,
    content: bytes,
    columns: Mapping[str, str] | None = None,
    positive: Positive | None = None,
) -> Trace:
    """`columns` gives the headings that are not usual ones. `positive` says what the sign means."""
    if positive not in (None, "discharge", "charge"):
        raise ChipdbError(f"a positive current is a discharge or a charge, not '{positive}'")
    table = _table(name, content, columns or {})
    times = read_times(table, "time")
    for row, (before, time) in zip(table.rows[1:], pairwise(times), strict=True):
        if time < before:
            raise row["time"].error(
                "time runs backwards; if it starts anew with each step, "
                "name the column of the total time with --column time=HEADING"
            )
    if times[-1] == times[0]:
        raise ChipdbError(f"{name} lasts no time: add a last row with the time at which it ends")
    recorded = Trace(tuple(times), _voltages(table), tuple(table.values("current", CURRENT)))
    return _directed(recorded, table, positive, "state" in (columns or {}))


def _table(name: str, content: bytes, named: Mapping[str, str]) -> Table:
    for column in sorted(named.keys() - _NAMEABLE):
        raise ChipdbError(f"a trace has no column '{column}', only {listed(_NAMEABLE)}")
    given = {column: name_and_unit(heading) for column, heading in named.items()}
    wanted = [
        Column(
            column,
            (given[column][0],) if column in given else tuple(usual),
            required=column in ("time", "current", *given),
            numeric=column in ("time", "current", "voltage"),
            ranked=True,
        )
        # A heading that the user names wins over its usual meaning.
        for column, usual in sorted(
            word_list("trace")["columns"].items(), key=lambda entry: entry[0] in given
        )
    ]
    try:
        table = read_table(name, content, wanted)
    except HeaderError as error:
        raise ChipdbError(f"{error}. Name a column with --column NAME=HEADING") from error
    units = {c: unit or given.get(c, ("", ""))[1] for c, unit in table.units.items()}
    return replace(table, units={c: _CAPITALS.get(unit, unit) for c, unit in units.items()})


def _voltages(table: Table) -> tuple[float, ...]:
    if "voltage" in table.units:
        voltages = table.values("voltage", VOLTAGE)
        for row, voltage in zip(table.rows, voltages, strict=True):
            check_voltage(row["voltage"], abs(voltage))
        return tuple(voltages)
    return ()


def _unused_volts(table: Table) -> list[str]:
    units = ((cell.text, parse_unit(name_and_unit(cell.text)[1])) for cell in table.ignored)
    return [
        f"the column '{heading}' is not used; for the cell's voltage, --column 'voltage={heading}'"
        for heading, unit in units
        if unit and unit.dimension == VOLTAGE and "voltage" not in table.units
    ]


def _directed(trace: Trace, table: Table, positive: Positive | None, by_words: bool) -> Trace:
    """With discharge positive. A sign that nobody vouches for must fit the voltage."""
    trace, signed = replace(trace, notes=tuple(_unused_volts(table))), min(trace.current) < 0
    if "state" in table.units and not (positive and signed):
        states = [row["state"] for row in table.rows]
        if (currents := by_state(states, trace.current)) is not None:
            return replace(trace, current=tuple(currents))
        if by_words:
            raise states[0].error("no row of this column says charge or discharge")
    if positive == "charge":
        trace = replace(trace, current=tuple(0.0 - current for current in trace.current))
    heard = witnesses(trace.time, trace.voltage, trace.current) if trace.voltage else []
    against = next((witness for witness in heard if not witness.agrees), None)
    if against:
        cell, seen = table.rows[against.first]["current"], _told(trace, against)
        if not signed and any(witness.agrees for witness in heard):
            raise cell.error(f"{seen}: charge and discharge have one sign here; {_NAME_THE_STATE}")
        if not positive:
            raise cell.error(
                f"{seen}; if a positive current is a charge, say --positive charge, "
                "and else --positive discharge"
            )
        return replace(trace, notes=(*trace.notes, f"the sign is taken as given, although {seen}"))
    if positive or heard or not any(trace.current):
        return trace
    if "charged" in table.units:
        raise ChipdbError(
            f"{table.origin} is from a tester that both charges and discharges, and does not show "
            "which a positive current is; say --positive charge or --positive discharge"
        )
    note = "a positive current is taken as a discharge; if it is not, say --positive charge"
    return replace(trace, notes=(*trace.notes, note))


def _told(trace: Trace, witness: Witness) -> str:
    ends = (witness.first, witness.last)
    voltages = [shown(trace.voltage[n], "V") for n in ends]
    current = max((trace.current[n] for n in ends), key=abs)
    flow = f"a {'discharge' if current > 0 else 'charge'} of {shown(abs(current), 'A')}"
    return f"the voltage goes from {voltages[0]} to {voltages[1]}, which does not fit {flow}"
