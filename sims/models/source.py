"""What feeds a run: a cell with its curve, or one steady voltage in its place."""

import os
from collections.abc import Mapping

import numpy as np

from chipdb.core.errors import ChipdbError
from chipdb.files.disk import read_bytes
from chipdb.sims.assumptions import Assumption
from chipdb.sims.figures import shown
from chipdb.sims.models.inputs import Given
from chipdb.sims.models.physics.board import Curve
from chipdb.sims.models.recordings import generic_curve, read_curve
from chipdb.sims.models.settings import Settings
from chipdb.sims.models.traces.reading import Trace

_NOMINAL_CELL = 3.7


def named_curve(given: Mapping[str, Given]) -> Curve | None:
    if (path := str(given.get("cell.ocv", "generic"))) == "generic":
        return None
    return read_curve(path, read_bytes(os.path.expanduser(path)))


def take_cell(kind: str, settings: Settings, curve: Curve | None, notes: list[Assumption]) -> Curve:
    if kind == "boost" and "v_supply" in settings:
        if (
            curve
            or settings.steps.get("v_supply")
            or any(n.startswith("cell.") for n in settings.inputs)
        ):
            raise ChipdbError(
                "v_supply is one steady voltage in the cell's place; set it or cell.*"
            )
        return _level(settings.inputs.pop("v_supply").value)
    if curve is None:
        curve = generic_curve()
        generic = "the cell's curve is a generic Li-ion one; give your own with cell.ocv"
        notes.append(Assumption("", generic))
    settings.default("cell.capacity", "1 Ah")
    settings.default("cell.resistance", 0.1)
    low, high = curve.soc[0], curve.soc[-1]
    settings.default("cell.soc", max(low, 0.0) if kind == "charge" else min(high, 1.0))
    settings.need_together({"cell.r1": "30mΩ", "cell.c1": "1000F"})
    if not low <= settings["cell.soc"] <= high:
        span = f"{shown(low, '%')} to {shown(high, '%')}"
        raise ChipdbError(f"cell.soc is {shown(settings['cell.soc'], '%')}; the curve has {span}")
    return curve


def take_recorded_cell(
    trace: Trace, settings: Settings, curve: Curve | None, notes: list[Assumption]
) -> Curve:
    """A trace without voltage has one steady voltage, from the settings."""
    notes += (Assumption("", note) for note in trace.notes)
    soc = settings.inputs.pop("cell.soc", None)
    if trace.voltage:
        if soc or curve or "cell.voltage" in settings:
            raise ChipdbError("the trace has the cell's voltage, so cell.* is no setting here")
        return _level(trace.voltage[0])
    if soc and "cell.voltage" in settings:
        raise ChipdbError("set cell.voltage or cell.soc, not both")
    if soc:
        voltage = voltage_at(curve or generic_curve(), soc.value)
    else:
        settings.default("cell.voltage", _NOMINAL_CELL)
        voltage = settings["cell.voltage"]
    steady = f"the trace has no voltage, so the cell stays at {shown(voltage, 'V')}"
    notes.append(Assumption("", f"{steady}, and only its current is judged"))
    return _level(voltage)


def voltage_at(curve: Curve, soc: float) -> float:
    return float(np.interp(soc, curve.soc, curve.voltage))


def _level(voltage: float) -> Curve:
    return Curve((0.0, 1.0), (voltage, voltage))
