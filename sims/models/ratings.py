"""The limits within which a datasheet holds. A run that breaks one says so before all else."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf

from chipdb.core.records import Section
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import size
from chipdb.sims.usual import usual_value
from chipdb.spec import Answer, Standing

_ROUNDING = 1e-9
_REGULATION = 0.5
"""A junction that is held at a temperature comes this close to it, in °C."""


@dataclass(frozen=True, slots=True)
class Junction:
    """The temperatures that a chip's junction must stay below."""

    role: str
    part: str
    rated: float
    is_stated: bool
    shutdown: float

    def broken(self, hottest: float) -> str | None:
        reaches = f"its junction reaches {shown(hottest, '°C', 3)}"
        if hottest >= self.shutdown - _REGULATION:
            return f"{self.part}: {reaches}, and it shuts down at {shown(self.shutdown, '°C')}"
        if hottest > self.rated + _REGULATION:
            whose = "it is rated for" if self.is_stated else "chips are usually rated for"
            return f"{self.part}: {reaches}, above the {shown(self.rated, '°C')} that {whose}"
        return None


def junction_of(chip: Chip) -> Junction:
    """A protector's thermal shutdown is no broken rating: it is one of the things it is for."""
    stated = [
        answer.max for answer in _trusted(chip.answers("temp_junction")) if answer.max is not None
    ]
    rated = min(stated, default=usual_value(chip.role, "temp_junction") or inf)
    shutdown = min(map(size, chip.answers("temp_shutdown")), default=inf)
    shutdown = chip.inputs["temp_shutdown"].value if "temp_shutdown" in chip.inputs else shutdown
    protects = chip.role == "protector"
    return Junction(chip.role, chip.part.name, rated, bool(stated), inf if protects else shutdown)


def check_supply(chip: Chip, name: str, values: Sequence[float], ranges: Sequence[Answer]) -> None:
    most = max((answer.max or 0 for answer in _trusted(chip.answers("v_in_max"))), default=0) or inf
    if (highest := max(values, default=0)) > most:
        above = f"is above its absolute maximum of {shown(most, 'V')}"
        chip.breaks(f"{name} = {shown(highest, 'V')} {above}")
    else:
        check_range(chip, name, values, ranges)


def check_range(chip: Chip, name: str, values: Iterable[float], ranges: Sequence[Answer]) -> None:
    """A chip with several inputs has several ranges, so a value need lie in only one."""
    ranges = [answer for answer in _trusted(ranges) if (answer.min, answer.max) != (None, None)]
    for value in values if ranges else ():
        misses = [outside(value, a.min, a.max, a.unit) for a in ranges]
        if all(misses):
            chip.breaks(f"{name} = {shown(value, ranges[0].unit)} is {misses[0]}")
            return


def forbidden_resistor(chip: Chip, r_prog: float) -> str | None:
    """How the resistor misses the range that the datasheet allows. An open pin never does."""
    least, most = _allowed(chip, "r_prog_min"), _allowed(chip, "r_prog_max")
    ranges = chip.answers("r_prog_range")
    low = min(least or [r.min for r in ranges if r.min is not None], default=None)
    high = max(most or [r.max for r in ranges if r.max is not None], default=None)
    return outside(r_prog, low, high, "Ω") if r_prog < inf else None


def _allowed(chip: Chip, key: str) -> list[float]:
    if chip.is_set(key):
        chip.used.add(key)
        return [chip.overrides[key].value(key)]
    return [size(answer) for answer in chip.answers(key)]


def is_advertised(answer: Answer) -> bool:
    """The prose's "up to 1 A" is what a charger is made for; nothing holds the current there."""
    return answer.typ is None and answer.row.section == Section.PROSE


def advertised_currents(chip: Chip) -> list[float]:
    found = [] if chip.is_set("i_charge_max") else chip.answers("i_charge_max")
    return [size(answer) for answer in found if is_advertised(answer)]


def outside(value: float, low: float | None, high: float | None, unit: str) -> str | None:
    """How `value` misses the range, if it does."""
    below = low is not None and value < low - abs(low) * _ROUNDING
    above = high is not None and value > high + abs(high) * _ROUNDING
    if not (below or above):
        return None
    limits = " to ".join(shown(end, unit) for end in (low, high) if end is not None)
    where = "outside" if low is not None and high is not None else "below" if below else "above"
    return f"{where} the {limits} that the datasheet allows"


def _trusted(answers: Iterable[Answer]) -> list[Answer]:
    """A limit that may be misread raises no alarm."""
    return [answer for answer in answers if answer.standing != Standing.DOUBT]
