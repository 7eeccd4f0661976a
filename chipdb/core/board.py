"""A circuit board as its file tells it: components, and the net on each pad."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Pad:
    """`net` is empty where nothing is connected, and `function` where the file gives no name."""

    number: str
    net: str = ""
    function: str = ""


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class Component:
    """Two components may have one reference, so each is equal only to itself."""

    ref: str
    value: str = ""
    footprint: str = ""
    symbol: str = ""
    """Like `footprint`, with its library where that is known: `Device:R`."""
    fields: tuple[tuple[str, str], ...] = ()
    pads: tuple[Pad, ...] = ()
    fitted: bool = True
    """False if the file marks it "do not populate"."""
    ties: tuple[tuple[str, ...], ...] = ()
    """Groups of pads, by number, that the footprint's own copper joins."""

    @property
    def nets(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(pad.net for pad in self.pads if pad.net))

    @property
    def pad_numbers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(pad.number for pad in self.pads))


@dataclass(frozen=True, slots=True)
class Board:
    name: str
    components: tuple[Component, ...]
