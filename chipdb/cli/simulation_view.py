"""A simulated run, for people: the conclusion, the events, the outcomes, then assumptions."""

from collections.abc import Iterator

from chipdb.api.simulation import Simulation
from chipdb.cli.output import Table
from chipdb.cli.phrases import assumed, quantity_cell
from chipdb.core.quantities import format_quantity
from chipdb.sims.figures import shown

_MOST_EVENTS = 200


def view(run: Simulation) -> Iterator[Table | str]:
    yield run.conclusion
    rows = [
        (
            _time(e.time),
            e.event,
            f"{e.voltage:.3f} V",
            quantity_cell(e.current, "A"),
            "" if e.soc is None else f"{e.soc:.1f} %",
            quantity_cell(e.v_out, "V"),
            e.chrg or "",
            e.stdby or "",
            e.detail or "",
        )
        for e in run.events[:_MOST_EVENTS]
    ]
    more = len(run.events) - _MOST_EVENTS
    if rows:
        yield Table(
            ("time", "event", "cell", "current", "charge", "output", "CHRG", "STDBY", ""),
            rows,
            numeric=("time", "cell", "current", "charge", "output"),
            whole=("event",),
            notes=[f"and {more} more; --format csv prints them all"] if more > 0 else (),
        )
    figures = [
        (
            str(f["outcome"]),
            _outcome(run.outcomes[str(f["outcome"])], str(f["unit"])),
            str(f["meaning"]),
        )
        for f in run.outcome_fields()
    ]
    yield Table(("outcome", "value", "meaning"), figures, numeric=("value",), whole=("outcome",))
    yield from assumed([said for said in run.assumptions if said not in run.broken_ratings])


def _time(seconds: float) -> str:
    if seconds >= 3 * 86_400:
        return shown(seconds, "s", 5)
    return format_quantity(seconds, "s", 7 if seconds < 100 else 6)


def _outcome(value: float | None, unit: str) -> str:
    if value is None:
        return "none"
    if unit == "s":
        return _time(value) + (f" ({shown(value, 's', 3)})" if 3600 <= value < 3 * 86_400 else "")
    return quantity_cell(value, unit) if unit else "yes" if value else "no"
