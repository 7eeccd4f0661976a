"""The study file. This checks its shape; `plan` gives its names and values their meaning."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, ValidationError

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.files.disk import read_text
from chipdb.sims.study.toml_lines import Source
from chipdb.spec import Point

_SETTINGS = ("samples", "seed", "distribution", "rare", "min_yield")
AMBIENT = "ambient"


def point_name(label: str) -> str:
    """What an operating point calls the board value `label`."""
    return "temp" if label.lower() == AMBIENT else label.lower()


class Distribution(StrEnum):
    TRUNCATED = "truncated"
    NORMAL = "normal"
    UNIFORM = "uniform"
    TRIANGULAR = "triangular"


def _folded(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


def _candidates(value: object) -> object:
    return [n.strip() for n in value.split(",") if n.strip()] if isinstance(value, str) else value


def _named(value: object) -> object:
    """Requirements may come as a list, and are then their own names."""
    texts = [value] if isinstance(value, str) else value
    return {str(text): text for text in texts} if isinstance(texts, list | tuple) else value


def _is_table(key: object, value: object) -> bool:
    """Whether it is a parameter's table, and not the point within one."""
    return isinstance(value, Mapping) and key != "at"


def _dotted(table: object, *, of_tables: bool = False) -> object:
    """TOML reads `cell.capacity = ...` as a table within a table; it is meant as one name."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, object] = {}
    for key, value in table.items():
        if key in _SETTINGS and not of_tables:
            raise ValueError(f"'{key}' belongs at the top, before the first [table]")
        nested = isinstance(value, Mapping) and (
            not of_tables or (value and all(_is_table(*entry) for entry in value.items()))
        )
        flat |= {f"{key}.{k}": v for k, v in value.items()} if nested else {key: value}
    return flat


def _point(given: object) -> object:
    """`at` is a table, nested by role or not. Python and HTTP may also give a `Point`, or text."""
    if isinstance(given, str | list | tuple | Point):
        try:
            return Point.parse(given).texts()
        except (ChipdbError, TypeError) as error:
            raise ValueError(str(error)) from None
    if not isinstance(given, Mapping):
        return given
    flat: dict[str, object] = {}
    for key, value in given.items():
        if key in _SETTINGS:
            raise ValueError(f"'{key}' belongs at the top, before the first [table]")
        if isinstance(value, Mapping) and isinstance(inner := _point(value), Mapping):
            flat |= {f"{key}.{name}": text for name, text in inner.items()}
        else:
            flat[key] = "..".join(map(str, value)) if isinstance(value, list | tuple) else value
    return flat


def _count(value: object) -> object:
    try:
        return float(value) if isinstance(value, str) else value
    except ValueError:
        raise ValueError("expected a number of boards, such as 100000 or 1e8") from None


def _fraction(value: object) -> float:
    text = str(value).strip()
    try:
        share = Decimal(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= share <= 1:
            return float(share)
    except ArithmeticError:
        pass
    raise ValueError("expected a fraction such as 0.999, or 99.9%")


_Choice = Annotated[Distribution, BeforeValidator(_folded)]
_Texts = Annotated[tuple[str, ...], BeforeValidator(_listed), Field(min_length=1)]
_Parts = Annotated[tuple[str, ...], BeforeValidator(_candidates), Field(min_length=1)]


class _Table(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, str_strip_whitespace=True
    )


class Parameter(_Table):
    """How one parameter or board value is read and drawn."""

    conditions: _Texts = ("",)
    """Tried in turn, since vendors word their conditions differently."""
    distribution: _Choice | None = None
    assume: str | None = None
    at: Annotated[dict[str, str], BeforeValidator(_point)] = {}
    otherwise: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    """Formulas or values, tried in turn, for a part that lacks the parameter."""


class Correlation(_Table):
    between: tuple[str, ...] = Field(min_length=2)
    coefficient: float = Field(ge=-1, le=1)


class ScenarioTable(_Table):
    kind: Annotated[str, BeforeValidator(_folded)] | None = None
    roles: dict[str, str] = {}
    settings: Annotated[dict[str, str], BeforeValidator(_dotted)] = {}


class Study(_Table):
    """A yield study, as `docs/studies.md` describes it. Build one with a class method."""

    title: str = ""
    description: str = ""
    samples: Annotated[int, Field(ge=1, le=limits.SAMPLES), BeforeValidator(_count)] | None = None
    seed: int | None = Field(default=None, ge=0, lt=2**63)
    distribution: _Choice = Distribution.TRUNCATED
    rare: bool = False
    min_yield: Annotated[float, BeforeValidator(_fraction)] | None = None
    parts: dict[Annotated[str, BeforeValidator(_folded)], _Parts] = {}
    at: Annotated[dict[str, str], BeforeValidator(_point)] = {}
    board: Annotated[dict[str, str], BeforeValidator(_dotted)] = {}
    quantities: Annotated[dict[str, str], BeforeValidator(_dotted)] = {}
    requirements: Annotated[dict[str, str], BeforeValidator(lambda v: _dotted(_named(v)))] = {}
    parameters: Annotated[
        dict[str, Parameter], BeforeValidator(lambda v: _dotted(v, of_tables=True))
    ] = {}
    correlations: tuple[Correlation, ...] = ()
    sweep: Annotated[dict[str, _Texts], BeforeValidator(_dotted)] = {}
    scenarios: dict[str, ScenarioTable] = {}
    _source: Source = PrivateAttr(default=Source())

    @classmethod
    def from_data(cls, data: Mapping[str, object]) -> Self:
        """From the tables of a study file, as plain data. It can name no file."""
        return cls._checked(data, Source())

    @classmethod
    def from_toml(cls, text: str, name: str = "study") -> Self:
        """From the text of a study file. It can name no file."""
        return cls._parsed(Source(name, text.removeprefix("\ufeff")))

    @classmethod
    def load(cls, path_or_name: str | os.PathLike[str]) -> Self:
        """From a file, or else the bundled study of that name."""
        path, bundled = Path(path_or_name), cls.bundled()
        if not os.path.isfile(path) and (study := bundled.get(str(path).lower())):
            return study
        if not os.path.exists(path):
            raise NotFoundError(
                f"there is no study file {path}; the bundled studies are {', '.join(bundled)}"
            )
        return cls._parsed(Source(str(path), read_text(path), path.parent))

    @classmethod
    def bundled(cls) -> dict[str, Self]:
        """The studies that ship with chipdb, by name."""
        found = sorted((files("chipdb.data") / "studies").iterdir(), key=lambda file: file.name)
        return {
            file.name.removesuffix(".toml"): cls.from_toml(file.read_text("utf-8"), file.name)
            for file in found
            if file.name.endswith(".toml")
        }

    def updated(self, **changes: object) -> Self:
        """With settings replaced and tables added to. A change that is None is none."""
        given = {key: value for key, value in changes.items() if value is not None}
        new = self.from_data(given).data()
        keys = {
            (name, key) for name, table in new.items() if isinstance(table, dict) for key in table
        }
        source = replace(self._source, overridden=self._source.overridden | keys)
        old = self.data()
        for label in (*new.get("board", ()), *new.get("sweep", ())):
            old.get("at", {}).pop(point_name(label), None)  # a new ambient replaces an old temp
        return self._checked(_merged(old, new), source)

    def without(self, table: str, key: str) -> Self:
        data = self.data()
        del data[table][key]
        return self._checked(data, self._source)

    def kind_of(self, scenario: str) -> str:
        return self.scenarios[scenario].kind or scenario

    def data(self) -> dict[str, Any]:
        """What `from_data` takes."""
        return self.model_dump(mode="json", exclude_unset=True)

    @property
    def source(self) -> Source:
        return self._source

    @classmethod
    def _parsed(cls, source: Source) -> Self:
        try:
            return cls._checked(tomllib.loads(source.text.replace("\xa0", " ")), source)
        except (ValueError, RecursionError) as error:
            hint = 'text and values with units need straight quotes: r = "2 kΩ"'
            raise ChipdbError(f"{source.name} is not valid TOML: {error}; {hint}") from None

    @classmethod
    def _checked(cls, data: Mapping[str, object], source: Source) -> Self:
        try:
            study = cls.model_validate(_keys_folded(data, source))
        except ValidationError as error:
            fault = error.errors()[0]
            path = fault["loc"]
            message = fault["msg"].removeprefix("Value error, ").replace("Input should", "should")
            if fault["type"] == "extra_forbidden":
                known = _TABLES.get(str(path[0]), cls).model_fields
                hint = did_you_mean(str(path[-1]), known) or f" There are {', '.join(known)}."
                message = f"unknown key.{hint}"
            dotted = ".".join(step for step in path if isinstance(step, str))
            raise source.error(path, f"{dotted}: {message}") from None
        study._source = source
        return study


_TABLES: dict[str, type[_Table]] = {
    "parameters": Parameter,
    "correlations": Correlation,
    "scenarios": ScenarioTable,
}


def _keys_folded(data: Mapping[str, object], source: Source) -> dict[str, object]:
    folded = {str(key).lower(): value for key, value in data.items()}
    if len(folded) < len(data):
        raise source.error((), "a key stands twice, in different letter case")
    return folded


def _merged(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    both = [k for k in new if isinstance(old.get(k), dict) and isinstance(new[k], dict)]
    return {**old, **new, **{key: _merged(old[key], new[key]) for key in both}}
