"""What goes in, and for the OpenAPI description, the least that comes out."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from chipdb.core.records import Basis, Section

NO_NUL = r"^[^\x00]*$"  # PostgreSQL stores none
Text = Annotated[str, Field(max_length=2000, pattern=NO_NUL)]
_Value = Annotated[Text | None, Field(description="With its unit, or - for absent.")]


class Correction(BaseModel):
    """Name the row by `parameter`, with `conditions` if there are several, or by its id."""

    model_config = ConfigDict(extra="forbid")

    action: Literal["correct", "confirm", "revert", "add"] = "correct"
    reason: Text
    author: Text = ""
    parameter: Text | None = None
    conditions: Text = ""
    row: Text | None = None
    min: _Value = None
    typ: _Value = None
    max: _Value = None
    key: Text | None = None
    new_conditions: Text | None = Field(None, description="All of them, or - for none.")
    section: Section = Field(Section.ELECTRICAL, description="Of a row that is added.")


class Decision(BaseModel):
    """`name` is a part or a family; to remove or restore, also a document's file name or hash."""

    model_config = ConfigDict(extra="forbid")

    action: Literal["remove", "restore", "rename", "amend"]
    name: Text
    reason: Text
    author: Text = ""
    to: Text = Field("", description="The new name.")
    vendor: Text = ""
    kinds: Text = Field("", description="As charger,boost.")
    package: Text = ""
    pins: Text = Field("", description="All of them, as 1=VDD,2=GND.")
    document: Text = Field("", description="The file name or hash of the one to be in force.")
    revert: list[Literal["vendor", "kinds", "package", "pins", "document"]] = []


class _Answer(BaseModel):
    model_config = ConfigDict(extra="allow")


class Error(_Answer):
    error: str
    message: str


class _OfPart(_Answer):
    part: str


class Part(_OfPart):
    qualified: str = Field(description="The name to use in an address; unique.")
    family: str
    kinds: list[str]
    package: str | None


class Row(_OfPart):
    """Numbers are SI, except °C, °C/W and %."""

    section: Section | None
    key: str | None
    symbol: str | None
    name: str | None
    conditions: str | None
    min: float | None
    typ: float | None
    max: float | None
    unit: str | None
    page: int | None
    line: int | None
    basis: Basis | None
    flags: list[str]


class StoredRow(Row):
    id: str
    qualified: str
    document: str = Field(description="SHA-256")


class Match(_OfPart):
    verdict: Literal["pass", "unknown", "fail"]
    reasons: list[str]


class Alternative(_OfPart):
    pin_compatible: bool | None


class Finding(_OfPart):
    rule: str
    key: str | None
    symbol: str | None
    message: str


class Change(_OfPart):
    time: str
    event: str
    reason: str | None


class Upload(_Answer):
    upload: str
    file: str
    status: Literal["waiting", "running", "done", "failed"]
    message: str | None
    documents: list[dict[str, Any]] = Field(description="As from chipdb ingest, for each file.")


class Run(_Answer):
    run: int
    status: Literal["running", "done", "failed"]
    message: str | None
    seed: int
    progress: float | None = Field(description="From 0 to 1, while this server runs it.")


class Result(_Answer):
    parts: dict[str, str]
    requirement: str
    worst_case: Literal["pass", "unknown", "fail"]
    margin: float | None
    share: float | None = Field(alias="yield")
    yield_low: float | None
    yield_high: float | None
    assumptions: list[str]
    at: str | None = None


class Outcome(_Answer):
    refs: list[str]
    check: str
    worst_case: Literal["pass", "unknown", "fail"]
    margin: float | None
    message: str


class Chip(_Answer):
    ref: str
    value: str
    part: str | None
    kinds: list[str]


ERRORS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Error, "description": "`error` names the cause, and `message` explains it."},
    503: {"model": Error, "description": "The database is locked, damaged or out of reach."},
}
