"""The power tree laid out for a page: sources at the top, and each chip below what feeds it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chipdb.sims.checks.chips import Chip
from chipdb.sims.checks.outcomes import Outcome
from chipdb.sims.checks.rails import Origin, Source
from chipdb.sims.checks.survey import Survey

BOX_WIDTH, BOX_HEIGHT, _GAP_ACROSS, _GAP_DOWN = 132, 46, 18, 44
_LANE = 40  # on the left, for arrows that pass a row
_LETTERS = 19

_Node = Source | Chip


@dataclass(frozen=True, slots=True)
class Box:
    x: float
    y: float
    title: str
    name: str
    verdict: str


@dataclass(frozen=True, slots=True)
class Arrow:
    """`via` names what lies in the way, and stands at `x` and `y`."""

    route: str
    via: str
    x: float
    y: float


@dataclass(frozen=True, slots=True)
class Picture:
    boxes: list[Box]
    arrows: list[Arrow]
    width: float
    height: float


def power_tree(survey: Survey, outcomes: Sequence[Outcome]) -> Picture:
    links = list(_links(survey))
    ends = (node for upper, lower, _ in links for node in (upper, lower))
    depths = dict.fromkeys((*ends, *(c for c in survey.chips if c.kinds != ("mosfet",))), 0)
    for _ in depths:  # as many passes as a chain can be long, so that a loop ends too
        for upper, lower, _ in links:
            depths[lower] = min(max(depths[lower], depths[upper] + 1), len(depths))
    rows = [
        [node for node in depths if depths[node] == depth] for depth in sorted({*depths.values()})
    ]
    boxes = {
        node: Box(
            across * (BOX_WIDTH + _GAP_ACROSS) + _LANE,
            down * (BOX_HEIGHT + _GAP_DOWN) + 1,
            *_label(node, outcomes),
        )
        for down, row in enumerate(rows)
        for across, node in enumerate(row)
    }
    return Picture(
        list(boxes.values()),
        [_arrow(boxes[upper], boxes[lower], via) for upper, lower, via in links],
        max((box.x + BOX_WIDTH + 1 for box in boxes.values()), default=0),
        max((box.y + BOX_HEIGHT + 1 for box in boxes.values()), default=0),
    )


def _arrow(upper: Box, lower: Box, via: str) -> Arrow:
    start, end = upper.y + BOX_HEIGHT, lower.y
    if end - start <= _GAP_DOWN:
        left, right = upper.x + BOX_WIDTH / 2, lower.x + BOX_WIDTH / 2
        return Arrow(
            f"M{left} {start}L{right} {end}", via, (left + right) / 2, (start + end) / 2 + 4
        )
    lane, below, above = _LANE / 2, start + _GAP_DOWN / 4, end - _GAP_DOWN / 2
    route = f"M{upper.x + 24} {start}V{below}H{lane}V{above}H{lower.x + 24}V{end}"
    return Arrow(route, via, lane, above - _GAP_DOWN)


def _links(survey: Survey) -> Iterator[tuple[_Node, _Node, str]]:
    cell = next((one for one in survey.tree.sources if one.origin == Origin.CELL), None)
    for chip in survey.chips:
        if "protector" in chip.kinds and "charger" not in chip.kinds:
            fets = ", ".join(fet.ref for fet in survey.protections[chip].fets)
            yield from [(cell, chip, fets)] if cell else ()
            continue
        for feed in survey.feeds(chip):
            yield feed.source.chip or feed.source, chip, ", ".join(feed.via[::-1])
        if (
            cell
            and "charger" in chip.kinds
            and not cell.nets.isdisjoint(survey.tree.cell_pins(chip))
        ):
            yield chip, cell, ""


def _label(node: _Node, outcomes: Sequence[Outcome]) -> tuple[str, str, str]:
    """Outcomes come worst first."""
    if isinstance(node, Source):
        nets = sorted(net.rpartition("/")[2] for net in node.nets if not net.startswith("Net-"))
        return node.name.removeprefix("the "), ", ".join(nets)[:_LETTERS], ""
    verdict = next((one.worst_case.value for one in outcomes if one.refs[0] == node.ref), "")
    return f"{node.ref} {' '.join(node.kinds)}"[:_LETTERS], node.name[:_LETTERS], verdict
