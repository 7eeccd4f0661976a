"""The settings of a scenario that belong to the board and not to a chip."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf

from chipdb.core.errors import ChipdbError
from chipdb.sims.figures import shown
from chipdb.sims.models.inputs import Given, Input, UnsetError, read_number, read_switch
from chipdb.sims.models.physics.board import UNSTATED, Schedule

_CELL = ("charge", "discharge", "boost")
_LOADED = ("discharge", "boost")
_ANY = (*_CELL, "replay")
_STEP = re.compile(r"(.+?)(?:@| at )(.+)")


@dataclass(frozen=True, slots=True)
class Setting:
    target: str
    unit: str | None
    """None for yes or no."""
    kinds: tuple[str, ...]
    meaning: str
    least: float = 0.0
    most: float = 1e15
    column: str = ""
    """Its column in the `Schedule`, if it may change during a run."""


_TINY = 1e-15
SETTINGS = {
    "r_prog": Setting("use.r_prog", "Ω", ("charge",), "the PROG resistor, or open", _TINY, inf),
    "v_supply": Setting(
        "use.v_supply", "V", ("charge", "boost"), "the supply", 0, 1000, "v_supply"
    ),
    "r_supply": Setting("use.r_supply", "Ω", ("charge",), "resistance in series with the supply"),
    "enable": Setting("use.enable", None, ("charge",), "the enable pin", column="enable"),
    "ambient": Setting("use.ambient", "°C", _ANY, "the air's temperature", -100, 300),
    "thermal_time_constant": Setting(
        "use.thermal_time_constant", "s", _ANY, "how slowly the protector warms"
    ),
    "load": Setting("use.load", "A", _CELL, "the system's current", column="load"),
    "inrush": Setting("use.inrush", "A", _LOADED, "the load at first"),
    "inrush_time": Setting("use.inrush_time", "s", _LOADED, "how long the inrush lasts"),
    "timeout": Setting("use.timeout", "s", _CELL, "when to give up", _TINY, 1e10),
    "duration": Setting("use.timeout", "s", _CELL, "run this long, whatever stops", _TINY, 1e10),
    "noise": Setting("", "A", ("replay",), "a recorded current up to this size counts as none"),
    "cell.capacity": Setting("cell.capacity", "mAh", _CELL, "the cell's capacity", _TINY),
    "cell.resistance": Setting("cell.resistance", "Ω", _CELL, "its series resistance"),
    "cell.voltage": Setting("", "V", ("replay",), "its voltage, if the trace has none", 0, 60),
    "cell.soc": Setting("cell.soc", "%", _ANY, "its state of charge at the start", -0.5, 1.5),
    "cell.r1": Setting("cell.r1", "Ω", _CELL, "the resistor of its RC pair"),
    "cell.c1": Setting("cell.c1", "F", _CELL, "the capacitor of its RC pair", _TINY),
    "cell.temperature": Setting(
        "cell.temperature", "°C", ("charge",), "its temperature", -100, 300, "temperature"
    ),
    "cell.reversed": Setting("cell.reversed", None, ("charge",), "it is put in backwards"),
    "ntc.r25": Setting("ntc.r25", "Ω", ("charge",), "the thermistor at 25 °C", _TINY),
    "ntc.beta": Setting("ntc.beta", "", ("charge",), "its B value; negative for a PTC", -2e4, 2e4),
    "ntc.r1": Setting("ntc.r1", "Ω", ("charge",), "the resistor from the supply to it", _TINY),
    "ntc.r2": Setting("ntc.r2", "Ω", ("charge",), "the resistor across it, or open", _TINY, inf),
    "r_top": Setting("boost.r_top", "Ω", ("boost",), "the resistor from the output to FB"),
    "r_bottom": Setting("boost.r_bottom", "Ω", ("boost",), "the resistor from FB to ground", _TINY),
    "inductance": Setting("boost.inductance", "H", ("boost",), "the inductor", _TINY),
    "r_inductor": Setting("boost.r_inductor", "Ω", ("boost",), "its resistance"),
    "c_out": Setting("boost.c_out", "F", ("boost",), "the output capacitor", _TINY),
    "esr": Setting("boost.esr", "Ω", ("boost",), "its series resistance"),
}

Steps = list[tuple[float, float]]


@dataclass(slots=True)
class Settings:
    """The settings as read, and the defaults that the scenario went on to take."""

    inputs: dict[str, Input] = field(default_factory=dict)
    steps: dict[str, Steps] = field(default_factory=dict)
    defaulted: list[str] = field(default_factory=list)

    def __contains__(self, name: str) -> bool:
        return name in self.inputs

    def __getitem__(self, name: str) -> float:
        return self.inputs[name].value

    def get(self, name: str, otherwise: float = 0.0) -> float:
        return self.inputs[name].value if name in self.inputs else otherwise

    def values(self, name: str) -> list[float]:
        """The first value, and that of each later step."""
        return [self[name], *(value for _, value in self.steps.get(SETTINGS[name].column, ()))]

    def put(self, name: str, given: Given) -> None:
        """Read a value, or steps such as `5 V, 8 V at 10 s`."""
        setting = SETTINGS[name]
        first, later = given, list[str]()
        if isinstance(given, str) and setting.column and _STEP.match(given):
            first, *later = re.split("[,;]", given)
        value = read_setting(name, first)
        self.inputs[name] = Input(name, setting.unit or "", value, None, (*setting.target.split(),))
        if later:
            self.steps[setting.column] = _steps(name, later)

    def default(self, name: str, given: Given) -> None:
        if name not in self:
            self.put(name, given)
            self.defaulted.append(f"{name} = {shown(self[name], self.inputs[name].unit)}")

    def need(self, name: str, example: str) -> None:
        if name not in self:
            raise UnsetError(f"give {name} ({SETTINGS[name].meaning})", name, example)

    def need_together(self, examples: Mapping[str, str]) -> bool:
        """Whether these settings are given. Some without the rest are refused."""
        if any(name in self for name in examples):
            for name, example in examples.items():
                self.need(name, example)
        return all(name in self for name in examples)

    def schedule(self) -> Schedule:
        times = sorted({0.0, *(time for steps in self.steps.values() for time, _ in steps)})
        columns = (
            [_held(self.steps.get(column, []), time) for time in times]
            for column in Schedule._fields[1:]
        )
        return Schedule(times, *columns)


def read_setting(name: str, given: Given, called: str = "") -> float:
    """One value, in coherent SI and within its bounds. Messages speak of it as `called`."""
    setting, name = SETTINGS[name], called or name
    if setting.unit is None:
        return float(read_switch(name, given))
    if isinstance(given, str) and _STEP.match(given):
        hint = "start with the value at time 0" if setting.column else "it cannot change in a run"
        raise ChipdbError(f"{name}={given}: {hint}")
    value = read_number(name, given, setting.unit)
    if not setting.least <= value <= setting.most:
        low, high = (shown(end, setting.unit) for end in (setting.least, setting.most))
        bound = "above 0" if setting.least == _TINY else f"at least {low}"
        wanted = bound if value < setting.least else f"at most {high}"
        raise ChipdbError(f"{name}={given} is {shown(value, setting.unit)}; it must be {wanted}")
    return value


def _steps(name: str, pieces: list[str]) -> Steps:
    steps: Steps = []
    for piece in pieces:
        if not (match := _STEP.fullmatch(piece)):
            raise ChipdbError(f"{name}: '{piece.strip()}' has no time; write it as '1 A at 5 ms'")
        time = read_number(name, match[2], "s")
        if time <= (steps[-1][0] if steps else 0):
            raise ChipdbError(f"{name}: '{piece.strip()}' must come later than the value before it")
        steps.append((time, read_setting(name, match[1])))
    return steps


def _held(steps: Steps, time: float) -> float:
    return next((value for start, value in reversed(steps) if start <= time), UNSTATED)
