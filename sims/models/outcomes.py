"""What a run comes to, read from the final states of any number of boards."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from chipdb.sims.models.arrays import Floats, Records
from chipdb.sims.models.physics import state as latch


@dataclass(frozen=True, slots=True)
class Outcome:
    """Values are in coherent SI, whatever prefix `unit` has; a yes or no is 1 or 0."""

    name: str
    unit: str
    meaning: str


class Finish(NamedTuple):
    """The fields of `Board`, then `State` and `Figures`, as arrays with a record for each board."""

    use: Records
    cell: Records
    ntc: Records
    protector: Records
    charger: Records
    boost: Records
    state: Records
    figures: Records


@dataclass(frozen=True, slots=True)
class _Rule:
    outcome: Outcome
    kinds: str
    read: Callable[[Finish], Any]
    needs: str = ""
    """The field of the board without which it is not modelled."""


def _rule(
    kinds: str, name: str, unit: str, meaning: str, read: Callable[[Finish], Any], needs: str = ""
) -> _Rule:
    return _Rule(Outcome(name, unit, meaning), kinds, read, needs)


def _state(name: str) -> Callable[[Finish], Any]:
    return lambda finish: finish.state[name]


def _ever(latches: int) -> Callable[[Finish], Any]:
    return lambda finish: finish.state["ever_latched"] & latches != 0


def _figure(name: str, unit: str, meaning: str, needs: str = "") -> _Rule:
    return _rule("boost", name, unit, meaning, lambda finish: finish.figures[name], needs)


def _terminated(finish: Finish) -> Any:
    return finish.state["full_by"] & (latch.TERMINATED | latch.OVERCHARGE) == latch.TERMINATED


def _run_time(finish: Finish) -> Any:
    return np.minimum(finish.state["cut_at"], finish.state["time"])


def _gained(finish: Finish) -> Any:
    return (finish.state["soc"] - finish.cell["soc"]) * finish.cell["capacity"]


def _heat_limit(finish: Finish) -> Any:
    p = finish.protector
    rise = np.maximum(p["temp_shutdown"] - finish.use["ambient"], 0)
    return np.sqrt(rise / (p["theta_ja"] * p["r_on"]))


_CELL, _LOADED = "charge discharge boost", "discharge boost"
_FAULTS = latch.OVERLOADED | latch.OVERTEMPERATURE
_EITHER_FET = latch.BLOCKS_CHARGE | latch.BLOCKS_DISCHARGE
_HOT_PROTECTOR = _state("peak_protector_temperature")
# fmt: off
_RULES = (
    _figure("v_out", "V", "output voltage"),
    _figure("duty", "%", "duty cycle"),
    _figure("input_current", "A", "mean current from the cell"),
    _figure("conduction_loss", "W", "loss in the switches and the inductor"),
    _figure("efficiency", "%", "efficiency, without switching loss"),
    _figure("boost_temperature", "°C", "junction, warmed by the switches", "boost.theta_ja"),
    _figure("peak_current", "A", "the inductor's peak current", "boost.f_switch"),
    _figure("ripple", "V", "output ripple, peak to peak", "boost.f_switch"),
    _figure("max_load", "A", "largest load that is regulated"),
    _figure("trip_load", "A", "load at which the protector trips", "protector.v_diode"),
    _rule("charge", "charge_time", "s", "until termination or overcharge", _state("full_at")),
    _rule("charge", "terminated", "", "the charger ended the charge", _terminated),
    _rule("charge", "tripped", "", "the protector stopped it", _ever(latch.BLOCKS_CHARGE)),
    _rule(_LOADED, "run_time", "s", "until the load is cut, or the run ends", _run_time),
    _rule(_LOADED, "tripped", "", "cut off by current or heat", _ever(_FAULTS)),
    _rule("replay", "tripped", "", "a FET opened", _ever(_EITHER_FET)),
    _rule(_CELL, "final_soc", "%", "state of charge at the end", _state("soc"), "cell.capacity"),
    _rule(_CELL, "final_charge", "mAh", "charge in the cell at the end",
          lambda finish: finish.state["soc"] * finish.cell["capacity"], "cell.capacity"),
    _rule("charge", "charge_added", "mAh", "charge that went in", _gained),
    _rule(_LOADED, "charge_drawn", "mAh", "charge that came out",
          lambda finish: -_gained(finish), "cell.capacity"),
    _rule("charge", "peak_voltage", "V", "the cell's highest voltage", _state("peak_voltage")),
    _rule("charge", "peak_temperature", "°C", "the charger's hottest junction",
          _state("peak_charger_temperature"), "charger.theta_ja"),
    _rule("charge", "protector_temperature", "°C", "the protector's hottest junction",
          _HOT_PROTECTOR, "protector.theta_ja"),
    _rule(f"{_LOADED} replay", "peak_temperature", "°C", "the protector's hottest junction",
          _HOT_PROTECTOR, "protector.theta_ja"),
    _rule("discharge replay", "heat_limit", "A", "steady current that overheats the protector",
          _heat_limit, "protector.theta_ja protector.temp_shutdown protector.r_on"),
)
# fmt: on


def outcomes_of(kind: str, filled: Collection[str]) -> tuple[Outcome, ...]:
    """Those that a scenario models, given which fields of its board have inputs."""
    return tuple(
        rule.outcome
        for rule in _RULES
        if kind in rule.kinds.split() and all(field in filled for field in rule.needs.split())
    )


def read_outcomes(kind: str, outcomes: Collection[Outcome], finish: Finish) -> dict[str, Floats]:
    """A board that never settled has no outcomes: they are NaN."""
    unsettled = finish.state["ending"] == latch.UNSETTLED
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            rule.outcome.name: np.where(unsettled, np.nan, rule.read(finish))
            for rule in _RULES
            if kind in rule.kinds.split() and rule.outcome in outcomes
        }
