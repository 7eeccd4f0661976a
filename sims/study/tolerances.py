"""Values with a spread, as engineers write them: `2 kΩ ±1%`, `0 to 45 °C`, `4.1 / 4.2 / 4.3 V`."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, Quantity, parse_quantity
from chipdb.core.text import tidy
from chipdb.core.units import RESISTANCE, Dimension
from chipdb.expressions import Interval

_AMOUNT = rf"({DIGITS}[^-+±]*?)"
_DEVIATIONS = (
    re.compile(rf"(.*?) ?(?:±|\+ ?/? ?-) ?(?P<above>(?P<below>{_AMOUNT}))"),
    re.compile(rf"(.*?) ?\+(?P<above>{_AMOUNT}) ?/? ?-(?P<below>{_AMOUNT})"),
    re.compile(rf"(.*?) ?-(?P<below>{_AMOUNT}) ?/? ?\+(?P<above>{_AMOUNT})"),
)
_SLASH = re.compile(r"/(?= ?[-+]?\.?[0-9])")  # not the one in °C/W
_BETWEEN = re.compile(rf"\bto\b|~|\.\.|{_SLASH.pattern}", re.IGNORECASE)
_BARE = re.compile(rf"[-+]?{DIGITS}")
_FORMS = "write it like '2 kΩ ±1%', '5 V +250 mV -100 mV', '0 to 45 °C' or '4.1 / 4.2 / 4.3 V'"


@dataclass(frozen=True, slots=True)
class Tolerance:
    """A nominal value, in coherent SI, and how far real ones lie from it. `±30%` has no nominal."""

    nominal: Decimal | None
    dimension: Dimension | None
    below: Decimal = Decimal(0)
    above: Decimal = Decimal(0)
    relative: bool = False
    in_percent: bool = False

    @property
    def has_spread(self) -> bool:
        return bool(self.below or self.above)

    def around(self, centre: Decimal) -> Interval:
        """The limits. `centre` stands in for a nominal value that was not given."""
        centre = centre if self.nominal is None else self.nominal
        scale = abs(centre) if self.relative else 1
        return Interval(centre - self.below * scale, centre + self.above * scale)


def parse_tolerance(text: str, expect: Dimension | None = None) -> Tolerance:
    """With `expect`, another dimension is refused, and so is a bare number."""
    spelled = tidy(text)
    if len(spelled) > 200:
        raise ChipdbError(f"this is too long for a value; {_FORMS}")
    pieces = [piece.strip() for piece in _BETWEEN.split(spelled)]
    is_range = len(pieces) > 2 or (len(pieces) == 2 and not _SLASH.search(spelled))
    match = next(filter(None, (form.fullmatch(spelled) for form in _DEVIATIONS)), None)
    if match and not is_range:
        tolerance = _deviation(match[1], *_sharing_a_unit([match["below"], match["above"]]))
    else:
        tolerance = _range(_sharing_a_unit(pieces))
    if expect is not None and tolerance.dimension not in (None, expect):
        has, needs = (str(d) or "no unit" for d in (tolerance.dimension, expect))
        raise ChipdbError(f"'{text}' has {has}, but needs {needs}")
    return tolerance


def _quantity(text: str) -> Quantity:
    try:
        return parse_quantity(text, RESISTANCE if re.search("[RkKM][0-9]*$", text) else None)
    except ChipdbError as error:
        raise ChipdbError(f"{error}; {_FORMS}") from None


def _si(quantity: Quantity) -> Decimal:
    return quantity.number * quantity.unit.scale


def _deviation(nominal: str, below: Quantity, above: Quantity) -> Tolerance:
    if below.unit.dimension != above.unit.dimension:
        raise ChipdbError("give both deviations in the same unit")
    relative = {below.unit.symbol, above.unit.symbol} <= {"%", "ppm"}
    spread = Tolerance(None, None if relative else above.unit.dimension, _si(below), _si(above))
    spread = replace(spread, relative=relative)
    if not nominal:
        return spread
    if _BARE.fullmatch(nominal) and not relative:  # 4.2 ± 0.05 V, but not 4.2 ± 50 mV
        if above.unit.scale != 1:
            raise ChipdbError(f"give {nominal} its unit")
        nominal += above.unit.symbol
    centre = _quantity(nominal)
    if relative and centre.unit.symbol == "%":
        raise ChipdbError("± of a percentage could be points or a share; write '43% to 47%'")
    if spread.dimension not in (None, centre.unit.dimension):
        raise ChipdbError(f"the deviation of {nominal} must be in {centre.unit.symbol} or in %")
    return replace(spread, nominal=_si(centre), dimension=centre.unit.dimension)


def _sharing_a_unit(pieces: list[str]) -> list[Quantity]:
    """A bare number takes the unit of the last one that has any: `0 to 45 °C`, `+80/-20%`."""
    units = [_quantity(piece).unit.symbol for piece in pieces if not _BARE.fullmatch(piece)]
    return [_quantity(p + "".join(units[-1:]) if _BARE.fullmatch(p) else p) for p in pieces]


def _range(quantities: list[Quantity]) -> Tolerance:
    """One value, two limits, or min, typ and max."""
    unit = quantities[-1].unit
    values = [_si(quantity) for quantity in quantities]
    if len(values) > 3 or any(q.unit.dimension != unit.dimension for q in quantities):
        raise ChipdbError(_FORMS)
    if values not in (sorted(values), sorted(values, reverse=True)):
        raise ChipdbError("the typical value must lie between the limits")
    centre = values[1] if len(values) == 3 else (values[0] + values[-1]) / 2
    below, above = centre - min(values), max(values) - centre
    return Tolerance(centre, unit.dimension, below, above, in_percent=unit.symbol == "%")
