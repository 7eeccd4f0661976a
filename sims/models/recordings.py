"""Cell curves, from the tables that people saved."""

from functools import cache
from importlib.resources import files
from itertools import accumulate, pairwise

from chipdb.core.errors import ChipdbError
from chipdb.core.units import NUMBER, VOLTAGE
from chipdb.files.saved_tables import Cell, Column, read_table
from chipdb.sims.models.physics.board import Curve

_SOC = Column("soc", ("state of charge", "荷电状态", "电量"))
_OCV = Column("voltage", ("ocv", "v", "open circuit voltage", "电压", "开路电压"))
_NOISE = 0.005
"""A measured curve may dip by this many volts; it is then taken as level."""
_HIGHEST_VOLTAGE = 60.0


def check_voltage(cell: Cell, voltage: float) -> None:
    if not 0 <= voltage <= _HIGHEST_VOLTAGE:
        raise cell.error("no cell has this voltage; for mV, head it 'voltage (mV)'")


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
        check_voltage(row["voltage"], voltage)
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
