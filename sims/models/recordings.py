"""Cell curves and recorded traces, from the tables that people saved."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import accumulate, pairwise

from chipdb.core.errors import ChipdbError
from chipdb.core.units import CURRENT, NUMBER, TIME, VOLTAGE
from chipdb.files.saved_tables import Column, read_table
from chipdb.sims.models.physics.board import UNSTATED, Curve, Schedule

_SOC = Column("soc", ("state of charge", "荷电状态", "电量"))
_OCV = Column("voltage", ("ocv", "v", "open circuit voltage", "电压", "开路电压"))
_TRACE = (
    Column("time", ("t", "时间")),
    Column("voltage", ("v", "vbat", "电压")),
    Column("current", ("i", "ibat", "电流")),
)
_NOISE = 0.005
"""A measured curve may dip by this many volts; it is then taken as level."""
_HIGHEST_VOLTAGE = 60.0


@dataclass(frozen=True, slots=True)
class Trace:
    """A recording in s, V and A, discharge positive. Each row holds until the next."""

    time: tuple[float, ...]
    voltage: tuple[float, ...]
    current: tuple[float, ...]

    def schedule(self, noise: float) -> Schedule:
        unstated = [UNSTATED] * len(self.time)
        times = [time - self.time[0] for time in self.time]
        loads = [current if abs(current) > noise else 0.0 for current in self.current]
        return Schedule(times, loads, unstated, unstated, unstated, self.voltage)


def read_trace(name: str, content: bytes) -> Trace:
    table = read_table(name, content, _TRACE)
    times, voltages = table.values("time", TIME), table.values("voltage", VOLTAGE)
    for row, (before, time) in zip(table.rows[1:], pairwise(times), strict=True):
        if time < before:
            raise row["time"].error("time runs backwards")
    for row, voltage in zip(table.rows, voltages, strict=True):
        if abs(voltage) > _HIGHEST_VOLTAGE:
            raise row["voltage"].error("no cell has this voltage; for mV, head it 'voltage (mV)'")
    if times[-1] == times[0]:
        raise ChipdbError(f"{name} lasts no time: add a last row with the time at which it ends")
    return Trace(tuple(times), tuple(voltages), tuple(table.values("current", CURRENT)))


def read_curve(name: str, content: bytes) -> Curve:
    """Rows may come in any order, and the state of charge as a fraction or in percent."""
    table = read_table(name, content, (_SOC, _OCV))
    socs, voltages = table.values("soc", NUMBER), table.values("voltage", VOLTAGE)
    if 90 <= max(socs) <= 110:  # no fraction gets there
        socs = [soc / 100 for soc in socs]
    points = sorted(zip(socs, voltages, table.rows, strict=True), key=lambda point: point[0])
    levels = list(accumulate((voltage for _, voltage, _ in points), max))
    for (soc, voltage, row), level in zip(points, levels, strict=True):
        if not -0.5 <= soc <= 1.5:
            raise row["soc"].error("soc runs from 0 to 1; for percent, head it 'soc (%)'")
        if not 0 <= voltage <= _HIGHEST_VOLTAGE:
            raise row["voltage"].error("no cell has this voltage; for mV, head it 'voltage (mV)'")
        if voltage < level - _NOISE:
            raise row["voltage"].error("the voltage falls as the state of charge rises")
    for (before, _, _), (soc, _, row) in pairwise(points):
        if soc == before:
            raise row["soc"].error("this state of charge stands twice")
    if len(points) < 2:
        raise ChipdbError(f"{name} has one point, and a curve needs at least two")
    return Curve(tuple(soc for soc, _, _ in points), tuple(levels))


@cache
def generic_curve() -> Curve:
    name = "generic-li-ion.csv"
    return read_curve(name, (files("chipdb.data") / "cells" / name).read_bytes())
