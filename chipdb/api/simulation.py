"""Simulate a board, and choose the resistors around its charger."""

import os
from collections.abc import Mapping

from chipdb.api.database import Database
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Part
from chipdb.files.disk import read_bytes
from chipdb.sims.models import design
from chipdb.sims.models.building import build_scenario, charger_for_design
from chipdb.sims.models.design import Design
from chipdb.sims.models.events import Event
from chipdb.sims.models.inputs import read_number
from chipdb.sims.models.overrides import Corner
from chipdb.sims.models.recordings import read_curve
from chipdb.sims.models.settings import read_setting
from chipdb.sims.models.simulation import Simulation, run_scenario
from chipdb.sims.models.traces.reading import Positive, read_trace

__all__ = ["Design", "Event", "Simulation", "design_r_prog", "design_thermistor", "simulate"]

_Value = str | float
_Table = str | os.PathLike[str] | bytes


def simulate(
    db: Database,
    kind: str,
    parts: Mapping[str, str | Part],
    settings: Mapping[str, _Value] | None = None,
    *,
    corner: Corner = "typ",
    trace: _Table | None = None,
    ocv: _Table | None = None,
    columns: Mapping[str, str] | None = None,
    positive: Positive | None = None,
) -> Simulation:
    """Run a `charge`, `discharge`, `boost` or `replay`, with parts by role.

    Settings are as after `--set`: `{"r_prog": "2k", "charger.v_float": 4.24}`. `trace` and `ocv`,
    the cell's curve, are a file's path or content. The setting `cell.ocv` names a file too.
    `columns` gives a trace's unusual headings, as `{"current": "CH2 (mA)"}`, and `positive` says
    whether its positive current is a `charge` or a `discharge`.
    """
    if (trace is not None or columns or positive) and kind != "replay":
        raise ChipdbError("only a replay takes a trace")
    scenario = build_scenario(
        kind,
        {role: _part(db, part) for role, part in parts.items()},
        _as_text(settings),
        corner=corner,
        trace=None
        if trace is None
        else read_trace(*_opened(trace, "the trace"), columns, positive),
        curve=None if ocv is None else read_curve(*_opened(ocv, "the cell's curve")),
    )
    return run_scenario(scenario)


def design_r_prog(
    db: Database,
    charger: str | Part,
    current: _Value,
    *,
    series: str = "E96",
    settings: Mapping[str, _Value] | None = None,
) -> Design:
    """The PROG resistor for a charge current. `settings` overrides keys of the charger."""
    chip = charger_for_design(_part(db, charger), _as_text(settings))
    return design.prog_resistor(chip, read_number("current", current, "A"), series.upper())


def design_thermistor(
    db: Database,
    charger: str | Part,
    *,
    hot: _Value,
    cold: _Value | None = None,
    r25: _Value | None = None,
    beta: _Value | None = None,
    r_cold: _Value | None = None,
    r_hot: _Value | None = None,
    series: str = "E96",
    settings: Mapping[str, _Value] | None = None,
) -> Design:
    """The divider that lets the charger work from `cold` to `hot`, in °C.

    Give the thermistor, NTC or PTC, by `r25` and `beta`, or by its resistance at both temperatures.
    """
    chip = charger_for_design(_part(db, charger), _as_text(settings))
    high = read_setting("cell.temperature", hot, "hot")
    low = None if cold is None else read_setting("cell.temperature", cold, "cold")
    if low is not None and low >= high:
        raise ChipdbError(f"cold ({cold}) must lie below hot ({hot})")
    if r25 is not None and beta is not None and r_cold is None and r_hot is None:
        curve = read_setting("ntc.r25", r25, "r25"), read_setting("ntc.beta", beta, "beta")
    elif r25 is None and beta is None and not (low is None or r_cold is None or r_hot is None):
        at_cold = read_setting("ntc.r25", r_cold, "r_cold")
        curve = design.fit_thermistor(low, at_cold, high, read_setting("ntc.r25", r_hot, "r_hot"))
    else:
        raise ChipdbError("give the thermistor by r25 and beta, or by cold, r-cold and r-hot")
    return design.thermistor_divider(chip, *curve, low, high, series.upper())


def _part(db: Database, part: str | Part) -> Part:
    return part if isinstance(part, Part) else db.part(part)


def _as_text(settings: Mapping[str, _Value] | None) -> dict[str, str]:
    """So that a bare number is read as on the command line, and a capacity must have its unit."""
    return {name: str(value) for name, value in (settings or {}).items()}


def _opened(table: _Table, what: str) -> tuple[str, bytes]:
    return (what, table) if isinstance(table, bytes) else (os.fspath(table), read_bytes(table))
