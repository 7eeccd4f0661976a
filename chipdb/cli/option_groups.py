"""Options grouped by purpose: a dataclass in the code, and a heading in `--help`."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

from typer.core import TyperCommand


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the fields of each dataclass that `command` takes as options of their own."""
    declared = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in declared if is_dataclass(p.annotation)}

    @wraps(command)
    def run(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    headings: dict[str, str] = {}
    flat = []
    for p in declared:
        own = inspect.signature(p.annotation).parameters if p.name in groups else {}
        flat += [one.replace(kind=one.KEYWORD_ONLY) for one in own.values() or [p]]
        headings |= {name: p.annotation.__doc__.rstrip(".") for name in own}
    vars(run).update(__signature__=inspect.Signature(flat), headings=headings)
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run


class GroupedHelp(TyperCommand):
    """Lists each group's options under the group's docstring."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                heading = vars(self.callback)["headings"].get(parameter.name, "Options")
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)
