"""Settings that take the place of what a part's datasheet says."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from chipdb.core.errors import ChipdbError
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.figures import shown
from chipdb.sims.models.inputs import Given, known_unit, read_number

Corner = Literal["min", "typ", "max"]
CORNERS = ("min", "typ", "max")

_MAY_BE_ZERO = ("r_on", "t_", "theta_", "v_diode", "termination_ratio", "i_termination")


@dataclass(frozen=True, slots=True)
class Override:
    """A setting for one of a part's keys or traits, under the name that the user wrote."""

    name: str
    given: Given

    @property
    def column(self) -> str | None:
        return word if (word := str(self.given).strip().casefold()) in CORNERS else None

    @property
    def conditions(self) -> str:
        """What follows `at` in `protector.r_on=at VDD = 3.6 V`."""
        start, _, rest = str(self.given).strip().partition(" ")
        return rest if start == "at" else ""

    @property
    def is_value(self) -> bool:
        return not (self.column or self.conditions)

    def value(self, key: str) -> float:
        """In coherent SI. One that `key` cannot have is refused."""
        unit, (low, _) = vocabulary().terms[key].unit, plausible(key)
        value = read_number(self.name, self.given, unit)
        zero_is_fine = key.startswith(_MAY_BE_ZERO) or key.endswith("hysteresis") or low <= 0
        if (value < 0 <= low) or (value == 0 and not zero_is_fine) or (unit == "%" and value > 1):
            raise ChipdbError(f"{self.name}={self.given}: it cannot be {shown(value, unit)}")
        if value == inf and key not in ("r_prog_internal", "r_vms"):
            raise ChipdbError(f"{self.name}={self.given}: it cannot be open")
        return value


def plausible(key: str) -> tuple[float, float]:
    """The vocabulary's range, in coherent SI."""
    term = vocabulary().terms[key]
    low, high = (end * float(known_unit(term.unit).scale) for end in term.plausible)
    return low, high
