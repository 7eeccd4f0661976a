"""The study file. This checks its shape; `plan` gives its names and values their meaning."""

import os
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from enum import StrEnum
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr, ValidationError

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.files.disk import read_text
from chipdb.sims.study import forms
from chipdb.sims.study.toml_lines import Source

AMBIENT = "ambient"


def point_name(label: str) -> str:
    """What an operating point calls the board value `label`."""
    return "temp" if label.lower() == AMBIENT else label.lower()


class Distribution(StrEnum):
    TRUNCATED = "truncated"
    NORMAL = "normal"
    UNIFORM = "uniform"
    TRIANGULAR = "triangular"


_Choice = Annotated[Distribution, BeforeValidator(forms.folded)]
_Texts = Annotated[tuple[str, ...], BeforeValidator(forms.listed), Field(min_length=1)]
_Parts = Annotated[tuple[str, ...], BeforeValidator(forms.candidates), Field(min_length=1)]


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
    at: Annotated[dict[str, str], BeforeValidator(forms.point)] = {}
    otherwise: Annotated[tuple[str, ...], BeforeValidator(forms.listed)] = ()
    """Formulas or values, tried in turn, for a part that lacks the parameter."""


class Correlation(_Table):
    between: tuple[str, ...] = Field(min_length=2)
    coefficient: float = Field(ge=-1, le=1)


class ScenarioTable(_Table):
    kind: Annotated[str, BeforeValidator(forms.folded)] | None = None
    roles: dict[str, str] = {}
    settings: Annotated[dict[str, str], BeforeValidator(forms.dotted)] = {}


class Study(_Table):
    """A yield study, as `docs/studies.md` describes it. Build one with a class method."""

    title: str = ""
    description: str = ""
    samples: Annotated[int, Field(ge=1, le=limits.SAMPLES), BeforeValidator(forms.count)] | None = (
        None
    )
    seed: int | None = Field(default=None, ge=0, lt=2**63)
    distribution: _Choice = Distribution.TRUNCATED
    rare: bool = False
    min_yield: Annotated[float, BeforeValidator(forms.fraction)] | None = None
    parts: dict[Annotated[str, BeforeValidator(forms.folded)], _Parts] = {}
    at: Annotated[dict[str, str], BeforeValidator(forms.point)] = {}
    board: Annotated[dict[str, str], BeforeValidator(forms.dotted)] = {}
    quantities: Annotated[dict[str, str], BeforeValidator(forms.dotted)] = {}
    requirements: Annotated[
        dict[str, str], BeforeValidator(lambda v: forms.dotted(forms.named(v)))
    ] = {}
    parameters: Annotated[
        dict[str, Parameter], BeforeValidator(lambda v: forms.dotted(v, of_tables=True))
    ] = {}
    correlations: tuple[Correlation, ...] = ()
    sweep: Annotated[dict[str, _Texts], BeforeValidator(forms.dotted)] = {}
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
