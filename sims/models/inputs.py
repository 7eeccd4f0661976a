"""The numbers that go into a scenario, and how they are read and written."""

from dataclasses import dataclass
from math import inf

from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.core.quantities import parse_quantity
from chipdb.core.records import Row
from chipdb.core.text import tidy
from chipdb.core.units import CHARGE, RESISTANCE, TEMPERATURE, Unit, parse_unit
from chipdb.spec import Answer

Given = str | float
"""Text as after `--set`, or a number in coherent SI."""

_LARGEST = 1e15
_SMALLEST = 1e-15
_YES, _NO = ("yes", "true", "on", "high", "1"), ("no", "false", "off", "low", "0")


@dataclass(frozen=True, slots=True)
class Input:
    """A quantity that a study may vary. `row` is where it comes from, unless it is a setting."""

    name: str
    unit: str
    value: float
    row: Row | None = None
    targets: tuple[str, ...] = ()
    """The fields of the `Board` that it fills, such as `charger.v_float`."""
    answer: Answer | None = None
    """What the resolver gave, of which `row` is the row or follows from it."""


class UnsupportedError(ChipdbError):
    """A part is of a kind that the models would get wrong."""


class UnsetError(NotFoundError):
    """A run lacks a value that a setting can give."""

    def __init__(self, what: str, setting: str, example: str) -> None:
        super().__init__(what, setting, example)
        self.what, self.setting, self.example = what, setting, example

    def __str__(self) -> str:
        return f"{self.what}, for example with --set {self.setting}={self.example}"


def known_unit(text: str) -> Unit:
    unit = parse_unit(text)
    assert unit is not None, f"unknown unit {text}"
    return unit


def read_number(name: str, given: Given, unit: str) -> float:
    """The setting `name` in coherent SI. A resistor may be `open`."""
    dimension = known_unit(unit).dimension
    if not isinstance(given, str):
        value = float(given)
        if value == inf and dimension == RESISTANCE:
            return value
    elif dimension == RESISTANCE and tidy(given).casefold() in ("open", "floating", "悬空"):
        return inf
    else:
        text = tidy(given)
        if dimension == TEMPERATURE and text.endswith("C") and not text.endswith(("°C", "degC")):
            text = f"{text[:-1]}°C"
        if dimension == CHARGE and not text[-1:].isalpha():
            raise ChipdbError(f"{name}={given}: give the unit, such as 1 Ah or 1000 mAh")
        try:
            value = parse_quantity(text, dimension).si
        except ChipdbError as error:
            raise ChipdbError(f"{name}: {error}") from error
    if value and not _SMALLEST <= abs(value) <= _LARGEST:
        raise ChipdbError(f"{name}={given} is out of all proportion")
    return value


def read_switch(name: str, given: Given) -> bool:
    word = tidy(given).casefold() if isinstance(given, str) else f"{given:g}"
    if word not in _YES + _NO:
        raise ChipdbError(f"{name}={given}: say yes or no")
    return word in _YES
