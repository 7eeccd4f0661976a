"""Records to and from plain JSON data. A field at its default is left out."""

import base64
import sys
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import datetime
from enum import Enum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from chipdb.core.errors import ChipdbError, did_you_mean

_Record = TypeVar("_Record")
_Reader = Callable[[Any], Any]


def to_data(value: Any) -> Any:
    """A record, or anything that one holds, as data that `json.dumps` takes."""
    if is_dataclass(value):
        held = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: to_data(item) for field, item in held if item != field.default}
    match value:
        case tuple():
            return [to_data(item) for item in value]
        case Enum():
            return value.value
        case datetime():
            return value.isoformat()
        case bytes():
            return base64.b64encode(value).decode("ascii")
    return value


def from_data(kind: type[_Record], data: object, source: str) -> _Record:
    """Undo `to_data`. An error names `source` and the way to the value at fault."""
    try:
        record: _Record = _reader(kind)(data)
    except _Invalid as error:
        place = error.path.removeprefix(".")
        raise ChipdbError(f"{source}: {place}{': ' if place else ''}{error}") from None
    return record


class _Invalid(Exception):
    path = ""


def _at(step: str | int, read: _Reader, data: object) -> Any:
    try:
        return read(data)
    except _Invalid as error:
        error.path = (f"[{step}]" if isinstance(step, int) else f".{step}") + error.path
        raise


def _expected(what: str, data: object) -> _Invalid:
    return _Invalid(f"expected {what}, found {'nothing' if data is None else repr(data)[:40]}")


def _reader(kind: Any) -> _Reader:
    """The function that checks data against the annotation `kind` and builds the value."""
    if is_dataclass(kind):
        return _record_reader(kind)  # type: ignore[arg-type]
    if get_origin(kind) is UnionType:
        (read,) = (_reader(choice) for choice in get_args(kind) if choice is not NoneType)
        return lambda data: None if data is None else read(data)
    if get_origin(kind) is tuple:
        readers = [_reader(item) for item in get_args(kind) if item is not ...]
        return partial(_tuple, readers, ... in get_args(kind))
    return partial(_member, kind) if issubclass(kind, Enum) else _SCALARS[kind]


@cache
def _record_reader(kind: type) -> _Reader:
    readers = {name: _reader(hint) for name, hint in get_type_hints(kind).items()}
    required = [field.name for field in fields(kind) if field.default is MISSING]

    def read(data: object) -> Any:
        if not isinstance(data, dict):
            raise _expected("a table of fields", data)
        if unknown := sorted(data.keys() - readers.keys()):
            raise _Invalid(f"unknown field '{unknown[0]}'.{did_you_mean(unknown[0], readers)}")
        if missing := [name for name in required if name not in data]:
            raise _Invalid(f"the field '{missing[0]}' is missing")
        return kind(**{name: _at(name, readers[name], item) for name, item in data.items()})

    return read


def _tuple(readers: list[_Reader], any_length: bool, data: object) -> tuple[Any, ...]:
    if not isinstance(data, list) or not (any_length or len(data) == len(readers)):
        raise _expected("a list" if any_length else f"a list of {len(readers)}", data)
    return tuple(_at(i, readers[0 if any_length else i], item) for i, item in enumerate(data))


def _member(kind: type[Enum], data: object) -> Enum:
    try:
        return kind(data)
    except ValueError:
        raise _expected(f"one of {', '.join(member.value for member in kind)}", data) from None


def _text(data: object) -> str:
    if not isinstance(data, str):
        raise _expected("text", data)
    return data


def _truth(data: object) -> bool:
    if not isinstance(data, bool):
        raise _expected("true or false", data)
    return data


def _whole_number(data: object) -> int:
    if type(data) is not int or abs(data) >= 2**31:
        raise _expected("a whole number of at most nine digits", data)
    return data


def _number(data: Any) -> float:
    if type(data) not in (int, float) or not abs(data) <= sys.float_info.max:
        raise _expected("a finite number", data)
    return float(data)


def _time(data: object) -> datetime:
    try:
        if (time := datetime.fromisoformat(_text(data))).tzinfo:
            return time
    except ValueError:
        pass
    raise _expected("a time with its zone, such as 2026-01-31T12:00:00+00:00", data)


def _bytes(data: object) -> bytes:
    try:
        return base64.b64decode(_text(data), validate=True)
    except ValueError:
        raise _expected("base64", data) from None


_SCALARS: dict[type, _Reader] = {
    str: _text,
    bool: _truth,
    int: _whole_number,
    float: _number,
    datetime: _time,
    bytes: _bytes,
}
