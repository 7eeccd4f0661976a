"""The resistors around a charger, in standard values, with the error that they bring."""

from dataclasses import asdict, dataclass
from itertools import product
from math import floor, inf, log, log10

from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.sims.assumptions import listed, sentences
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.physics.charger import KELVIN, thermistor_resistance
from chipdb.sims.models.ratings import advertised_currents, forbidden_resistor
from chipdb.sims.models.roles import programming

# IEC 60063. The coarse series follow no formula; the fine ones do, but for 920.
_E24 = "10 11 12 13 15 16 18 20 22 24 27 30 33 36 39 43 47 51 56 62 68 75 82 91"
_E192 = tuple(920 if n == 185 else round(100 * 10 ** (n / 192)) for n in range(192))
_SERIES = {
    f"E{24 // every}": tuple(10 * int(n) for n in _E24.split()[::every]) for every in (4, 2, 1)
} | {f"E{192 // every}": _E192[::every] for every in (4, 2, 1)}
_EXACT = "exact"
_STEEPEST = 1e5
_CLOSE = 0.02


@dataclass(frozen=True, slots=True)
class ProgResistor:
    """`r_prog` is None for an open pin. `error` is in percent; the limits are the die's alone."""

    series: str
    r_prog: float | None
    current: float
    error: float
    current_min: float | None
    current_max: float | None


@dataclass(frozen=True, slots=True)
class Divider:
    """`r1` runs from the supply to the pin, `r2` across the thermistor. None is not fitted."""

    series: str
    r1: float
    r2: float | None
    cold: float | None
    hot: float | None
    cold_error: float | None
    hot_error: float | None


@dataclass(frozen=True, slots=True)
class Design:
    """The exact solution, then standard values with the best first."""

    part: str
    choices: tuple[ProgResistor, ...] | tuple[Divider, ...]
    assumptions: tuple[str, ...]

    def fields(self) -> list[dict[str, object]]:
        return [{"part": self.part} | asdict(choice) for choice in self.choices]


def neighbours(resistance: float, series: str) -> list[float]:
    """The standard values on either side; or the one that it is."""
    if series not in _SERIES:
        raise NotFoundError(f"the series is {listed(tuple(_SERIES), 'or')}, not '{series}'")
    if resistance == inf:
        return [inf]
    decade = floor(log10(resistance)) - 2
    values = [float(f"{n}e{e}") for e in range(decade - 1, decade + 2) for n in _SERIES[series]]
    below = max(value for value in values if value <= resistance * (1 + 1e-9))
    above = min(value for value in values if value >= resistance * (1 - 1e-9))
    return sorted({below, above})


def prog_resistor(chip: Chip, current: float, series: str) -> Design:
    if not programming.is_programmable(chip):
        raise chip.missing("prog_gain", "1000V")
    law, name = programming.find_law(chip), chip.part.name
    if current > (most := min(law.ceiling, max(advertised_currents(chip), default=inf))):
        raise ChipdbError(f"{name} charges at no more than {shown(most, 'A')}")
    if current <= 0 or current < law.current(inf) * 0.98:
        least = shown(law.current(inf), "A")
        raise ChipdbError(
            f"{name} charges at {least} with PROG open, and a resistor only adds to that"
        )
    exact = law.resistor(current)
    allowed = [r for r in neighbours(exact, series) if not forbidden_resistor(chip, r)]
    # A current that is printed for the end of the range may lie a little off the law.
    close = any(abs(law.current(r) / current - 1) < _CLOSE for r in allowed)
    if (miss := forbidden_resistor(chip, exact)) and not close:
        needed = f"{shown(current, 'A')} would need {shown(exact, 'Ω', 3)}"
        raise ChipdbError(f"{name}: {needed}, which is {miss}")
    programming.take_gain_at(chip, law, exact)
    row = chip.inputs["prog_gain"].row
    limits = [end and row.typ and end / row.typ for end in row.interval] if row else [None, None]

    def choice(label: str, r_prog: float) -> ProgResistor:
        low, high = (share and min(share * law.programmed(r_prog), law.ceiling) for share in limits)
        error = round(100 * (law.current(r_prog) / current - 1), 9) + 0.0
        return ProgResistor(label, _fitted(r_prog), law.current(r_prog), error, low, high)

    standard = [choice(series, value) for value in allowed]
    standard.sort(key=lambda choice: abs(choice.error))
    said = sentences((*chip.broken, *chip.assumptions()))
    return Design(name, (choice(_EXACT, exact), *standard), tuple(said))


def thermistor_divider(
    chip: Chip, r25: float, beta: float, cold: float | None, hot: float, series: str
) -> Design:
    """Without `cold`, R2 is left out. A negative `beta` is a PTC, which swaps the thresholds."""
    if abs(beta) < 1:
        raise ChipdbError("this thermistor does not change with temperature")
    chip.need("ntc_low", "45%")
    chip.need("ntc_high", "80%")
    if not 0 < chip["ntc_low"] < chip["ntc_high"] < 1:
        raise ChipdbError(
            f"{chip.part.name}: ntc_low must lie below ntc_high, and both within 0 to 100 %"
        )
    # The pin's share is 1 / (1 + R1·G), so each threshold fixes R1·G, where G is what hangs below.
    at_cold, at_hot = (1 / chip[key] - 1 for key in ("ntc_high", "ntc_low"))
    if beta < 0:
        at_cold, at_hot = at_hot, at_cold
    g_hot = 1 / thermistor_resistance(r25, beta, hot)
    r1, r2 = at_hot / g_hot, inf
    if cold is not None:
        r1 = (at_hot - at_cold) / (g_hot - 1 / thermistor_resistance(r25, beta, cold))
        if at_hot / r1 <= g_hot:
            raise ChipdbError(
                f"no divider gives so narrow a window: the thermistor must change by a factor of "
                f"{max(at_hot / at_cold, at_cold / at_hot):.3g} across it"
            )
        r2 = 1 / (at_hot / r1 - g_hot)

    def choice(label: str, r1: float, r2: float) -> Divider:
        low, high = (_temperature(r25, beta, at / r1 - 1 / r2) for at in (at_cold, at_hot))
        return Divider(label, r1, _fitted(r2), low, high, _miss(low, cold), _miss(high, hot))

    def worst(divider: Divider) -> float:
        errors = [divider.hot_error, *([] if cold is None else [divider.cold_error])]
        return max(inf if error is None else abs(error) for error in errors)

    pairs = product(neighbours(r1, series), neighbours(r2, series))
    standard = sorted((choice(series, *pair) for pair in pairs), key=worst)
    return Design(
        chip.part.name, (choice(_EXACT, r1, r2), *standard), tuple(sentences(chip.assumptions()))
    )


def fit_thermistor(cold: float, r_cold: float, hot: float, r_hot: float) -> tuple[float, float]:
    """R25 and B of the curve through two points."""
    beta = log(r_cold / r_hot) / (1 / (cold + KELVIN) - 1 / (hot + KELVIN))
    if abs(beta) > _STEEPEST:
        raise ChipdbError(f"no thermistor changes so steeply: its B value would be {beta:.0f}")
    return r_hot / thermistor_resistance(1.0, beta, hot), beta


def _temperature(r25: float, beta: float, conductance: float) -> float | None:
    """None if the thermistor never gets there, so that this end of the window is open."""
    inverse = 1 / (25 + KELVIN) - log(conductance * r25) / beta if conductance > 0 else 0
    return round(1 / inverse - KELVIN, 9) + 0.0 if inverse > 0 else None


def _miss(value: float | None, aim: float | None) -> float | None:
    return None if value is None or aim is None else value - aim


def _fitted(resistance: float) -> float | None:
    return None if resistance == inf else resistance
