"""How comparisons, matches, alternatives and findings look to people."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console

from chipdb.cli.output import Table
from chipdb.cli.phrases import hanging
from chipdb.selection.alternatives import Alternative
from chipdb.selection.compare import MARKS, Comparison, Entry, Line
from chipdb.selection.find import Match
from chipdb.selection.lint import Finding
from chipdb.selection.stated import spread

_GAP = 2  # between the columns of a table
_NARROWEST = 12  # a part's column, which has to hold conditions too
_FITS = {True: "pin-compatible", None: "pin-out unknown", False: "not pin-compatible"}


def comparison(found: Comparison) -> Iterator[Table | str]:
    """As many parts to a table as the terminal has room for."""
    if not found.lines:
        yield "No parameter differs." if len(found.parts) > 1 else "No parameter has a key."
        return
    labels = [f"{'#' if line.differs else ' '} {line.key}" for line in found.lines]
    units = [line.unit for line in found.lines]
    room = Console().width - max(map(len, labels)) - _GAP - max(map(cell_len, ["Unit", *units]))
    widths = [_column_width(found, column) for column in range(len(found.parts))]
    for group in _groups(widths, room):
        parts = [found.parts[column] for column in group]
        rows = [["  package", "", *("\n".join(part.packages) for part in parts)]] + [
            [label, unit, *(_cell(line, column, widths[column]) for column in group)]
            for label, unit, line in zip(labels, units, found.lines, strict=True)
            if any(line.entries[column] for column in group)
        ]
        yield Table(["  Parameter", "Unit", *(part.name for part in parts)], rows)
    yield ""
    yield from _comparison_notes(found)


def side_by_side(found: Comparison) -> list[dict[str, object]]:
    """The comparison as one wide table, with the marks spelled out."""
    return [
        {"parameter": line.key, "unit": line.unit, "differs": "yes" if line.differs else ""}
        | {
            part.name: entry and _spelled_out(line, entry)
            for part, entry in zip(found.parts, line.entries, strict=True)
        }
        for line in found.lines
    ]


def _spelled_out(line: Line, entry: Entry) -> str:
    notes = [MARKS[mark] for mark in entry.marks]
    notes += [f"at {entry.conditions}"] if entry.conditions else []
    return line.text(entry) + (f" ({', '.join(notes)})" if notes else "")


def _values(line: Line, column: int) -> str:
    entry = line.entries[column]
    return f"{line.text(entry)} {entry.marks}".rstrip() if entry else "-"


def _cell(line: Line, column: int, width: int) -> str:
    entry = line.entries[column]
    below = [hanging("@", entry.conditions, width)] if entry and entry.conditions else []
    return "\n".join([_values(line, column), *below])


def _column_width(found: Comparison, column: int) -> int:
    part = found.parts[column]
    cells = (part.name, *part.packages, *(_values(line, column) for line in found.lines))
    return max(_NARROWEST, *map(cell_len, cells))


def _groups(widths: Sequence[int], room: int) -> list[list[int]]:
    groups: list[list[int]] = []
    for column in range(len(widths)):
        if not groups or sum(widths[c] + _GAP for c in (*groups[-1], column)) > room:
            groups.append([])
        groups[-1].append(column)
    return groups


def _comparison_notes(found: Comparison) -> Iterator[str]:
    entries = [entry for line in found.lines for entry in line.entries if entry]
    used = {"#", *"".join(entry.marks + "@" * bool(entry.conditions) for entry in entries)}
    meanings = {"#": "the parts differ", "@": "test conditions, where they differ"} | MARKS
    yield "Values are min/typ/max."
    yield from (f"{mark} {meaning}" for mark, meaning in meanings.items() if mark in used)
    findings = (f"{f.part}: {f.message}" for entry in entries for f in entry.findings)
    yield from (hanging("  ", finding) for finding in findings)


def matches(found: Sequence[Match]) -> Iterator[Table | str]:
    """Reasons stand under the table, where they have the whole width."""
    keys = list(found[0].values) if found else []
    rows = [
        [match.part, match.verdict, match.package or ""]
        + ["\n".join(map(spread, match.values[key])) or "-" for key in keys]
        for match in found
    ]
    yield Table(["Part", "Verdict", "Package", *keys], rows, whole=["Part", "Verdict"])
    by_reason: dict[str, list[str]] = {}
    for match in found:
        for reason in match.reasons:
            by_reason.setdefault(reason, []).append(match.part)
    if by_reason:
        yield ""
    yield from (hanging("", f"{', '.join(names)}: {why}") for why, names in by_reason.items())


def alternatives(found: Sequence[Alternative]) -> Iterator[str]:
    for rank, other in enumerate(found, 1):
        about = [other.vendor, "same family" if other.same_family else None]
        title = f"{other.part} ({', '.join(filter(None, about))})" if any(about) else other.part
        if rank > 1:
            yield ""
        yield hanging(f"{rank}. ", f"{title}, {_FITS[other.pin_compatible]}: {other.pins}")
        keys_of: dict[tuple[str, str], list[str]] = {}
        for difference in other.differences:
            keys = keys_of.setdefault((difference.change, difference.message), [])
            keys += [difference.key] if difference.key else []
        for (change, message), keys in keys_of.items():
            yield hanging(f"   {change:<8} ", ": ".join(filter(None, (", ".join(keys), message))))
        if not other.differences:
            yield "   no stated parameter is worse"


def findings(found: Sequence[Finding]) -> Iterator[str]:
    """The variants of a family share most findings, and are named together."""
    parts_of: dict[tuple[str, str], list[str]] = {}
    for finding in found:
        parts_of.setdefault((finding.rule, finding.message), []).append(finding.part)
    heading = None
    for (rule, message), names in parts_of.items():
        if names != heading:
            yield from ([""] if heading else [])
            heading = names
            unique = list(dict.fromkeys(names))
            more = f" and {len(unique) - 4} more" if len(unique) > 4 else ""
            yield hanging("", ", ".join(unique[:4]) + more)
        yield hanging("  ", f"{rule}: {message}")
